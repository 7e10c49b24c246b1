package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Membership;
import dev.edgewise.jobs.read.file.Limits;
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
    rows.times.settle(true);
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
    SeriesFile file = PollingRounds.merged(SeriesFile.of(rows, indices, observations));
    if (count > 20
        && 10 * file.rows().count() > 9L * count
        && indices.size() > 1
        && rows.options.columns().values().isEmpty()
        && !table.keys().get(columns[0]).equals("value")) {
      throw table.fault(
          "hardly two rows have the same time. If this is a list of events, give --model hawkes, or"
              + " --ignore %s. If each row is a reading of the node in %s, give --value-column %s",
          table.header().get(columns[0]),
          table.title(rows.layout.node()),
          table.header().get(columns[0]));
    }
    return file;
  }

  private static List<Observation> widened(TableRows rows, List<Cell> cells, List<String> names) {
    Map<List<Object>, Observation> moments = new LinkedHashMap<>();
    for (Cell cell : cells) {
      BigDecimal time = rows.times.at(cell.time);
      String written = rows.times.written(cell.time);
      List<Object> moment = List.of(cell.series, time, cell.membership);
      Observation row = moments.get(moment);
      if (row == null) {
        double[] unread = DoubleStream.generate(() -> Double.NaN).limit(names.size()).toArray();
        row = new Observation(rows.table.unit(), cell.line, cell.series, unread, cell.membership);
        moments.put(moment, row.timed(time, written));
      } else if (!Double.isNaN(row.values()[cell.node])) {
        String cause = "node " + names.get(cell.node) + " has a second value at time " + written;
        String remedy = ". If a column tells series apart, give --series-column or --by";
        throw RepeatedTimes.in(rows.table.fault(cell.line, cause + remedy));
      }
      row.values()[cell.node] = cell.value;
    }
    return new ArrayList<>(moments.values());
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
