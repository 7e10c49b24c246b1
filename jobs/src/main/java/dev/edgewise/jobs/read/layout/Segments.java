package dev.edgewise.jobs.read.layout;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.time.LostRows;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts a table's series wherever no step may span them. */
public final class Segments {
  /** A step this many times the usual one is a gap; one lost row makes it twice. */
  private static final double GAP = 1.75;

  /** A reconstructed path is carried across a gap of up to this many usual steps. */
  static final double BRIDGED_GAP = 12;

  private static final int STEPS_FOR_OWN_RATE = 5;

  /** The known inputs at an observation; null where they are missing. */
  public interface Drives {
    double @Nullable [] at(Observation observation, boolean last);
  }

  private final @Nullable Drives drives;
  private final boolean bridged;
  private final BigDecimal origin;
  private final Epoch epoch;
  private final double usual;
  private final List<Series> segments = new ArrayList<>();
  private int gaps;
  private int dropped;

  /**
   * Times are counted from the earliest in the file, exactly, so that large ones lose no digits.
   */
  private Segments(SeriesFile file, @Nullable Drives drives, boolean bridged, int fewest) {
    this.drives = drives;
    this.bridged = bridged;
    origin = Collections.min(file.runs().stream().map(run -> run.get(0).at()).toList());
    epoch = new Epoch(origin.doubleValue(), file.clock().calendar());
    usual = Quantiles.median(file.runs().stream().flatMapToDouble(Segments::steps).toArray());
    Predicate<Observation> kept =
        row -> !bridged || !Arrays.stream(row.values()).allMatch(Double::isNaN);
    file.runs().stream()
        .map(run -> run.stream().filter(kept).toList())
        .filter(run -> !run.isEmpty())
        .forEach(this::cut);
    if (dropped > 0) {
      file.note(dropped + " transitions touch a missing value and were dropped");
    }
    if (gaps > 0) {
      file.note(
          "the series were split at %s%s in time; no step spans one",
          gaps, gaps == 1 ? " gap" : " gaps");
    }
    if (segments.isEmpty() || (fewest > 0 && leastSeen(file) < fewest)) {
      String cause = "no series has two complete observations in a row" + sparsestNode(file);
      throw file.fault(file.runs().get(0).get(0), cause);
    }
  }

  /** Pieces with no missing value and no gap in time. */
  public static List<Series> complete(SeriesFile file, @Nullable Drives drives) {
    return new Segments(file, drives, false, 0).segments;
  }

  /** For a reconstructed path: missing values stay, and only a long gap cuts a series. */
  public static List<Series> bridged(SeriesFile file, @Nullable Drives drives) {
    return LostRows.restored(new Segments(file, drives, true, 2).segments);
  }

  /** A grid's readings stay as they are if most rows lack some, and a bus may have none. */
  public static List<Series> ofGrid(SeriesFile file, @Nullable Drives drives) {
    boolean sparse = file.rows().mapToInt(row -> filled(row) ? -1 : 1).sum() > 0;
    return new Segments(file, drives, sparse, 0).segments;
  }

  private void cut(List<Observation> run) {
    double[] steps = steps(run).toArray();
    double longest =
        (bridged ? BRIDGED_GAP : GAP)
            * (steps.length >= STEPS_FOR_OWN_RATE ? Quantiles.median(steps) : usual);
    double[][] inputs = drives == null ? null : new double[run.size()][];
    boolean[] whole = new boolean[run.size()];
    for (int t = 0; t < run.size(); t++) {
      whole[t] = bridged || filled(run.get(t).values());
      if (drives != null && inputs != null && whole[t]) {
        double[] input = drives.at(run.get(t), t == steps.length || !filled(run.get(t).values()));
        // Nothing is predicted from a series' last observation, so it needs no input of its own. A
        // row that lacks both a reading and its input cuts the series.
        input = input == null && t == steps.length && t > 0 ? inputs[t - 1] : input;
        whole[t] = input != null && filled(input);
        inputs[t] = input == null ? new double[0] : input;
      }
    }
    Series all =
        new Series(
            run.get(0).series(),
            run.stream().mapToDouble(o -> o.at().subtract(origin).doubleValue()).toArray(),
            run.stream().map(Observation::values).toArray(double[][]::new),
            inputs,
            run.stream().map(o -> o.place() + " (time " + o.when() + ")").toArray(String[]::new),
            run.get(0).membership(),
            epoch);
    int from = 0;
    for (int t = 0; t <= steps.length; t++) {
      boolean inside = t < steps.length;
      boolean gap = inside && steps[t] > longest;
      boolean missing = inside && !(whole[t] && whole[t + 1]);
      gaps += gap ? 1 : 0;
      dropped += missing && !gap ? 1 : 0;
      if (!inside || gap || missing) {
        if (t > from) {
          segments.add(all.slice(from, t + 1));
        }
        from = t + 1;
      }
    }
  }

  private static long leastSeen(SeriesFile file) {
    return Arrays.stream(file.readings()).min().orElse(0);
  }

  /** In a long table one misspelt name makes a node that is missing nearly everywhere. */
  private static String sparsestNode(SeriesFile file) {
    long rows = file.runs().stream().mapToLong(List::size).sum();
    long[] seen = file.readings();
    int worst = IntStream.range(0, seen.length).reduce(0, (a, b) -> seen[b] < seen[a] ? b : a);
    String missing = " is missing at " + (rows - seen[worst]) + " of " + rows + " times";
    return seen[worst] == rows ? "" : "; the node " + file.nodes().get(worst) + missing;
  }

  private static boolean filled(double[] values) {
    return Arrays.stream(values).noneMatch(Double::isNaN);
  }

  static DoubleStream steps(List<Observation> run) {
    return IntStream.range(1, run.size())
        .mapToDouble(t -> run.get(t).at().subtract(run.get(t - 1).at()).doubleValue());
  }
}
