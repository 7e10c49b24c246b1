package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.jobs.table.Limits;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.series.Node;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A table of observations, wide or long, with its nodes in order of name. */
record SeriesFile(String name, List<Node> nodes, List<List<Observation>> runs) {
  private static final Set<String> EXPECTED =
      Set.of("series", "time", "timestamp", "node", "value");

  /** How such a table is to be read. {@code dt} is NaN unless the user gave one. */
  record Options(Table.Decimal decimal, boolean transpose, double dt) {}

  static SeriesFile read(InputFiles files, String name, Options options, Consumer<String> notes)
      throws IOException {
    try (Table table = Table.open(files, name, options.decimal, options.transpose, EXPECTED)) {
      List<Observation> observations = new ArrayList<>();
      boolean isLong = table.column("node") >= 0 && table.column("value", "phase", "state") >= 0;
      List<String> names =
          isLong ? readLong(table, observations) : readWide(table, options, observations, notes);
      if (names.isEmpty() || observations.isEmpty()) {
        throw table.fault("the table has no observations of any node");
      }
      int[] order =
          IntStream.range(0, names.size())
              .boxed()
              .sorted(Comparator.comparing(names::get, Names.NATURAL))
              .mapToInt(n -> n)
              .toArray();
      observations.replaceAll(
          o ->
              new Observation(
                  o.line(),
                  o.series(),
                  o.time(),
                  Arrays.stream(order)
                      .mapToDouble(n -> n < o.values().length ? o.values()[n] : Double.NaN)
                      .toArray(),
                  o.afterBlank()));
      for (int n = 0; n < order.length; n++) {
        int node = n;
        if (observations.stream().allMatch(o -> Double.isNaN(o.values()[node]))) {
          throw table.fault("the node " + names.get(order[n]) + " has no values");
        }
      }
      return new SeriesFile(
          name,
          Arrays.stream(order).mapToObj(n -> Node.named(names.get(n))).toList(),
          SeriesSplitter.of(table, observations, options.dt));
    }
  }

  private static List<String> readWide(
      Table table, Options options, List<Observation> observations, Consumer<String> notes)
      throws IOException {
    SeriesLayout layout = SeriesLayout.of(table, notes);
    if (layout.time() < 0 && Double.isNaN(options.dt)) {
      throw table.fault(
          "there is no time column. If the table has one, name it \"time\"; if not, give the time"
              + " step with --dt");
    }
    int untimed = 0;
    for (Row row = table.next(); row != null; row = table.next()) {
      BigDecimal time = layout.time() < 0 ? null : table.time(row, layout.time());
      double[] values = new double[layout.nodes().length];
      for (int n = 0; n < values.length; n++) {
        values[n] = table.numberOrMissing(row, layout.nodes()[n]);
      }
      if (time == null && layout.time() >= 0) {
        untimed++;
      } else {
        observations.add(
            new Observation(
                row.line(),
                layout.series() < 0 ? "" : Names.series(table, row, layout.series()),
                time,
                values,
                row.afterBlank()));
      }
      requireRoom(table, row, observations.size(), values.length);
    }
    if (untimed > 0) {
      notes.accept(table.name() + ": " + untimed + " rows have no time and were left out");
    }
    return layout.names();
  }

  private static void requireRoom(Table table, Row row, long observations, int nodes) {
    if (nodes > Limits.NODES || observations * nodes > Limits.VALUES) {
      throw table.fault(
          row.line(),
          "the table is over the limit of "
              + Limits.NODES
              + " nodes or "
              + Limits.VALUES
              + " values");
    }
    if (observations * (20L * nodes + 200) > Runtime.getRuntime().maxMemory()) {
      throw table.fault(row.line(), "the table does not fit in memory. Raise spark.driver.memory");
    }
  }

  private record Cell(long line, String series, BigDecimal time, int node, double value) {}

  private record Moment(String series, BigDecimal time) {}

  private static List<String> readLong(Table table, List<Observation> observations)
      throws IOException {
    int series = table.column("series");
    int time = table.required(1, SeriesLayout.TIME);
    int node = table.column("node");
    int value = table.column("value", "phase", "state");
    Map<String, Integer> indices = new LinkedHashMap<>();
    Map<Moment, Moment> moments = new HashMap<>();
    List<Cell> cells = new ArrayList<>();
    for (Row row = table.next(); row != null; row = table.next()) {
      BigDecimal when = table.time(row, time);
      if (when == null) {
        throw table.fault(row.line(), "the time is missing");
      }
      Moment moment =
          moments.computeIfAbsent(
              new Moment(series < 0 ? "" : Names.series(table, row, series), when), same -> same);
      int index = indices.computeIfAbsent(table.label(row, node), added -> indices.size());
      cells.add(
          new Cell(
              row.line(), moment.series, moment.time, index, table.numberOrMissing(row, value)));
      requireRoom(table, row, moments.size(), indices.size());
    }
    List<String> names = List.copyOf(indices.keySet());
    if (series < 0 && cells.size() > (long) moments.size() * names.size()) {
      labelRestarts(cells, names.size());
    }
    Map<Moment, Observation> rows = new LinkedHashMap<>();
    for (Cell cell : cells) {
      double[] values =
          rows.computeIfAbsent(
                  new Moment(cell.series, cell.time),
                  moment ->
                      new Observation(
                          cell.line,
                          cell.series,
                          cell.time,
                          DoubleStream.generate(() -> Double.NaN).limit(names.size()).toArray(),
                          false))
              .values();
      if (!Double.isNaN(values[cell.node])) {
        throw table.fault(
            cell.line,
            "node "
                + names.get(cell.node)
                + " has a second value at time "
                + cell.time.toPlainString());
      }
      values[cell.node] = cell.value;
    }
    observations.addAll(rows.values());
    return names;
  }

  /** Starts a new series for a node each time that its time goes back to the first one. */
  private static void labelRestarts(List<Cell> cells, int nodes) {
    BigDecimal start = cells.get(0).time;
    int[] restarts = new int[nodes];
    boolean[] moved = new boolean[nodes];
    cells.replaceAll(
        cell -> {
          boolean atStart = cell.time.compareTo(start) == 0;
          restarts[cell.node] += atStart && moved[cell.node] ? 1 : 0;
          moved[cell.node] = !atStart;
          return new Cell(
              cell.line, Integer.toString(restarts[cell.node]), cell.time, cell.node, cell.value);
        });
  }
}
