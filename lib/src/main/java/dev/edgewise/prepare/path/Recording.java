package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A problem's readings as one list of rows, series after series, with the scales that a filter
 * needs.
 */
final class Recording {
  /** A reading this many times the central range away from the median is a code, such as −999. */
  private static final double ABSURD = 10;

  /** The least noise, as a share of a typical change: below it all is rounding. */
  private static final double FLOOR = 1e-6;

  /** The variance of an angle that could be anything, as far as its sine can tell. */
  private static final double ANY_ANGLE = 2;

  final Problem problem;
  final Timeline timeline;
  final Surroundings surroundings;

  /** The nodes that are inputs, whose readings are never wild. */
  final BitSet inputs;

  final int order;
  final int rows;
  final BitSet starts = new BitSet();

  /** The length of each transition, and their median. */
  final double[] steps;

  final double usualStep;

  /** By node and row; NaN where a reading is missing or absurd. */
  final double[][] readings;

  final Zeros zeros;

  /**
   * By node: the variance of the logarithm of a count is exp(this − state). Minus infinity where
   * nothing was counted.
   */
  final double[] counted;

  /** By node, the rows in which the experimenter held it. */
  final BitSet[] held;

  /** By node, the rows whose readings are absurd. */
  final BitSet[] absurd;

  /**
   * Each node's mean state, its median velocity, its mean square change in a step, and its
   * variance.
   */
  final double[] means;

  final double[] velocities;

  final double[] changes;
  final double[] variances;
  private final double[] roughness;

  Recording(
      Problem problem,
      boolean screened,
      Surroundings surroundings,
      BitSet inputs,
      CountNoise counting) {
    this.surroundings = surroundings;
    this.inputs = inputs;
    this.problem = problem;
    Dataset data = problem.data();
    timeline = new Timeline(data.series(), 0);
    order = 1 + problem.solver().history();
    rows = timeline.rows();
    IntStream.range(0, timeline.seriesCount()).forEach(s -> starts.set(firstRow(s)));
    steps = Series.steps(data.series());
    usualStep = Quantiles.median(steps);
    int nodes = data.rows();
    readings = Dense.rows(nodes, data::column);
    zeros = new Zeros(readings, timeline);
    held = IntStream.range(0, nodes).mapToObj(data::held).toArray(BitSet[]::new);
    counted = Dense.vector(nodes, i -> counting.level(i, zeros.limit(i)));
    boolean coded = screened && !zeros.any() && !problem.dynamics().periodic();
    absurd = new BitSet[nodes];
    Arrays.setAll(
        absurd,
        i ->
            coded && held[i].isEmpty() && !inputs.get(i)
                ? removeAbsurd(readings[i])
                : new BitSet());
    means = Arrays.stream(readings).mapToDouble(Dataset::mean).toArray();
    velocities = new double[nodes];
    changes = new double[nodes];
    roughness = new double[nodes];
    variances = new double[nodes];
    for (int i = 0; i < nodes; i++) {
      double[] values = readings[i];
      BitSet unfree = held[i];
      double[] moves =
          IntStream.range(0, rows)
              .filter(row -> !starts.get(row))
              .mapToDouble(row -> unfree.get(row) ? Double.NaN : values[row] - values[row - 1])
              .toArray();
      double velocity = Quantiles.median(Dense.vector(moves.length, t -> moves[t] / steps[t]));
      velocities[i] = Double.isNaN(velocity) ? 0 : velocity;
      variances[i] =
          problem.dynamics().periodic() ? ANY_ANGLE : Math.pow(Dataset.deviation(values), 2);
      changes[i] = positive(Math.pow(Quantiles.robustDeviation(moves, 0), 2), variances[i]);
      roughness[i] =
          positive(
              Math.pow(Quantiles.robustDeviation(moves, Quantiles.median(moves)), 2), changes[i]);
    }
  }

  private static double positive(double value, double otherwise) {
    return value > FLOOR * FLOOR * otherwise ? value : otherwise;
  }

  private static BitSet removeAbsurd(double[] values) {
    double median = Quantiles.median(values);
    double range = Quantiles.of(values, 0.9) - Quantiles.of(values, 0.1);
    BitSet absurd = new BitSet();
    IntStream.range(0, values.length)
        .filter(row -> range > 0 && Math.abs(values[row] - median) > ABSURD * range)
        .forEach(absurd::set);
    // Values that far out are real if the series also passes through those in between.
    if (Arrays.stream(values).filter(x -> Math.abs(x - median) > ABSURD / 3 * range).count()
        > 1.5 * absurd.cardinality() + 1) {
      absurd.clear();
    }
    absurd.stream().forEach(row -> values[row] = Double.NaN);
    return absurd;
  }

  int nodes() {
    return readings.length;
  }

  int firstRow(int series) {
    return timeline.seriesStart(series) + series;
  }

  /** The number of a row's readings that the user's table lacks. */
  int missing(int row) {
    IntPredicate lacking =
        i -> Double.isNaN(readings[i][row]) && !absurd[i].get(row) && !zeros.zeros[i].get(row);
    return Indices.where(nodes(), lacking).length;
  }

  /** A node's track, before it is filtered. */
  NodeTrack track(int node, NodeNoise noise) {
    return new NodeTrack(order, rows, starts, held[node], usualStep, noise);
  }

  /** A reading less its prediction; of angles, the shorter way round. */
  double difference(double reading, double prediction) {
    double difference = reading - prediction;
    return Math.abs(difference) > Math.PI && problem.dynamics().periodic()
        ? Math.IEEEremainder(difference, 2 * Math.PI)
        : difference;
  }

  /** The process noise that would give a usual step this variance. */
  double process(double stepVariance) {
    return stepVariance / Math.pow(usualStep, 2.0 * order - 1);
  }

  /** A first guess, which puts all of a node's irregularity down to the process. */
  NodeNoise firstNoise(int node) {
    return new NodeNoise(process(roughness[node]), 0, new BitSet(), new BitSet());
  }

  NodeNoise leastNoise() {
    double least = FLOOR * FLOOR * Quantiles.median(changes);
    return new NodeNoise(process(least), least, new BitSet(), new BitSet());
  }

  /** Words by which a user can find a row. */
  String place(int row) {
    int series = starts.get(0, row + 1).cardinality() - 1;
    return problem.data().series().get(series).place(row - firstRow(series));
  }
}
