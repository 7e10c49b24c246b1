package dev.edgewise.assess.check;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.Shortlist;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Two safeguards against faults that no other check knows, by plain regressions on one pair of
 * nodes. A link is fragile if its evidence comes from a few rows. It is so too if both nodes
 * wander, and their link shows neither beside a trend nor in their changes. Without equations,
 * nothing can be told of two steady waves either, unless they keep in step: each foretells the
 * other if their periods are close.
 */
public final class Fragility {
  private static final int LAGS = 3;
  private static final int FEW_ROWS = 3;

  /** With fewer transitions than this, a few rows are a fair part of the evidence. */
  private static final int FEWEST = 60;

  /** The standard score that all rows must reach, and the rest, for the few to be blamed. */
  private static final double SEEN = 3;

  private static final double LEFT = 2;

  /** A node wanders if it forgets its state fewer times than this in the whole recording. */
  private static final double FORGETTINGS = 40;

  /** The share of a steady wave's variance that its course half a recording earlier explains. */
  private static final double STEADY = 0.85;

  /**
   * Of two waves in step: the share of one that the other explains, and the factor by which a
   * relation for each half of the recording may lower the rest.
   */
  private static final double IN_STEP = 0.95;

  private static final double SLIP = 2.5;

  /** The standard scores that chance seldom gives: the levels of two walks, and their changes. */
  public static final double OF_LEVELS = 5;

  private static final double OF_CHANGES = 3.5;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final Dataset data;
  private final boolean equations;
  private final Timeline timeline;
  private final Map<Integer, double[][]> lagged = new HashMap<>();

  public Fragility(Dataset data, boolean equations) {
    this.equations = equations;
    this.data = data;
    timeline = new Timeline(data.series(), 0);
  }

  /** With {@code plain}, the model's own score of the edge is beyond what two walks give. */
  public boolean fragile(int one, int other, boolean plain) {
    return timeline.length() >= FEWEST
        && (restsOnFewRows(one, other)
            || (!(plain && equations) && onlyWanders(one, other))
            || (!equations && steadyWave(one) && steadyWave(other) && !inStep(one, other)));
  }

  /** By lag and transition: the state that is predicted, and those before it. */
  private double[][] states(int node) {
    return lagged.computeIfAbsent(
        node,
        added -> {
          double[] column =
              Readings.carriedOn(
                  Arrays.stream(data.column(node))
                      .map(x -> Double.isFinite(x) ? x : Double.NaN)
                      .toArray());
          double[][] states = new double[LAGS + 2][timeline.length()];
          for (int t = 0; t < timeline.length(); t++) {
            int first = timeline.row(timeline.seriesStart(timeline.series(t)));
            for (int lag = 0; lag < states.length; lag++) {
              states[lag][t] = column[Math.max(first, timeline.row(t) + 1 - lag)];
            }
          }
          return states;
        });
  }

  /** A level and a trend for each series that is long enough, and a node's own past. */
  private Nuisance own(int node, int lags) {
    int[] segments = timeline.segments(longSeries() ? Baseline.SERIES : Baseline.SHARED);
    Dense.Entries trend = (degree, t) -> Baseline.polynomial(degree, timeline.position(t));
    return new Nuisance(Dense.matrix(2, timeline.length(), trend), segments)
        .and(Dense.rows(lags, lag -> states(node)[1 + lag].clone()));
  }

  private double score(double[] column, double[] left) {
    double product = kernels.dot(column, left);
    double unexplained = kernels.dot(column, column) * kernels.dot(left, left) - product * product;
    return Math.abs(product) * Math.sqrt(left.length / (unexplained + Double.MIN_NORMAL));
  }

