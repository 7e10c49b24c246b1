package dev.edgewise.jobs.input;

import dev.edgewise.InputException;
import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.table.TextForm;
import dev.edgewise.series.Node;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.HashMap;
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
    try (Table table = Table.open(files, name, form, Set.of("node", "frequency"))) {
      int width = table.header().size();
      int node = table.required(Math.max(0, width - 2), "node", "bus", "name");
      int value = table.required(Math.max(1, width - 1), "frequency", "power", "omega", "value");
      int series = table.headed() ? table.column("series") : width > 2 ? 0 : -1;
      int time = table.headed() ? table.column(ColumnRoles.TIME) : width > 3 ? 1 : -1;
      bySeries = series >= 0;
      byTime = time >= 0;
      for (Row row = table.next(); row != null; row = table.next()) {
        double[] values =
            rows.computeIfAbsent(
                new Key(
                    bySeries ? Names.series(table, row, series) : "",
                    byTime
                        ? observed
                            .clock()
                            .time(
                                table,
                                row.line(),
                                Objects.requireNonNullElse(table.time(row, time), ""))
                        : null),
                key -> DoubleStream.generate(() -> Double.NaN).limit(nodes.size()).toArray());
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
              + (byTime ? " at time " + observation.at().toPlainString() : ""));
    }
    return lacking >= 0 ? null : values;
  }
}
