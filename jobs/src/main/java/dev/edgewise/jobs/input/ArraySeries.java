package dev.edgewise.jobs.input;

import dev.edgewise.InputException;
import dev.edgewise.jobs.table.ArrayFile;
import dev.edgewise.jobs.table.Clock;
import dev.edgewise.series.Membership;
import dev.edgewise.series.Node;
import dev.edgewise.series.Readings;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** An array as a recording, with nodes named n0, n1 and so on. */
final class ArraySeries {
  /**
   * An array with fewer times than this, and more nodes than times, is more likely the other way
   * round.
   */
  private static final int FEW_TIMES = 200;

  private ArraySeries() {}

  static SeriesFile read(ArrayFile file, String name, ReadOptions options, Consumer<String> notes) {
    double[][][] values = file.values();
    double[] times = Double.isNaN(options.dt()) ? file.times() : null;
    if (times == null && Double.isNaN(options.dt())) {
      throw new InputException(name + ": an array has no times. Give the time step with --dt");
    }
    if (options.timeColumn() != null || !options.seriesColumns().isEmpty()) {
      throw new InputException(
          name
              + ": an array has no named columns for --time-column or --series-column. Drop such a"
              + " column with --ignore n0, and give --dt");
    }
    int width = values[0][0].length;
    if (!options.transpose() && values.length * values[0].length < Math.min(FEW_TIMES, width)) {
      notes.accept(
          name
              + ": "
              + file.array()
              + " was read as "
              + values[0].length
              + " times of "
              + width
              + " nodes. If it has a row for each node, give --transpose");
    }
    List<List<Observation>> runs = new ArrayList<>();
    for (int s = 0; s < values.length; s++) {
      List<Observation> run = new ArrayList<>();
      for (int t = 0; t < values[s].length; t++) {
        if (times != null && !(Double.isFinite(times[t]) && (t == 0 || times[t] > times[t - 1]))) {
          throw new InputException(
              name
                  + ": its times do not rise at index "
                  + t
                  + ". Mend them, or give the step with --dt");
        }
        BigDecimal time =
            times != null
                ? BigDecimal.valueOf(times[t])
                : BigDecimal.valueOf(options.dt()).multiply(BigDecimal.valueOf(t));
        run.add(
            new Observation(
                values.length == 1 ? "index" : "series " + s + ", index",
                t,
                Integer.toString(s),
                time.stripTrailingZeros(),
                values[s][t],
                false,
                Membership.NONE));
      }
      runs.add(run);
    }
    List<Node> nodes = Node.numbered("n", width);
    int[] kept = kept(runs, nodes, name, options, notes);
    if (kept.length < width) {
      runs.forEach(run -> run.replaceAll(row -> row.of(kept)));
    }
    SeriesFile read =
        new SeriesFile(
            name, Arrays.stream(kept).mapToObj(nodes::get).toList(), runs, Clock.plain());
    Counters.note(read, "drop it with --ignore", notes);
    return read;
  }

  /** The nodes that have a value and are not to be ignored. */
  private static int[] kept(
      List<List<Observation>> runs,
      List<Node> nodes,
      String name,
      ReadOptions options,
      Consumer<String> notes) {
    boolean[] seen = new boolean[nodes.size()];
    runs.stream()
        .flatMap(List::stream)
        .forEach(
            row -> {
              for (int i = 0; i < seen.length; i++) {
                if (Double.isInfinite(row.values()[i])) {
                  throw new InputException(
                      name + ", " + row.place() + ": node n" + i + " is not a finite number");
                }
                seen[i] |= !Double.isNaN(row.values()[i]);
              }
            });
    List<String> empty =
        IntStream.range(0, seen.length).filter(i -> !seen[i]).mapToObj(i -> "n" + i).toList();
    if (!empty.isEmpty()) {
      notes.accept(name + ": skipped as empty: " + Readings.few(empty));
    }
    for (String ignored : options.ignored()) {
      int index = nodes.indexOf(Node.named(ignored));
      if (index < 0) {
        throw new InputException(
            name
                + ": there is no node "
                + ignored
                + " to ignore; the nodes are n0 to n"
                + (seen.length - 1));
      }
      seen[index] = false;
    }
    int[] kept = IntStream.range(0, seen.length).filter(i -> seen[i]).toArray();
    if (kept.length == 0) {
      throw new InputException(name + ": the array has no observations of any node");
    }
    return kept;
  }
}
