package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.Membership;
import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.read.array.Cube;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.table.Clock;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** An array as a recording. */
final class ArraySeries {
  private ArraySeries() {}

  /** The times of an array, whose faults all have the same remedy. */
  private record Times(String name, Consumer<String> notes) implements NamedInput {
    @Override
    public InputException fault(long index, String cause) {
      String remedy = ". Mend the times, or give the step with --dt";
      return new InputException(name + ", index " + index + ": " + cause + remedy);
    }
  }

  static SeriesFile read(Cube cube, NamedInput file, ReadOptions options) {
    ReadOptions.Columns columns = options.columns();
    boolean timed = Double.isNaN(options.dt());
    if (timed && cube.runs().stream().anyMatch(run -> run.times().isEmpty())) {
      throw file.fault(
          "the array has no times. Give the time step with --dt, or name a vector of times with"
              + " --time-column");
    } else if (!columns.series().isEmpty()
        || columns.node() != null
        || !columns.values().isEmpty()
        || options.samples() != null) {
      throw file.fault(
          "an array has no named columns for --series-column, --node-column, --value-column or"
              + " --samples. Give --axes, or drop such a column with --ignore n0");
    }
    Times times = new Times(file.name(), file.notes());
    Clock clock = timed ? clock(cube, times, options) : Clock.plain();
    if (!timed) {
      cube.layout().set(Layout.Part.TIME, TimeColumn.steps(options));
    } else if (!clock.remark().isEmpty()) {
      file.note(clock.remark());
    }
    List<List<Observation>> runs = new ArrayList<>();
    SeriesFile all =
        new SeriesFile(file.name(), file.notes(), cube.nodes(), runs, clock, cube.layout());
    for (Cube.Run series : cube.runs()) {
      String unit = cube.runs().size() == 1 ? "index" : "series " + series.label() + ", index";
      List<Observation> run = new ArrayList<>();
      for (int t = 0; t < series.values().length; t++) {
        String written = timed ? series.times().get(t) : "";
        BigDecimal time =
            timed ? clock.time(times, t, written) : TimeColumn.stepped(options.dt(), t);
        if (t > 0 && time.compareTo(run.get(t - 1).at()) <= 0) {
          throw times.fault(t, "the times do not rise");
        }
        Observation row =
            new Observation(unit, t, series.label(), series.values()[t], Membership.NONE);
        requireFinite(row, all);
        run.add(row.timed(time, written));
      }
      runs.add(run);
    }
    for (String ignored : columns.ignored()) {
      if (!cube.nodes().contains(ignored)) {
        throw file.fault("there is no node %s to ignore; the nodes are %s", ignored, cube.nodes());
      }
    }
    List<String> names =
        NameOrder.sorted(all.nodes(i -> !columns.ignored().contains(cube.nodes().get(i))));
    SeriesFile read = names.equals(cube.nodes()) ? all : all.withNodes(names);
    Counters.note(read, "drop it with --ignore");
    return read;
  }

  private static Clock clock(Cube cube, Times times, ReadOptions options) {
    Map<String, Long> cells = new LinkedHashMap<>();
    for (Cube.Run run : cube.runs()) {
      for (int t = 0; t < run.times().size(); t++) {
        cells.putIfAbsent(run.times().get(t), (long) t);
      }
    }
    return Clock.of(times, cells, new Clock.Column("", false, Double.NaN, options.dayFirst()));
  }

  private static void requireFinite(Observation row, SeriesFile file) {
    boolean missing = false;
    for (int i = 0; i < row.values().length; i++) {
      missing |= Double.isNaN(row.values()[i]);
      if (Double.isInfinite(row.values()[i])) {
        throw file.fault(row, "node " + file.nodes().get(i) + " is not a finite number");
      }
    }
    if (missing) {
      file.layout().add(Layout.Part.MISSING_MARKS, "NaN");
    }
  }
}
