package dev.edgewise.transition;

import dev.edgewise.RandomStream;
import dev.edgewise.series.Series;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Numbers the transitions of a dataset, series after series. Pieces of one series that a long gap
 * has split have the same label, and form one trial.
 */
public final class Timeline implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A shift of this many transitions is beyond any usual delay. */
  private static final int FAR = 20;

  private final int[] seriesStarts;
  private final int[] trialStarts;
  private final int[] trials;
  private final int[] rows;
  private final double[] positions;

  /** Each series gives up its first {@code history} transitions. */
  public Timeline(List<Series> all, int history) {
    seriesStarts = new int[all.size() + 1];
    for (int s = 0; s < all.size(); s++) {
      seriesStarts[s + 1] = seriesStarts[s] + Math.max(0, all.get(s).length() - 1 - history);
    }
    int[] firsts =
        IntStream.rangeClosed(0, all.size())
            .filter(
                s ->
                    s == 0
                        || s == all.size()
                        || !all.get(s).label().equals(all.get(s - 1).label())
                        || all.get(s).times()[0] <= end(all.get(s - 1)))
            .toArray();
    trialStarts = Arrays.stream(firsts).map(s -> seriesStarts[s]).toArray();
    trials = new int[length()];
    rows = new int[length()];
    positions = new double[length()];
    for (int trial = 0; trial < trialCount(); trial++) {
      double start = all.get(firsts[trial]).times()[0];
      double span = end(all.get(firsts[trial + 1] - 1)) - start;
      for (int s = firsts[trial]; s < firsts[trial + 1]; s++) {
        double[] times = all.get(s).times();
        for (int at = seriesStarts[s]; at < seriesStarts[s + 1]; at++) {
          int t = at - seriesStarts[s] + history;
          trials[at] = trial;
          rows[at] = at + s;
          positions[at] = (times[t] + times[t + 1] - 2 * start) / span - 1;
        }
      }
    }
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

  /** A trial's share of the transitions. */
  public double share(int trial) {
    return (trialStarts[trial + 1] - trialStarts[trial]) / (double) length();
  }

  public int trial(int transition) {
    return trials[transition];
  }

  /** Where a transition lies in its trial, from −1 to 1. */
  public double position(int transition) {
    return positions[transition];
  }

  /**
   * The first transition of each stretch that has a baseline of its own, and the end of the last.
   */
  public int[] segments(Baseline baseline) {
    return baseline.bySeries() ? trialStarts : new int[] {0, length()};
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

  /** The row that a transition starts from, counted through all series without their histories. */
  public int row(int transition) {
    return rows[transition];
  }

  public int rows() {
    return length() + seriesCount();
  }
}
