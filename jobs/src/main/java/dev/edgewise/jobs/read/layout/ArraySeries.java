package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.Membership;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.array.Cube;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.Faults;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** An array as a recording. */
final class ArraySeries {
  private ArraySeries() {}

  static SeriesFile read(Cube cube, String name, ReadOptions options, Consumer<String> notes) {
    ReadOptions.Columns columns = options.columns();
    boolean timed = Double.isNaN(options.dt());
    if (timed && cube.runs().stream().anyMatch(run -> run.times().isEmpty())) {
      throw new InputException(
          name
              + ": the array has no times. Give the time step with --dt, or name a vector of times"
              + " with --time-column");
    } else if (!columns.series().isEmpty()
        || columns.node() != null
        || !columns.values().isEmpty()
        || options.samples() != null) {
      throw new InputException(
          name
              + ": an array has no named columns for --series-column, --node-column, --value-column"
              + " or --samples. Give --axes, or drop such a column with --ignore n0");
    }
    Faults faults =
        (index, cause) ->
            new InputException(
                name
                    + ", index "
                    + index
                    + ": "
                    + cause
                    + ". Mend the times, or give the step with --dt");
    Map<String, Long> cells = new LinkedHashMap<>();
    for (Cube.Run run : cube.runs()) {
      for (int t = 0; timed && t < run.times().size(); t++) {
        cells.putIfAbsent(run.times().get(t), (long) t);
      }
    }
    Clock clock =
        timed
            ? Clock.of(faults, cells, new Clock.Column("", false, Double.NaN, options.dayFirst()))
            : Clock.plain();
    if (!timed) {
      cube.layout().set(Layout.Part.TIME, TimeColumn.steps(options));
    } else if (!clock.remark().isEmpty()) {
      notes.accept(name + ": " + clock.remark());
    }
    List<List<Observation>> runs = new ArrayList<>();
    for (Cube.Run series : cube.runs()) {
      List<Observation> run = new ArrayList<>();
      for (int t = 0; t < series.values().length; t++) {
        String written = timed ? series.times().get(t) : "";
        BigDecimal time =
            timed ? clock.time(faults, t, written) : TimeColumn.stepped(options.dt(), t);
        if (t > 0 && time.compareTo(run.get(t - 1).at()) <= 0) {
          throw faults.fault(t, "the times do not rise");
        }
        run.add(
            new Observation(
                cube.runs().size() == 1 ? "index" : "series " + series.label() + ", index",
                t,
                series.label(),
                time,
                written,
                series.values()[t],
                false,
                Membership.NONE));
        requireFinite(run.get(t), cube, name);
      }
      runs.add(run);
    }
    for (String ignored : columns.ignored()) {
      if (!cube.nodes().contains(ignored)) {
        throw new InputException(
            name
                + ": there is no node "
                + ignored
                + " to ignore; the nodes are "
                + Readings.few(cube.nodes()));
      }
    }
    List<String> names =
        NameOrder.sorted(
            cube.nodes().stream().filter(node -> !columns.ignored().contains(node)).toList());
    SeriesFile read =
        new SeriesFile(
            name, cube.nodes().stream().map(Node::named).toList(), runs, clock, cube.layout());
    read = names.equals(cube.nodes()) ? read : read.withNodes(names);
    Counters.note(read, "drop it with --ignore", notes);
    return read;
  }

  private static void requireFinite(Observation row, Cube cube, String name) {
    boolean missing = false;
    for (int i = 0; i < row.values().length; i++) {
      missing |= Double.isNaN(row.values()[i]);
      if (Double.isInfinite(row.values()[i])) {
        throw new InputException(
            name
                + ", "
                + row.place()
                + ": node "
                + cube.nodes().get(i)
                + " is not a finite number");
      }
    }
    if (missing) {
      cube.layout().add(Layout.Part.MISSING_MARKS, "NaN");
    }
  }
}
