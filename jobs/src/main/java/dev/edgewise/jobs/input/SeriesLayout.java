package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.series.Membership;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Which columns of a table hold the series and the time, and which are left for the nodes.
 *
 * @param counts whether whole numbers in the time column number the samples
 * @param subject its column, or −1
 * @param condition likewise
 */
record SeriesLayout(
    int[] series, int[] time, boolean counts, int[] rest, int subject, int condition) {
  private static final int MOST_UNIT_ROWS = 3;

  /**
   * Takes any row of units from the table. The columns in {@code used} have their purpose already.
   */
  static SeriesLayout of(
      Table table, ReadOptions options, Set<Integer> used, Consumer<String> notes) {
    ColumnRoles roles = new ColumnRoles(table);
    boolean wide = used.isEmpty();
    if (wide
        && !options.transpose()
        && options.timeColumn() == null
        && options.ignored().isEmpty()) {
      refuseTransposed(table);
    }
    skipUnits(table, notes);
    Set<Integer> taken = new HashSet<>(used);
    options.ignored().forEach(name -> taken.add(roles.named(name, "--ignore")));
    int[] series =
        options.seriesColumns().stream()
            .mapToInt(name -> roles.named(name, "--series-column"))
            .toArray();
    int subject = roles.member(options.subject(), "--subject");
    int condition = roles.member(options.compare(), "--compare");
    taken.addAll(List.of(subject, condition));
    Arrays.stream(series).forEach(taken::add);
    int[] time =
        options.timeColumn() != null
            ? new int[] {roles.named(options.timeColumn(), "--time-column")}
            : roles.time(taken);
    Arrays.stream(time).forEach(taken::add);
    if (!table.headed()
        && series.length == 0
        && !taken.contains(0)
        && table.header().size() > 3
        && startsWithLabel(table)
        && Preview.evenSteps(Preview.values(table, 1))) {
      series = new int[] {0};
    } else if (series.length == 0) {
      series = roles.series(time, taken);
    }
    Arrays.stream(series).forEach(taken::add);
    boolean counts = time.length == 1 && roles.counts(time[0]);
    int first =
        IntStream.range(0, table.header().size())
            .filter(c -> !taken.contains(c))
            .findFirst()
            .orElse(-1);
    if (time.length == 0 && first >= 0 && unnamedClock(table, first, options)) {
      time = new int[] {first};
      counts = table.headed();
      taken.add(first);
    }
    int[] rest =
        IntStream.range(0, table.header().size()).filter(c -> !taken.contains(c)).toArray();
    new SeriesLayout(series, time, counts, rest, subject, condition)
        .describe(table, options, notes);
    return new SeriesLayout(
        IntStream.concat(IntStream.of(subject).filter(c -> c >= 0), Arrays.stream(series))
            .distinct()
            .toArray(),
        time,
        counts,
        rest,
        subject,
        condition);
  }

  Membership membership(Table table, Row row) {
    return subject < 0 && condition < 0
        ? Membership.NONE
        : new Membership(
            subject < 0 ? "" : Names.series(table, row, subject),
            condition < 0 || Table.missingLabel(row.cell(condition))
                ? ""
                : Names.series(table, row, condition));
  }

  /** Whether a column is the time, although its name does not say so. */
  private static boolean unnamedClock(Table table, int column, ReadOptions options) {
    double[] values = Preview.values(table, column);
    if (Preview.stamps(table, column)) {
      // Labels such as s1 are times only along the top of a transposed table.
      return options.transpose() || Arrays.stream(values).noneMatch(Double::isNaN);
    } else if (options.transpose() && table.headed()) {
      return Preview.evenSteps(values)
          || (Preview.rises(table, column)
              && (Double.isNaN(options.dt())
                  || Preview.whole(table, column)
                  || table.header().get(column).isEmpty()));
    }
    return Preview.evenSteps(values)
        && (!table.headed()
            || (column == 0
                && table.header().get(0).isEmpty()
                && !Arrays.stream(values)
                    .allMatch(value -> value == Math.rint(value) && value < 1e8)));
  }

  private void describe(Table table, ReadOptions options, Consumer<String> notes) {
    Function<int[], String> titles =
        columns ->
            Arrays.stream(columns)
                .mapToObj(table.header()::get)
                .collect(Collectors.joining(" and "));
    List<String> found = new ArrayList<>();
    if (options.seriesColumns().isEmpty() && !titles.apply(series).matches("(?i)|series")) {
      found.add(titles.apply(series) + " as the series");
    }
    if (options.timeColumn() == null
        && !options.transpose()
        && !titles.apply(time).isEmpty()
        && (time.length > 1 || !List.of(ColumnRoles.TIME).contains(table.keys().get(time[0])))) {
      found.add(titles.apply(time) + " as the time");
    }
    if (!table.headed()) {
      notes.accept(
          table.name()
              + " has no header. It was read as "
              + (series.length == 0 ? "" : "series, ")
              + (time.length == 0 ? "" : "time, ")
              + "then nodes n0, n1...");
    } else if (!found.isEmpty()) {
      notes.accept(
          table.name()
              + " was read with "
              + String.join(", and ", found)
              + ". To choose others, give --series-column or --time-column");
    }
  }

  /**
   * Takes the rows under the header that have words, and no numbers, where the table has numbers.
   */
  private static void skipUnits(Table table, Consumer<String> notes) {
    for (int skipped = 0;
        skipped < MOST_UNIT_ROWS && table.headed() && table.preview().size() > 1;
        skipped++) {
      List<Row> rows = table.preview();
      List<String> cells =
          IntStream.range(0, table.header().size())
              .filter(
                  c ->
                      rows.stream()
                          .skip(1)
                          .anyMatch(row -> !Double.isNaN(Table.glance(row.cell(c)))))
              .mapToObj(rows.get(0)::cell)
              .filter(cell -> !Table.missing(cell))
              .toList();
      long words = cells.stream().filter(cell -> Double.isNaN(Table.glance(cell))).count();
      // A pure number has the unit 1.
      if (words == 0
          || cells.stream()
              .anyMatch(
                  cell -> !Double.isNaN(Table.glance(cell)) && !(cell.equals("1") && words > 1))) {
        return;
      }
      table.skip();
      notes.accept(
          table.place(rows.get(0).line()) + " was taken for units or remarks, and skipped");
    }
  }

  /** Whether the first column repeats whole numbers or words. */
  private static boolean startsWithLabel(Table table) {
    List<Row> rows = table.preview();
    return rows.size() > 1
        && rows.get(0).cell(0).equals(rows.get(1).cell(0))
        && Preview.labels(table, 0);
  }

  private static void refuseTransposed(Table table) {
    List<Row> rows = table.preview();
    List<String> top =
        (table.headed() ? table.header() : List.of(rows.get(0).cells())).stream().skip(1).toList();
    double[] along = top.stream().limit(1000).mapToDouble(Table::glance).toArray();
    boolean namesDown =
        Arrays.stream(Preview.values(table, 0)).skip(1).allMatch(Double::isNaN)
            && rows.stream().map(row -> row.cell(0)).distinct().count() == rows.size()
            && rows.size() > 1;
    boolean timesAcross = along.length > 2 && Arrays.stream(along).noneMatch(Double::isNaN);
    boolean timeRow =
        rows.stream()
            .anyMatch(
                row -> row.cell(0).equalsIgnoreCase("time") && !table.keys().get(0).equals("time"));
    if (timeRow
        || (namesDown && (timesAcross || new ColumnRoles(table).time(Set.of()).length == 0))
        || (timesAcross && Preview.evenSteps(along) && along[1] != Math.rint(along[1]))) {
      throw table.fault(
          "the table looks transposed, with a row for each node. If so, give --transpose; if its"
              + " first column is the time, give --time-column; if it is a label, --ignore");
    }
  }
}
