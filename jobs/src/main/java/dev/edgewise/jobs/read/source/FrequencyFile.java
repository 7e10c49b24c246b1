package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.layout.ColumnRoles;
import dev.edgewise.jobs.read.layout.Observation;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table of node and frequency, with series and time columns where the frequencies vary. */
final class FrequencyFile {
  private record Key(String series, @Nullable BigDecimal time) {}

  private final String name;
  private final List<Node> nodes;
  private final Map<Key, double[]> rows = new HashMap<>();
  private final boolean bySeries;
  private final boolean byTime;

  FrequencyFile(InputFiles files, String name, TextForm form, SeriesFile observed)
      throws IOException {
    this.name = name;
    nodes = observed.nodes();
    Names names = new Names(nodes);
    try (Table table = open(files, name, form)) {
      int width = table.header().size();
      int node = nodeColumn(table);
      int value = table.required(Math.max(1, width - 1), "frequency", "power", "omega", "value");
      int series = table.headed() ? table.column("series") : width > 2 ? 0 : -1;
      int time =
          table.headed()
              ? table.column(ColumnRoles.TIME.toArray(String[]::new))
              : width > 3 ? 1 : -1;
      bySeries = series >= 0;
      byTime = time >= 0;
      for (Row row = table.next(); row != null; row = table.next()) {
        String label = bySeries ? Names.series(table, row, series) : "";
        String written = byTime ? Objects.requireNonNullElse(table.time(row, time), "") : "";
        Key key = new Key(label, byTime ? observed.clock().time(table, row.line(), written) : null);
        double[] values =
            rows.computeIfAbsent(
                key,
                added -> DoubleStream.generate(() -> Double.NaN).limit(nodes.size()).toArray());
        int index = names.index(table, row, node);
        if (!Double.isNaN(values[index])) {
          throw table.fault(
              row.line(),
              "node "
                  + nodes.get(index).name()
                  + " has a second frequency. If they vary, add a series or time column");
        }
        values[index] = table.number(row, value);
      }
    }
  }

  /**
   * A recording of a grid, with an empty column for each bus that only the file of powers lists.
   */
  static SeriesFile withAllBuses(InputFiles files, String name, TextForm form, SeriesFile observed)
      throws IOException {
    Set<String> buses = new HashSet<>(observed.nodes().stream().map(Node::name).toList());
    Names known = new Names(observed.nodes());
    try (Table table = open(files, name, form)) {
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
    Limits.requireRoom(name, observed.runs().stream().mapToInt(List::size).sum(), buses.size());
    return observed.withNodes(NameOrder.sorted(buses));
  }

  private static Table open(InputFiles files, String name, TextForm form) throws IOException {
    return Table.open(files, name, form, Set.of("node", "frequency"));
  }

  private static int nodeColumn(Table table) {
    return table.required(Math.max(0, table.header().size() - 2), "node", "bus", "name");
  }

  /** The frequencies at an observation. Only the last one of a series may lack them. */
  double @Nullable [] at(Observation observation, boolean last) {
    double[] values =
        rows.get(new Key(bySeries ? observation.series() : "", byTime ? observation.at() : null));
    int lacking =
        values == null
            ? 0
            : IntStream.range(0, values.length)
                .filter(i -> Double.isNaN(values[i]))
                .findFirst()
                .orElse(-1);
    if (lacking >= 0 && !last) {
      throw new InputException(
          name
              + ": there is no frequency for node "
              + nodes.get(lacking).name()
              + (bySeries ? " in series " + observation.series() : "")
              + (byTime ? " at time " + observation.when() : ""));
    }
    return lacking >= 0 ? null : values;
  }
}
