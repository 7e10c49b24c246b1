package dev.edgewise.events;

import dev.edgewise.events.EventTable.Column;
import dev.edgewise.graph.Network;
import dev.edgewise.likelihood.Scatter;
import dev.edgewise.simd.SeriesKernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The likelihood of one target's events, as its predictor moves along one column at a time. For one
 * thread.
 */
public final class EventRow {
  private static final double GREATEST_BASELINE = 1e9;
  private static final int NEWTON_STEPS = 12;

  /** A gain of log likelihood that is not worth another step. */
  private static final double SETTLED = 1e-3;

  /** The log likelihood near a point: its slope and Fisher's information along a column. */
  public record Tangent(double slope, double information) {
    public static final Tangent NOTHING = new Tangent(0, 0);

    /** The same quadratic seen from zero, if this is its tangent at some point. */
    public Tangent atZero(double point) {
      return new Tangent(slope + information * point, information);
    }

    /** What the quadratic gains over some distance. */
    public double height(double distance) {
      return distance * (slope - information * distance / 2);
    }

    public Tangent plus(Tangent other) {
      return new Tangent(slope + other.slope, information + other.information);
    }
  }

  /**
   * A move that has been worked out but not made. A gain of minus infinity means that it cannot be.
   */
  public record Trial(Column column, double change, double gain, Tangent tangent) {}

  public final int target;

  // By transition. The last three are zero where the outcome is NaN.
  public final double[] outcomes;
  public final double[] predictors;
  public final double[] slopes;
  public final double[] information;
  private final double[] logLikelihoods;

  private final EventTable table;
  private final Scatter scatter;
  private final SeriesKernels kernels = SeriesKernels.create();
  private final double[] derivatives = new double[2];
  private final double[][] tried;
  private double baseline;

  /** With no edges, at the baseline that suits that. */
  public EventRow(EventTable table, int target) {
    this.table = table;
    this.target = target;
    scatter = table.model.scatter();
    outcomes = table.outcomes(target);
    predictors = new double[outcomes.length];
    slopes = new double[outcomes.length];
    information = new double[outcomes.length];
    logLikelihoods = new double[outcomes.length];
    tried = new double[3][outcomes.length];
    reset(table.lonely(outcomes), new int[0], new double[0]);
  }

  /** Starts afresh from a baseline and the coefficients of some sources. */
  public void reset(double other, int[] sources, double[] coefficients) {
    baseline = other;
    Arrays.fill(
        predictors,
        other
            + IntStream.range(0, sources.length)
                .mapToDouble(n -> coefficients[n] * table.column(sources[n]).shift())
                .sum());
    for (int n = 0; n < sources.length; n++) {
      if (coefficients[n] != 0) {
        kernels.add(predictors, coefficients[n], table.column(sources[n]).values());
      }
    }
    accept(trial(table.constant, 0));
  }

  public double baseline() {
    return baseline;
  }

  public double deviance() {
    return -2 * kernels.dot(logLikelihoods, table.constant.values());
  }

  public Tangent tangent(Column column) {
    double[] values = column.values();
    if (4 * column.rows().length > values.length) {
      return new Tangent(kernels.dot(values, slopes), kernels.weightedSquares(values, information));
    }
    double slope = 0;
    double curvature = 0;
    for (int t : column.rows()) {
      slope += values[t] * slopes[t];
      curvature += values[t] * values[t] * information[t];
    }
    return new Tangent(slope, curvature);
  }

  /** Only the latest trial can be accepted. */
  public Trial trial(Column column, double change) {
    double moved = baseline - change * column.shift();
    double least = scatter.leastBaseline();
    if (!(moved >= least && moved <= (least < 0 ? -least : GREATEST_BASELINE))) {
      return new Trial(column, change, Double.NEGATIVE_INFINITY, Tangent.NOTHING);
    }
    double floor = least < 0 ? Double.NEGATIVE_INFINITY : least;
    double[] values = column.values();
    double gain = 0;
    double slope = 0;
    double curvature = 0;
    for (int t : column.rows()) {
      if (!Double.isNaN(outcomes[t])) {
        // The floor is for rounding, which could otherwise take a predictor below zero.
        tried[0][t] =
            scatter.logLikelihood(
                outcomes[t], Math.max(floor, predictors[t] + change * values[t]), derivatives);
        tried[1][t] = derivatives[0];
        tried[2][t] = derivatives[1];
        gain += tried[0][t] - logLikelihoods[t];
        slope += values[t] * derivatives[0];
        curvature += values[t] * values[t] * derivatives[1];
      }
    }
    return new Trial(column, change, gain, new Tangent(slope, curvature));
  }

  public void accept(Trial trial) {
    baseline -= trial.change * trial.column.shift();
    double[] values = trial.column.values();
    for (int t : trial.column.rows()) {
      predictors[t] += trial.change * values[t];
      logLikelihoods[t] = tried[0][t];
      slopes[t] = tried[1][t];
      information[t] = tried[2][t];
    }
  }

  /**
   * Moves a coefficient from where it is to its best value between two bounds, and returns that.
   */
  public double climb(Column column, double from, double lowest, double highest) {
    double at = from;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      Tangent here = tangent(column);
      double change =
          here.information > 0
              ? Math.max(lowest, Math.min(highest, at + here.slope / here.information)) - at
              : 0;
      Trial trial = null;
      for (; change * here.slope > SETTLED && (trial == null || !(trial.gain > 0)); change /= 3) {
        trial = trial(column, change);
      }
      if (trial == null || !(trial.gain > 0)) {
        break;
      }
      accept(trial);
      at += trial.change;
    }
    return at;
  }

  public void climbBaseline() {
    climb(table.constant, baseline, scatter.leastBaseline(), GREATEST_BASELINE);
  }

  /** The rows of a network, each at the baseline that suits it best. */
  public static EventRow at(EventTable table, Network network, int target) {
    EventRow row = new EventRow(table, target);
    int[] sources = network.sources(target);
    row.reset(
        row.baseline,
        sources,
        Arrays.stream(sources)
            .mapToDouble(
                j -> table.model.link(Math.max(table.problem.minWeight(), network.get(target, j))))
            .toArray());
    row.climbBaseline();
    return row;
  }
}
