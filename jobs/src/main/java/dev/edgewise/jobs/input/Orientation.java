package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Clock;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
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

  private Orientation() {}

  static void require(Table table, SeriesLayout layout, ReadOptions options) {
    if (options.transpose()) {
      if (layout.time().length == 0
          && ArrayUtils.contains(layout.values(), 0)
          && Preview.compound(table, 0)) {
        throw table.fault(
            "columns such as "
                + table.preview().get(0).cell(0)
                + " look like samples, whose order need not be that of time. "
                + SAMPLES
                + ". If they are one series in order, give --dt and --ignore "
                + Table.quoted(table.header().get(0)));
      }
    } else if (options.columns().time().isEmpty() && options.columns().ignored().isEmpty()) {
      requireUpright(table, layout);
    }
  }

  private static void requireUpright(Table table, SeriesLayout layout) {
    List<Row> rows = table.preview();
    List<String> top =
        (table.headed() ? table.header() : List.of(rows.get(0).cells()))
            .stream().skip(1).limit(1000).toList();
    double[] along =
        top.stream()
            .map(cell -> cell.replaceFirst(" \\[YR\\d+]$", ""))
            .mapToDouble(Table::glance)
            .dropWhile(Double::isNaN)
            .toArray();
    boolean words =
        Arrays.stream(Preview.values(table, 0)).skip(1).allMatch(Double::isNaN) && rows.size() > 1;
    boolean namesDown = words && !Preview.repeats(table, 0);
    boolean timesAcross =
        along.length > 2
            && 2 * along.length > top.size()
            && Arrays.stream(along).noneMatch(Double::isNaN);
    boolean timeRow =
        rows.stream()
            .anyMatch(
                row -> row.cell(0).equalsIgnoreCase("time") && !table.keys().get(0).equals("time"));
    boolean untimed = layout.time().length == 0;
    if (table.keys().containsAll(List.of("jan", "feb", "mar", "oct", "nov", "dec"))) {
      throw table.fault(
          "the table has a column for each month, and so is one node's series. Save it with a row"
              + " for each month, and a column for each node");
    }
    if (timeRow
        || (untimed
            && table.keys().get(0).matches("(otu|asv|feature|probe|taxon)(_?id)?|gene_id|id_ref"))
        || (namesDown && (timesAcross || untimed))
        || (timesAcross && table.headed() && untimed && (words || !Table.numeric(top.get(0))))
        || (timesAcross
            && along.length == top.size()
            && Preview.evenSteps(along)
            && along[1] != Math.rint(along[1]))) {
      boolean samples =
          !timesAcross
              && !timeRow
              && top.stream().noneMatch(Clock::label)
              && top.stream().filter(cell -> cell.matches(".*\\d.*\\D.*\\d.*")).count()
                  > top.size() / 2;
      throw table.fault(
          "the table looks transposed, with a row for each node. "
              + (samples
                  ? "Its columns look like samples. " + SAMPLES + ". If they are times in order"
                  : "If so")
              + ", give --transpose; if its first column is the time, give --time-column; if it is"
              + " a label, --ignore");
    }
  }
}
