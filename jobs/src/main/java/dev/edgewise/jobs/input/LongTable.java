package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Clock;
import dev.edgewise.jobs.table.Limits;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.series.Membership;
import dev.edgewise.series.Readings;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;

/** A table with a row for each node and time. */
final class LongTable {
  static final String[] NODE = {"node", "variable", "channel", "gene", "species", "sensor", "name"};
  static final String[] VALUE = {"value", "phase", "state"};

  /** What one row takes in the heap. */
  private static final int CELL_BYTES = 64;

  private record Moment(String series, String time, Membership membership) {}

  private record Cell(long line, Moment moment, int node, double value) {}

  private LongTable() {}

  /** Names other than "node" count only if their cells are words. */
  static boolean fits(Table table) {
    int node = table.keys().contains("value") ? table.column(NODE) : table.column("node");
    return node >= 0
        && table.column(VALUE) >= 0
        && (table.keys().get(node).equals("node")
            || !Table.numeric(table.preview().get(0).cell(node)));
  }

  static SeriesFile read(Table table, ReadOptions options, Consumer<String> notes)
      throws IOException {
    int node = table.column(NODE);
    int value = table.column(VALUE);
    SeriesLayout layout = SeriesLayout.of(table, options, Set.of(node, value), notes);
    TimeColumn times = new TimeColumn(table, layout.time(), layout.counts(), options);
    if (!times.present()) {
      throw table.fault("there is no column time. If it has another name, give --time-column");
    }
    Map<String, Integer> indices = new LinkedHashMap<>();
    Map<Moment, Moment> moments = new HashMap<>();
    List<Cell> cells = new ArrayList<>();
    for (Row row = table.next(); row != null; row = table.next()) {
      String when = times.read(row);
      if (when == null) {
        throw table.fault(row.line(), "the time is missing");
      }
      double state = options.state(table, row, value);
      cells.add(
          new Cell(
              row.line(),
              moments.computeIfAbsent(
                  new Moment(
                      Names.series(table, row, layout.series()),
                      when,
                      layout.membership(table, row)),
                  same -> same),
              indices.computeIfAbsent(table.label(row, node), added -> indices.size()),
              Double.isInfinite(state) ? table.numberOrMissing(row, value) : state));
      Limits.requireRoom(table.place(row.line()), moments.size(), indices.size());
      Limits.requireHeap(table.place(row.line()), (double) CELL_BYTES * cells.size());
    }
    if (layout.series().length == 0 && cells.size() > (long) moments.size() * indices.size()) {
      labelRestarts(cells, indices.size());
    }
    Clock clock = times.clock(notes);
    List<Observation> observations = widened(table, cells, List.copyOf(indices.keySet()), clock);
    List<String> empty =
        indices.entrySet().stream()
            .filter(
                entry ->
                    observations.stream()
                        .allMatch(row -> Double.isNaN(row.values()[entry.getValue()])))
            .map(Map.Entry::getKey)
            .toList();
    if (!empty.isEmpty()) {
      notes.accept(table.name() + ": skipped as empty: " + Readings.few(empty));
    }
    empty.forEach(indices::remove);
    return SeriesFile.of(table, indices, observations, clock, options.dt());
  }

  private static List<Observation> widened(
      Table table, List<Cell> cells, List<String> names, Clock clock) {
    Map<String, BigDecimal> times = new HashMap<>();
    Map<List<Object>, Observation> rows = new LinkedHashMap<>();
    for (Cell cell : cells) {
      BigDecimal time =
          times.computeIfAbsent(cell.moment.time, text -> clock.time(table, cell.line, text));
      double[] values =
          rows.computeIfAbsent(
                  List.of(cell.moment.series, time, cell.moment.membership),
                  key ->
                      new Observation(
                          table.unit(),
                          cell.line,
                          cell.moment.series,
                          time,
                          DoubleStream.generate(() -> Double.NaN).limit(names.size()).toArray(),
                          false,
                          cell.moment.membership))
              .values();
      if (!Double.isNaN(values[cell.node])) {
        throw RepeatedTimes.in(
            table.fault(
                cell.line,
                "node "
                    + names.get(cell.node)
                    + " has a second value at time "
                    + cell.moment.time
                    + ". If a column tells series apart, give --series-column or --by"));
      }
      values[cell.node] = cell.value;
    }
    return new ArrayList<>(rows.values());
  }

  /** Starts a new series for a node each time that its time goes back to the first one. */
  private static void labelRestarts(List<Cell> cells, int nodes) {
    String start = cells.get(0).moment.time;
    int[] restarts = new int[nodes];
    boolean[] moved = new boolean[nodes];
    cells.replaceAll(
        cell -> {
          boolean atStart = cell.moment.time.equals(start);
          restarts[cell.node] += atStart && moved[cell.node] ? 1 : 0;
          moved[cell.node] = !atStart;
          return new Cell(
              cell.line,
              new Moment(
                  Integer.toString(restarts[cell.node]), cell.moment.time, cell.moment.membership),
              cell.node,
              cell.value);
        });
  }
}
