package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.layout.ColumnRoles;
import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A table of time, node and value, with a column of series where they differ. From that time the
 * node is held at the value, until a later row gives another or leaves it empty.
 */
final class InterventionFile {
  private record Setting(@Nullable String series, int node, double time, double value) {
    boolean holds(int other, Series of) {
      return node == other && (series == null || series.equals(of.label()));
    }
  }

  private InterventionFile() {}

  /** A time of the user's file, as the series count it. */
  static double inSeries(BigDecimal time, Dataset data) {
    return time.subtract(BigDecimal.valueOf(data.series().get(0).epoch().origin())).doubleValue();
  }

  /** The columns after the first {@code nodes} are inputs, which have no equation to turn off. */
  static Dataset applied(InputFile file, Clock clock, Dataset data, int nodes) throws IOException {
    Names names = Names.of(data.targets());
    List<String> labels = data.series().stream().map(Series::label).distinct().toList();
    List<Setting> settings = new ArrayList<>();
    Set<List<Object>> listed = new HashSet<>();
    try (Table table = file.table("series", "time", "node", "value")) {
      int first = table.header().size() > 3 ? 1 : 0;
      int series = table.optional(first - 1, "series");
      int time = table.required(first, ColumnRoles.TIME.toArray(String[]::new));
      int node = table.required(first + 1, "node");
      int value = table.required(first + 2, "value");
      for (Row row = table.next(); row != null; row = table.next()) {
        String label = series < 0 ? null : Names.series(table, row, series);
        if (label != null && !labels.contains(label)) {
          throw table.fault(
              row.line(), "there is no series %s; the recording has %s", label, labels);
        }
        int index = names.index(table, row, node);
        double from = inSeries(clock.time(table, row, time), data);
        Setting setting = new Setting(label, index, from, table.numberOrMissing(row, value));
        if (!listed.add(Arrays.asList(label, index, from))) {
          throw table.fault(row.line(), "this node has a value at this time already");
        }
        settings.add(setting);
      }
    }
    settings.sort(Comparator.comparingDouble(Setting::time));
    List<Series> held =
        data.series().stream()
            .map(series -> held(series, settings, data.targets(), nodes))
            .toList();
    if (settings.stream().noneMatch(setting -> setting.node >= nodes)
        && !data.withSeries(held).has(Break.Kind.HELD::equals)) {
      throw file.fault(
          "it holds no node at any time of the recording. Write its times as the recording does");
    }
    return data.withSeries(held);
  }

  private static Series held(Series series, List<Setting> all, List<Node> names, int nodes) {
    double[][] states = Series.mapped(series.states(), (i, state) -> state);
    List<Break> breaks = new ArrayList<>();
    for (int i = 0; i < nodes; i++) {
      int node = i;
      List<Setting> own = all.stream().filter(each -> each.holds(node, series)).toList();
      for (int n = 0; n < own.size(); n++) {
        // Times that are written alike may differ in their last bit.
        double slack = 1e-9 * series.step(0);
        int from = series.rowAt(own.get(n).time - slack);
        int to = n + 1 < own.size() ? series.rowAt(own.get(n + 1).time - slack) : states.length;
        if (from < to && !Double.isNaN(own.get(n).value)) {
          for (int t = from; t < to; t++) {
            states[t][i] = Double.isNaN(states[t][i]) ? own.get(n).value : states[t][i];
          }
          double[] times = series.times();
          breaks.add(Break.at(Break.Kind.HELD, names.get(i).name(), times[from], times[to - 1]));
        }
      }
    }
    return series.withStates(states).plus(breaks);
  }
}
