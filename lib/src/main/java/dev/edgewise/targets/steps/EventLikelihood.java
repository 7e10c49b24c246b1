package dev.edgewise.targets.steps;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Parameter;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.steps.EventTable.Column;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The likelihood of one target's events, as its predictor moves along one column at a time. For one
 * thread.
 */
public final class EventLikelihood {
  private static final double GREATEST_BASELINE = 1e9;
  private static final int NEWTON_STEPS = 12;
  private static final int CYCLE_ROUNDS = 3;

  /** A gain of log likelihood that is not worth another step. */
  private static final double SETTLED = 1e-3;

  /** The log likelihood near a point: its slope and Fisher's information along a column. */
  public record Quadratic(double slope, double information) {
    public static final Quadratic NOTHING = new Quadratic(0, 0);

    /** The same quadratic seen from zero, if this is its quadratic at some point. */
    public Quadratic atZero(double point) {
      return new Quadratic(slope + information * point, information);
    }

    /** What the quadratic gains over some distance. */
    public double height(double distance) {
      return distance * (slope - information * distance / 2);
    }

    public Quadratic plus(Quadratic other) {
      return new Quadratic(slope + other.slope, information + other.information);
    }
  }

  /**
   * A move that has been worked out but not made. A gain of minus infinity means that it cannot be.
   */
  public record Trial(Column column, double change, double gain, Quadratic quadratic) {}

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

  /** By transition: 1 where there is an outcome. */
  private final byte[] observed;

  // The latest trial: its transitions that have an outcome, and side by side what it makes of them.
  private int count;
  private final int[] triedRows;
  private final double[] triedOutcomes;
  private final double[] triedPredictors;
  private final double[] triedLogs;
  private final double[] triedSlopes;
  private final double[] triedInformation;

  /** Of each cycle. After a change from outside, {@link #reset} must follow. */
  public final double[] effects;

  private final List<Column> cycles;

  /** The least that they add at any transition. */
  private double trough;

  private double baseline;

  /** With no edges, at the baseline that suits that. */
  public EventLikelihood(EventTable table, int target) {
    this.table = table;
    this.target = target;
    scatter = table.model.scatter();
    cycles = List.copyOf(table.cycles.values());
    effects = new double[cycles.size()];
    outcomes = table.outcomes(target);
    predictors = new double[outcomes.length];
    slopes = new double[outcomes.length];
    information = new double[outcomes.length];
    logLikelihoods = new double[outcomes.length];
    observed = new byte[outcomes.length];
    for (int t = 0; t < observed.length; t++) {
      observed[t] = (byte) (Double.isNaN(outcomes[t]) ? 0 : 1);
    }
    triedRows = new int[outcomes.length];
    triedOutcomes = new double[outcomes.length];
    triedPredictors = new double[outcomes.length];
    triedLogs = new double[outcomes.length];
    triedSlopes = new double[outcomes.length];
    triedInformation = new double[outcomes.length];

    reset(table.lonely(outcomes), new int[0], new double[0]);
  }

  /** Starts afresh from a baseline and the coefficients of some sources. */
  public void reset(double other, int[] sources, double[] coefficients) {
    baseline = other;
    double[] shifts =
        Dense.vector(sources.length, n -> coefficients[n] * table.column(sources[n]).shift());
    Arrays.fill(predictors, other + Arrays.stream(shifts).sum());
    for (int n = 0; n < sources.length; n++) {
      if (coefficients[n] != 0) {
        kernels.add(predictors, coefficients[n], table.column(sources[n]).values());
      }
    }
    IntStream.range(0, effects.length)
        .forEach(k -> kernels.add(predictors, effects[k], cycles.get(k).values()));
    trough = trough(table.constant, 0);
    accept(trial(table.constant, 0));
  }

  /** That of the cycles, once some column has moved. */
  private double trough(Column column, double change) {
    double[] sum = new double[cycles.isEmpty() ? 1 : outcomes.length];
    for (int k = 0; k < effects.length; k++) {
      kernels.add(
          sum, effects[k] + (cycles.get(k).equals(column) ? change : 0), cycles.get(k).values());
    }
    return Arrays.stream(sum).min().orElseThrow();
  }

  /** Takes predictors that were worked out elsewhere. */
  public void moveTo(double[] others) {
    System.arraycopy(others, 0, predictors, 0, others.length);
    accept(trial(table.constant, 0));
  }

  public double baseline() {
    return baseline;
  }

  public double deviance() {
    return -2 * kernels.dot(logLikelihoods, table.constant.values());
  }