  /** The best score of a link, over both directions and some forms of the source. */
  private double best(
      int one,
      int other,
      Function<double[][], Stream<double[]>> forms,
      ToDoubleBiFunction<double[], double[]> score) {
    double best = 0;
    for (int[] ends : new int[][] {{one, other}, {other, one}}) {
      Nuisance own = own(ends[0], LAGS);
      double[] left = own.removeFrom(states(ends[0])[0].clone());
      for (double[] form : forms.apply(states(ends[1])).toList()) {
        best = Math.max(best, score.applyAsDouble(own.removeFrom(form.clone()), left));
      }
    }
    return best;
  }

  private boolean restsOnFewRows(int one, int other) {
    Function<double[][], Stream<double[]>> levels = Arrays::stream;
    // Equations may be far from a straight line in the first rows of short series.
    return (!equations || longSeries())
        && best(one, other, levels, this::score) > SEEN
        && best(one, other, levels, this::withoutFewRows) < LEFT;
  }

  /** The score without the rows that add most to it. */
  private double withoutFewRows(double[] column, double[] left) {
    double sign = Math.signum(kernels.dot(column, left));
    double[] kept = column.clone();
    double[] rest = left.clone();
    Shortlist largest = new Shortlist(FEW_ROWS);
    for (int t = 0; t < left.length; t++) {
      largest.offer(t, sign * column[t] * left[t]);
    }
    for (int t : largest.sources()) {
      kept[t] = 0;
      rest[t] = 0;
    }
    return sign * kernels.dot(kept, rest) > 0 ? score(kept, rest) : 0;
  }

  private boolean longSeries() {
    return timeline.length() >= FEWEST * timeline.trialCount();
  }

  /** Each of many short series starts afresh, so chance cannot keep two nodes together. */
  private boolean onlyWanders(int one, int other) {
    return longSeries()
        && wanders(one)
        && wanders(other)
        && best(one, other, states -> Stream.<double[]>of(states[1]), this::score) < OF_LEVELS
        && best(one, other, Fragility::changes, this::score) < OF_CHANGES;
  }

  private static Stream<double[]> changes(double[][] states) {
    return IntStream.rangeClosed(0, LAGS)
        .mapToObj(lag -> Dense.vector(states[0].length, t -> states[lag][t] - states[lag + 1][t]));
  }

  private double[] withoutTrend(int node) {
    return own(node, 0).removeFrom(states(node)[0].clone());
  }

  /** Copies at shifts of all lengths, so that some two are a quarter of a turn apart. */
  private static double[][] shifted(double[] states, int length) {
    return IntStream.iterate(1, lag -> lag < states.length / 8, lag -> 2 * lag)
        .mapToObj(lag -> Arrays.copyOfRange(states, lag, lag + length))
        .toArray(double[][]::new);
  }

  /** Whether one gives nearly all of the other, and by the same relation early and late. */
  private boolean inStep(int one, int other) {
    double[] source = withoutTrend(other);
    int length = source.length * 7 / 8;
    double[] target = Arrays.copyOf(withoutTrend(one), length);
    double[] whole = Columns.residuals(shifted(source, length), target);
    double[] halves =
        new Nuisance(shifted(source, length), new int[] {0, length / 2, length})
            .removeFrom(target.clone());
    return kernels.dot(whole, whole)
        < Math.min((1 - IN_STEP) * kernels.dot(target, target), SLIP * kernels.dot(halves, halves));
  }

  private boolean steadyWave(int node) {
    double[] states = withoutTrend(node);
    int half = states.length / 2;
    double[] later = Arrays.copyOfRange(states, states.length - half, states.length);
    double[] left = Columns.residuals(shifted(states, half), later);
    return timeline.seriesCount() == 1
        && kernels.dot(left, left) < (1 - STEADY) * kernels.dot(later, later);
  }

  private boolean wanders(int node) {
    Nuisance trend = own(node, 0);
    double[] next = trend.removeFrom(states(node)[0].clone());
    double[] now = trend.removeFrom(states(node)[1].clone());
    return timeline.length() * (1 - kernels.dot(next, now) / kernels.dot(now, now)) < FORGETTINGS;
  }
}
