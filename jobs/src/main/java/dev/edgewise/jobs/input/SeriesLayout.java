package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Which columns of a wide table hold the series, the time and the nodes. The first two are −1 where
 * they are absent.
 */
record SeriesLayout(int series, int time, int[] nodes, List<String> names) {
  static final String[] TIME = {"time", "timestamp", "time_s", "datetime", "date", "t"};

  static SeriesLayout of(Table table, Consumer<String> notes) {
    List<String> header = table.header();
    refuseTransposed(table);
    int series = table.column("series");
    int time = table.column(TIME);
    int first = 0;
    if (!table.headed()) {
      series = header.size() > 3 && labels(table) && clock(table, 1) ? 0 : -1;
      time = clock(table, series + 1) ? series + 1 : -1;
      first = Math.max(series, time) + 1;
      notes.accept(
          table.name()
              + " has no header. It was read as "
              + (series < 0 ? "" : "series, ")
              + (time < 0 ? "" : "time, ")
              + "then nodes n0, n1...");
    } else if (time < 0 && header.get(0).isEmpty() && clock(table, 0) && !counter(table)) {
      time = 0;
    }
    List<Integer> nodes = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int c = first; c < header.size(); c++) {
      if (c == series || c == time || (table.headed() && ignorable(table, c))) {
        continue;
      }
      if (table.headed() && !seen.add(header.get(c))) {
        throw table.fault("the node name \"" + header.get(c) + "\" appears twice");
      }
      nodes.add(c);
    }
    if (table.headed()
        && time < 0
        && !nodes.isEmpty()
        && table.preview().size() > 3
        && clock(table, nodes.get(0))) {
      notes.accept(
          table.name()
              + ": the column "
              + header.get(nodes.get(0))
              + " rises in equal steps, but was read as a node. If it is the time, name it"
              + " \"time\"");
    }
    return new SeriesLayout(
        series,
        time,
        nodes.stream().mapToInt(c -> c).toArray(),
        IntStream.range(0, nodes.size())
            .mapToObj(n -> table.headed() ? header.get(nodes.get(n)) : "n" + n)
            .toList());
  }

  /** An index, or a column with nothing in it. */
  private static boolean ignorable(Table table, int column) {
    String name = table.header().get(column);
    double[] values = glance(table, column);
    boolean whole = Arrays.stream(values).allMatch(value -> value == Math.rint(value));
    if (name.isEmpty() && column > 0 && !whole && !Arrays.stream(values).allMatch(Double::isNaN)) {
      throw table.fault("column " + (column + 1) + " has values but no name");
    }
    return name.isEmpty() || (whole && name.matches("(?i)index|level_0"));
  }

  private static double[] glance(Table table, int column) {
    return table.preview().stream()
        .mapToDouble(
            row -> column < row.cells().length ? Table.glance(row.cells()[column]) : Double.NaN)
        .toArray();
  }

  /** Whether the first column repeats whole numbers or words. */
  private static boolean labels(Table table) {
    List<Row> rows = table.preview();
    return rows.size() > 1
        && rows.get(0).cells()[0].equals(rows.get(1).cells()[0])
        && Arrays.stream(glance(table, 0))
            .allMatch(value -> Double.isNaN(value) || value == Math.rint(value));
  }

  private static boolean counter(Table table) {
    return Arrays.stream(glance(table, 0))
        .allMatch(value -> value == Math.rint(value) && value < 1e8);
  }

  /** Whether a column mostly rises in equal steps, which no noisy state does. */
  private static boolean clock(Table table, int column) {
    return evenSteps(glance(table, column));
  }

  private static boolean evenSteps(double[] values) {
    double[] rises =
        IntStream.range(1, values.length)
            .mapToDouble(n -> values[n] - values[n - 1])
            .filter(rise -> rise > 0)
            .sorted()
            .toArray();
    return rises.length > 0
        && 2 * rises.length >= values.length - 1
        && Arrays.stream(rises)
                .filter(rise -> Math.abs(rise / rises[rises.length / 2] - 1) < 1e-4)
                .count()
            >= 0.8 * rises.length;
  }

  private static void refuseTransposed(Table table) {
    List<Row> rows = table.preview();
    if (rows.isEmpty()) {
      throw table.fault("the table has a header but no rows");
    }
    List<String> top = table.headed() ? table.header() : List.of(rows.get(0).cells());
    double[] along = top.stream().skip(1).mapToDouble(Table::glance).toArray();
    boolean namesDown =
        Arrays.stream(glance(table, 0)).skip(1).allMatch(Double::isNaN)
            && rows.stream().map(row -> row.cells()[0]).distinct().count() == rows.size()
            && rows.size() > 1;
    boolean timesAcross = along.length > 2 && Arrays.stream(along).noneMatch(Double::isNaN);
    boolean timeRow = rows.stream().anyMatch(row -> row.cells()[0].equalsIgnoreCase("time"));
    if (timeRow
        || (namesDown && (timesAcross || table.column(TIME) < 0))
        || (timesAcross && evenSteps(along) && along[1] != Math.rint(along[1]))) {
      throw table.fault(
          "the table looks transposed, with a row for each node. If so, give --transpose");
    }
  }
}