  /** Along any values, by transition. */
  public Quadratic quadratic(double[] values) {
    return new Quadratic(kernels.dot(values, slopes), kernels.weightedSquares(values, information));
  }

  public Quadratic quadratic(Column column) {
    double[] values = column.values();
    if (column.dense()) {
      return quadratic(values);
    }
    double slope = 0;
    double curvature = 0;
    for (int t : column.rows()) {
      slope += values[t] * slopes[t];
      curvature += values[t] * values[t] * information[t];
    }
    return new Quadratic(slope, curvature);
  }

  /** Only the latest trial can be accepted. */
  public Trial trial(Column column, double change) {
    double moved = baseline - change * column.shift();
    double least = scatter.leastBaseline();
    double lowest = moved + (cycles.contains(column) ? trough(column, change) : trough);
    if (!(lowest >= least && moved <= (least < 0 ? -least : GREATEST_BASELINE))) {
      return new Trial(column, change, Double.NEGATIVE_INFINITY, Quadratic.NOTHING);
    }
    double floor = least < 0 ? Double.NEGATIVE_INFINITY : least;
    double[] values = column.values();
    int found = 0;
    for (int t : column.rows()) {
      double predictor = predictors[t] + change * values[t];
      triedRows[found] = t;
      triedOutcomes[found] = outcomes[t];
      // The floor is for rounding, which could otherwise take a predictor below zero.
      triedPredictors[found] = predictor < floor ? floor : predictor;
      found += observed[t];
    }
    count = found;
    scatter.score(triedOutcomes, triedPredictors, found, triedLogs, triedSlopes, triedInformation);
    double gain = 0;
    double slope = 0;
    double curvature = 0;
    for (int n = 0; n < found; n++) {
      int t = triedRows[n];
      gain += triedLogs[n] - logLikelihoods[t];
      slope += values[t] * triedSlopes[n];
      curvature += values[t] * values[t] * triedInformation[n];
    }
    return new Trial(column, change, gain, new Quadratic(slope, curvature));
  }

  public void accept(Trial trial) {
    baseline -= trial.change * trial.column.shift();
    if (cycles.contains(trial.column)) {
      trough = trough(trial.column, trial.change);
      effects[cycles.indexOf(trial.column)] += trial.change;
    }
    double[] values = trial.column.values();
    if (trial.column.dense()) {
      kernels.add(predictors, trial.change, values);
    } else {
      for (int t : trial.column.rows()) {
        predictors[t] += trial.change * values[t];
      }
    }
    if (count == values.length) {
      System.arraycopy(triedLogs, 0, logLikelihoods, 0, count);
      System.arraycopy(triedSlopes, 0, slopes, 0, count);
      System.arraycopy(triedInformation, 0, information, 0, count);
      return;
    }
    for (int n = 0; n < count; n++) {
      int t = triedRows[n];
      logLikelihoods[t] = triedLogs[n];
      slopes[t] = triedSlopes[n];
      information[t] = triedInformation[n];
    }
  }

  /**
   * Moves a coefficient from where it is to its best value between two bounds, and returns that.
   */
  public double climb(Column column, double from, double lowest, double highest) {
    double at = from;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      Quadratic here = quadratic(column);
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

  /** With the cycles that it follows. */
  public void climbBaseline() {
    for (int round = 0; round < (cycles.isEmpty() ? 1 : CYCLE_ROUNDS); round++) {
      climb(table.constant, baseline, scatter.leastBaseline(), GREATEST_BASELINE);
      for (int k = 0; k < effects.length; k++) {
        climb(cycles.get(k), effects[k], -GREATEST_BASELINE, GREATEST_BASELINE);
      }
    }
  }

  /** Adds the target's own numbers to a draw: its rates, and the effects of the cycles. */
  public void describe(double[] rates, Parameter.Builder out) {
    List<String> names = List.copyOf(table.cycles.keySet());
    IntStream.range(0, rates.length)
        .forEach(k -> out.node(table.model.rateNames().get(k), target, rates[k]));
    IntStream.range(0, effects.length).forEach(k -> out.node(names.get(k), target, effects[k]));
  }

  /** The rows of a network, each at the baseline that suits it best. */
  public static EventLikelihood at(EventTable table, Network network, int target) {
    EventLikelihood row = new EventLikelihood(table, target);
    int[] sources = network.sources(target);
    double[] coefficients =
        Arrays.stream(network.weights(target))
            .map(weight -> table.model.link(Math.max(table.problem.minWeight(), weight)))
            .toArray();
    row.reset(row.baseline, sources, coefficients);
    row.climbBaseline();
    return row;
  }
}
