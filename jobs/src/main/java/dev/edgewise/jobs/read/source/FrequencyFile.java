package dev.edgewise.jobs.read.source;

import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.layout.ColumnRoles;
import dev.edgewise.jobs.read.layout.Observation;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** A table of node and frequency, with series and time columns where the frequencies vary. */
final class FrequencyFile {
  private record Key(String series, @Nullable BigDecimal time) {}

  private final InputFile file;
  private final List<String> nodes;
  private final Map<Key, double[]> rows = new HashMap<>();
  private final boolean bySeries;
  private final boolean byTime;

  FrequencyFile(InputFile file, SeriesFile observed) throws IOException {
    this.file = file;
    nodes = observed.nodes();
    Names names = new Names(nodes);
    try (Table table = file.table("node", "frequency")) {
      int width = table.header().size();
      int node = nodeColumn(table);
      int value = table.required(Math.max(1, width - 1), "frequency", "power", "omega", "value");
      int series = table.optional(width > 2 ? 0 : -1, "series");
      int time = table.optional(width > 3 ? 1 : -1, ColumnRoles.TIME.toArray(String[]::new));
      bySeries = series >= 0;
      byTime = time >= 0;
      for (Row row = table.next(); row != null; row = table.next()) {
        String label = bySeries ? Names.series(table, row, series) : "";
        Key key = new Key(label, byTime ? observed.clock().time(table, row, time) : null);
        double[] values =
            rows.computeIfAbsent(
                key,
                added -> DoubleStream.generate(() -> Double.NaN).limit(nodes.size()).toArray());
        int index = names.index(table, row, node);
        if (!Double.isNaN(values[index])) {
          throw table.fault(
              row.line(),
              "node %s has a second frequency. If they vary, add a series or time column",
              nodes.get(index));
        }
        values[index] = table.number(row, value);
      }
    }
  }

  /**
   * A recording of a grid, with an empty column for each bus that only the file of powers lists.
   */
  static SeriesFile withAllBuses(InputFile file, SeriesFile observed) throws IOException {
    Set<String> buses = new HashSet<>(observed.nodes());
    Names known = new Names(observed.nodes());
    try (Table table = file.table("node", "frequency")) {
      int node = nodeColumn(table);
      for (Row row = table.next(); row != null; row = table.next()) {
        if (!known.has(table.label(row, node))
            && buses.add(table.label(row, node))
            && buses.size() > Limits.PLACES) {
          throw table.fault(
              row.line(), "the grid is over the limit of " + Limits.PLACES + " buses");
        }
      }
    }
    Limits.requireRoom(
        file.name(), observed.runs().stream().mapToInt(List::size).sum(), buses.size());
    return observed.withNodes(NameOrder.sorted(buses));
  }

  private static int nodeColumn(Table table) {
    return table.required(Math.max(0, table.header().size() - 2), "node", "bus", "name");
  }

  /** The frequencies at an observation. Only the last one of a series may lack them. */
  double @Nullable [] at(Observation observation, boolean last) {
    double[] values =
        rows.get(new Key(bySeries ? observation.series() : "", byTime ? observation.at() : null));
    int lacking = values == null ? 0 : ArrayUtils.indexOf(values, Double.NaN);
    if (lacking >= 0 && !last) {
      throw file.fault(
          "there is no frequency for node %s%s%s",
          nodes.get(lacking),
          bySeries ? " in series " + observation.series() : "",
          byTime ? " at time " + observation.when() : "");
    }
    return lacking >= 0 ? null : values;
  }
}
