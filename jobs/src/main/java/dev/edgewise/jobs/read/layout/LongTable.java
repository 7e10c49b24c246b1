package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Membership;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * A table with a row for each node and time. With several columns of values, each pair of a name
 * and a column is a node.
 */
final class LongTable {
  /** What one value takes in the heap. */
  private static final int CELL_BYTES = 120;

  private record Cell(
      long line, String series, Membership membership, int time, int node, double value) {}

  private LongTable() {}

  static SeriesFile read(TableRows rows) throws IOException {
    Table table = rows.table;
    int[] columns = rows.layout.values();
    Map<String, Integer> indices = new LinkedHashMap<>();
    Map<String, String> labels = new HashMap<>();
    List<Cell> cells = new ArrayList<>();
    int count = 0;
    for (Row row = rows.next(); row != null; row = rows.next(), count++) {
      String series = labels.computeIfAbsent(rows.series(row), same -> same);
      String name = table.label(row, rows.layout.node());
      rows.requireTime(row, labels.computeIfAbsent(series + "\0" + name, same -> same));
      for (int column : columns) {
        double state = rows.options.state(table, row, column);
        Membership membership = rows.membership(row);
        String node = columns.length == 1 ? name : name + " " + table.header().get(column);
        int index = indices.computeIfAbsent(node, added -> indices.size());
        double value = Double.isInfinite(state) ? table.numberOrMissing(row, column) : state;
        cells.add(new Cell(row.line(), series, membership, count, index, value));
      }
      Limits.requireHeap(table.name(), (double) CELL_BYTES * cells.size());
    }
    Clock clock = rows.times.settle(true, rows.notes);
    long moments =
        cells.stream()
            .map(cell -> List.of(cell.series, rows.times.at(cell.time), cell.membership))
            .distinct()
            .count();
    Limits.requireRoom(table.name(), (double) moments, indices.size());
    if (rows.layout.series().length == 0 && cells.size() > moments * indices.size()) {
      labelRestarts(cells, indices.size(), rows.times);
    }
    List<Observation> observations = widened(rows, cells, List.copyOf(indices.keySet()));
    SeriesFile polled = SeriesFile.of(table, indices, observations, clock, rows.options.dt());
    SeriesFile file = PollingRounds.merged(polled, rows.notes);
    if (count > 20
        && 10 * file.rows().count() > 9L * count
        && indices.size() > 1
        && rows.options.columns().values().isEmpty()
        && !table.keys().get(columns[0]).equals("value")) {
      throw table.fault(
          "hardly two rows have the same time. If this is a list of events, give --model hawkes, or"
              + " --ignore "
              + table.header().get(columns[0])
              + ". If each row is a reading of the node in "
              + table.title(rows.layout.node())
              + ", give --value-column "
              + table.header().get(columns[0]));
    }
    return file;
  }

  private static List<Observation> widened(TableRows table, List<Cell> cells, List<String> names) {
    Map<List<Object>, Observation> rows = new LinkedHashMap<>();
    for (Cell cell : cells) {
      BigDecimal time = table.times.at(cell.time);
      double[] values =
          rows.computeIfAbsent(
                  List.of(cell.series, time, cell.membership),
                  key ->
                      new Observation(
                          table.table.unit(),
                          cell.line,
                          cell.series,
                          time,
                          table.times.written(cell.time),
                          DoubleStream.generate(() -> Double.NaN).limit(names.size()).toArray(),
                          false,
                          cell.membership))
              .values();
      if (!Double.isNaN(values[cell.node])) {
        throw RepeatedTimes.in(
            table.table.fault(
                cell.line,
                "node "
                    + names.get(cell.node)
                    + " has a second value at time "
                    + table.times.written(cell.time)
                    + ". If a column tells series apart, give --series-column or --by"));
      }
      values[cell.node] = cell.value;
    }
    return new ArrayList<>(rows.values());
  }

  /** Starts a new series for a node each time that its time goes back to the first one. */
  private static void labelRestarts(List<Cell> cells, int nodes, TimeColumn times) {
    String start = times.written(0);
    int[] restarts = new int[nodes];
    boolean[] moved = new boolean[nodes];
    cells.replaceAll(
        cell -> {
          boolean atStart = times.written(cell.time).equals(start);
          restarts[cell.node] += atStart && moved[cell.node] ? 1 : 0;
          moved[cell.node] = !atStart;
          String series = Integer.toString(restarts[cell.node]);
          return new Cell(cell.line, series, cell.membership, cell.time, cell.node, cell.value);
        });
  }
}
