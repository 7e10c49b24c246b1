package dev.edgewise.jobs.read.layout;

import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.Preview;
import dev.edgewise.jobs.read.table.Table;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Stops the reading of a wide table whose rows are nodes, or whose columns are samples in no order
 * of time.
 */
final class Orientation {
  private static final String SAMPLES =
      "Give --samples with a sheet that has each sample's name, series and time";

  /** Scores of evidence. A header counts 1, so it outweighs one hint and not two. */
  private static final double HINT = 0.5;

  private static final double LIKELY = 2;
  private static final double CERTAIN = 3;

  private Orientation() {}

  static void require(Table table, SeriesLayout layout, ReadOptions options) {
    if (options.transpose()) {
      if (layout.time().length == 0
          && ArrayUtils.contains(layout.values(), 0)
          && Preview.compound(table, 0)) {
        throw table.fault(
            "columns such as %s look like samples, whose order need not be that of time. %s. If"
                + " they are one series in order, give --dt and --ignore %s",
            table.preview().get(0).cell(0), SAMPLES, Table.quoted(table.header().get(0)));
      }
    } else if (options.columns().time().isEmpty() && options.columns().ignored().isEmpty()) {
      requireUpright(table, layout);
    }
  }

  /** Asks unless the cells speak more for a row for each time than for a row for each node. */
  private static void requireUpright(Table table, SeriesLayout layout) {
    if (table.keys().containsAll(List.of("jan", "feb", "mar", "oct", "nov", "dec"))) {
      throw table.fault(
          "the table has a column for each month, and so is one node's series. Save it with a row"
              + " for each month, and a column for each node");
    }
    List<String> top =
        (table.headed() ? table.header() : List.of(table.preview().get(0).cells()))
            .stream().skip(1).limit(1000).toList();
    double upright = (layout.time().length > 0 ? LIKELY : 0) + (table.headed() ? 1 : 0);
    double across = timesAcross(table, top);
    double down = namesDown(table);
    if (across + down > 0 && across + down >= upright) {
      boolean samples =
          across == 0
              && down < CERTAIN
              && top.stream().noneMatch(Clock::label)
              && top.stream().filter(cell -> cell.matches(".*\\d.*\\D.*\\d.*")).count()
                  > top.size() / 2;
      throw table.fault(
          "the table looks transposed, with a row for each node. %s, give --transpose; if its first"
              + " column is the time, give --time-column; if it is a label, --ignore",
          samples
              ? "Its columns look like samples. " + SAMPLES + ". If they are times in order"
              : "If so");
    }
  }

  /** The score of the top row as a row of times. Whole numbers may as well be names. */
  private static double timesAcross(Table table, List<String> top) {
    double[] along =
        top.stream()
            .map(cell -> cell.replaceFirst(" \\[YR\\d+]$", ""))
            .mapToDouble(Table::glance)
            .dropWhile(Double::isNaN)
            .toArray();
    if (along.length < 3
        || 2 * along.length <= top.size()
        || Arrays.stream(along).anyMatch(Double::isNaN)) {
      return 0;
    }
    boolean clock =
        Preview.evenSteps(along)
            && along[1] != Math.rint(along[1])
            && Preview.steps(along, 1) >= 0.8 * (along.length - 1);
    return !table.headed()
        ? (clock ? LIKELY : 0)
        : clock || !Table.numeric(top.get(top.size() - along.length)) ? CERTAIN : HINT;
  }

  /**
   * The score of the first column as a column of nodes' names. Words that repeat may as well label
   * series.
   */
  private static double namesDown(Table table) {
    if (!table.keys().get(0).equals("time")
        && table.preview(0).anyMatch("time"::equalsIgnoreCase)) {
      return CERTAIN;
    }
    boolean words =
        table.preview().size() > 1
            && Arrays.stream(Preview.values(table, 0)).skip(1).allMatch(Double::isNaN);
    return table.keys().get(0).matches("(otu|asv|feature|probe|taxon)(_?id)?|gene_id|id_ref")
            || (words && !Preview.repeats(table, 0))
        ? LIKELY
        : words && table.headed() ? HINT : 0;
  }
}
