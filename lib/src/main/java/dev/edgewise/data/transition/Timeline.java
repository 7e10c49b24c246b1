package dev.edgewise.data.transition;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiPredicate;

/**
 * Numbers the transitions of a dataset, series after series. Pieces of one series that a long gap
 * has split have the same label, and form one trial, up to a change of the levels. A trial lies
 * within one layer.
 */
public final class Timeline implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A shift of this many transitions is beyond any usual delay. */
  private static final int FAR = 20;

  private final int[] seriesStarts;
  private final int[] trialStarts;
  private final int[] layerStarts;
  private final int[] rows;
  private final double[] positions;

  /** Each series gives up its first {@code history} transitions. */
  public Timeline(List<Series> all, int history) {
    seriesStarts = new int[all.size() + 1];
    for (int s = 0; s < all.size(); s++) {
      seriesStarts[s + 1] = seriesStarts[s] + Math.max(0, all.get(s).length() - 1 - history);
    }
    int[] firsts = firsts(all, Timeline::sameTrial);
    trialStarts = Arrays.stream(firsts).map(s -> seriesStarts[s]).toArray();
    layerStarts =
        Arrays.stream(firsts(all, Timeline::sameLayer)).map(s -> seriesStarts[s]).toArray();
    rows = new int[length()];
    positions = new double[length()];
    for (int trial = 0; trial < trialCount(); trial++) {
      double start = all.get(firsts[trial]).times()[0];
      double span = end(all.get(firsts[trial + 1] - 1)) - start;
      for (int s = firsts[trial]; s < firsts[trial + 1]; s++) {
        double[] times = all.get(s).times();
        for (int at = seriesStarts[s]; at < seriesStarts[s + 1]; at++) {
          int t = at - seriesStarts[s] + history;

          rows[at] = at + s;
          positions[at] = (times[t] + times[t + 1] - 2 * start) / span - 1;
        }
      }
    }
  }

  /** The first series of each run that belongs together, and the end of the last. */
  private static int[] firsts(List<Series> all, BiPredicate<Series, Series> together) {
    return Indices.where(
        all.size() + 1,
        s -> s == 0 || s == all.size() || !together.test(all.get(s - 1), all.get(s)));
  }

  private static boolean sameLayer(Series earlier, Series later) {
    return later.membership().equals(earlier.membership());
  }

  private static boolean sameTrial(Series earlier, Series later) {
    return sameLayer(earlier, later)
        && later.label().equals(earlier.label())
        && later.levelsSince() == earlier.levelsSince()
        && later.times()[0] > end(earlier);
  }

  private static double end(Series series) {
    return series.times()[series.length() - 1];
  }

  public int length() {
    return seriesStarts[seriesStarts.length - 1];
  }

  public int seriesCount() {
    return seriesStarts.length - 1;
  }

  /** The first transition of a series, or the end of the last. */
  public int seriesStart(int series) {
    return seriesStarts[series];
  }

  public int trialCount() {
    return trialStarts.length - 1;
  }

  /** The first transition of each layer, and the end of the last. The array is shared. */
  public int[] layerStarts() {
    return layerStarts;
  }

  public boolean layered() {
    return layerStarts.length > 2;
  }

  /** The {@link #segments} of which there are so many. */
  private int[] segments(int count) {
    return count == trialCount() ? trialStarts : count == 1 ? new int[] {0, length()} : layerStarts;
  }

  /** The share of the transitions that one of {@code count} segments has. */
  public double share(int segment, int count) {
    int[] starts = segments(count);
    return count == 1 ? 1 : (starts[segment + 1] - starts[segment]) / (double) length();
  }

  /** The one of {@code count} segments that holds a transition. */
  public int segment(int transition, int count) {
    if (count == 1) {
      return 0;
    }
    int[] starts = segments(count);
    int found = Arrays.binarySearch(starts, transition);
    int segment = found < 0 ? -found - 2 : found;
    while (segment < count - 1 && starts[segment + 1] == transition) {
      segment++;
    }
    return segment;
  }

  /** The series that holds a transition. */
  public int series(int transition) {
    return rows[transition] - transition;
  }

  /** Where a transition lies in its trial, from −1 to 1. */
  public double position(int transition) {
    return positions[transition];
  }

  /**
   * The first transition of each stretch that has a baseline of its own, and the end of the last.
   */
  public int[] segments(Baseline baseline) {
    return baseline.bySeries() ? trialStarts : layerStarts;
  }

  /**
   * A shift that takes each transition far from its own time: to the same time in another series,
   * if there are several.
   */
  public int randomShift(RandomStream random) {
    int aligned = seriesCount() > 3 ? seriesStart(1 + random.below(seriesCount() - 1)) : 0;
    return Math.min(aligned, length() - aligned) >= Math.min(FAR, 0.1 * length()) && aligned > 0
        ? aligned
        : (int) (length() * random.uniform(0.1, 0.9));
  }

  /** A copy that starts {@code shift} entries later, and wraps round. */
  public static double[] rotated(double[] values, int shift) {
    double[] moved = Arrays.copyOfRange(values, shift, shift + values.length);
    System.arraycopy(values, 0, moved, values.length - shift, shift);
    return moved;
  }

  /** The correlation of some centred values with the next ones. */
  public static double persistence(double[] values) {
    SeriesKernels kernels = SeriesKernels.create();
    return kernels.dot(values, rotated(values, 1)) / kernels.dot(values, values);
  }

  /** The row that a transition starts from, counted through all series without their histories. */
  public int row(int transition) {
    return rows[transition];
  }

  public int rows() {
    return length() + seriesCount();
  }
}
