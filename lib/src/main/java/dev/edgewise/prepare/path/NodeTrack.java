package dev.edgewise.prepare.path;

import dev.edgewise.data.transition.RowFilter;
import dev.edgewise.numerics.Dense;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.Erfc;

/**
 * One node's motion, linearised about a reference path, with its Kalman filter. The state s is the
 * node's distance from the reference's prediction, and under inertia also that of its velocity. For
 * each row t of the recording:
 *
 * <pre>
 * sₜ = flowₜ·(sₜ₋₁ − correctionₜ₋₁) + w,   var w = process·shapeₜ + inheritedₜ·inheritedₜᵀ
 * errorₜ = sₜ[0] + v,                      var v = measurement
 * </pre>
 *
 * <p>Nothing is known of the state at the start of a series. First-order models leave every second
 * entry at zero.
 */
final class NodeTrack {
  /** An unknown state has this many times the variance of a step. */
  private static final double VAGUE = 1e6;

  /**
   * A zero counts as no more surprising than this many deviations, and is passed over if it tells
   * less than this share of a reading.
   */
  private static final double DEEPEST = 5;

  private static final double UNINFORMATIVE = 0.01;

  final int order;
  final BitSet starts;

  /** The rows at which the experimenter put the state where it is. */
  final BitSet held;

  /** Four entries a row, row-major. */
  final double[] flow;

  /** Three entries a row: 00, 01 and 11. */
  final double[] shape;

  // Two entries a row.
  final double[] inherited;
  final double[] correction;

  /** The reference's prediction, and the reading less that; NaN where there is no reading. */
  final double[] predicted;

  final double[] error;

  // What the filter leaves at each row: the predicted s[0] with its covariances 00 and 01, the
  // gain, and the innovation with its variance, which is infinite where the reading is not used.
  final double[] mean;
  final double[] covariance;
  final double[] gain;
  final double[] innovation;
  final double[] variance;

  /**
   * Where a reading is only known to be below a limit: that limit less the prediction; else NaN.
   */
  final double[] ceiling;

  /** The variance of each reading that comes of counting, besides the noise of its node. */
  final double[] counting;

  /** The rows whose readings only say where the state is, and so test no prediction. */
  final BitSet anchors = new BitSet();

  private final double usualStep;
  private NodeNoise noise;
  private double first;
  private double second;
  private double p00;
  private double p01;
  private double p11;
  private int unknown;

  NodeTrack(int order, int rows, BitSet starts, BitSet held, double usualStep, NodeNoise noise) {
    this.held = held;
    this.order = order;
    this.starts = starts;
    this.usualStep = usualStep;
    this.noise = noise;
    flow = new double[4 * rows];
    shape = new double[3 * rows];
    inherited = new double[2 * rows];
    correction = new double[2 * rows];
    predicted = new double[rows];
    error = new double[rows];
    ceiling = Dense.vector(rows, row -> Double.NaN);
    counting = new double[rows];
    mean = new double[rows];
    covariance = new double[2 * rows];
    gain = new double[2 * rows];
    innovation = new double[rows];
    variance = new double[rows];
  }

  int rows() {
    return error.length;
  }

  NodeNoise noise() {
    return noise;
  }

  /** The variance of one usual step and its reading. */
  double stepVariance() {
    return noise.process() * Math.pow(usualStep, 2.0 * order - 1) + noise.measurement();
  }

  double vague() {
    return VAGUE * stepVariance();
  }

  /** The variance of s[0] after the last row. */
  double doubt() {
    return p00;
  }

  /** Whether some reading before the next row to be filtered has said where the state is. */
  boolean begun(int row) {
    return !starts.get(row) && unknown == 0;
  }

  /** Whether a row's reading tests a prediction. */
  boolean counts(int row) {
    return variance[row] < Double.POSITIVE_INFINITY && !anchors.get(row);
  }

  /** The harmonic mean of the variances of the rows that count. */
  double usualVariance() {
    IntStream counted = IntStream.range(0, rows()).filter(this::counts);
    return 1 / counted.mapToDouble(row -> 1 / variance[row]).average().orElse(Double.NaN);
  }

  /** Filters all rows again, under another belief about the noise. */
  void refilter(NodeNoise other) {
    noise = other;
    for (int row = 0; row < rows(); row++) {
      take(row);
    }
  }

  /** Filters the next row, and moves the reference to the result. */
  void follow(int row) {
    take(row);
    correction[2 * row] = first;
    correction[2 * row + 1] = second;
  }

  private void take(int row) {
    if (starts.get(row)) {
      first = 0;
      second = 0;
      p00 = vague();
      p01 = 0;
      p11 = order == 1 ? 0 : p00 / (usualStep * usualStep);
      unknown = order;
    } else {
      predict(row);
    }
    mean[row] = first;
    covariance[2 * row] = p00;
    covariance[2 * row + 1] = p01;
    boolean used = !Double.isNaN(error[row]) && !noise.outliers().get(row);
    double sensor = noise.measurement() + counting[row];
    innovation[row] = used ? error[row] - first : 0;
    if (!Double.isNaN(ceiling[row]) && unknown == 0) {
      // The reading that has the slope and the curvature of the chance of being below the limit.
      double deviation = Math.sqrt(p00 + sensor);
      double score = Math.max(-DEEPEST, (ceiling[row] - first) / deviation);
      double hazard = Math.exp(-score * score / 2) / Math.sqrt(2 * Math.PI) / below(score);
      double share = hazard * (hazard + score);
      used = share > UNINFORMATIVE;
      innovation[row] = used ? -deviation * hazard / share : 0;
      sensor += used ? deviation * deviation * (1 / share - 1) : 0;
    }
    variance[row] = used ? p00 + sensor : Double.POSITIVE_INFINITY;
    gain[2 * row] = p00 / variance[row];
    gain[2 * row + 1] = p01 / variance[row];
    if (anchors.get(row) != (used && unknown > 0)) {
      anchors.flip(row);
    }
    if (used) {
      unknown = Math.max(0, unknown - 1);
      first += gain[2 * row] * innovation[row];
      second += gain[2 * row + 1] * innovation[row];
      p11 = Math.max(0, p11 - gain[2 * row + 1] * p01);
      p01 = gain[2 * row + 1] * sensor;
      p00 = gain[2 * row] * sensor;
    }
  }

  private static double below(double score) {
    return Erfc.value(-score / Math.sqrt(2)) / 2;
  }

  private void predict(int row) {
    double a = flow[4 * row];
    double b = flow[4 * row + 1];
    double c = flow[4 * row + 2];
    double d = flow[4 * row + 3];
    double x = first - correction[2 * row - 2];
    double v = second - correction[2 * row - 1];
    first = a * x + b * v;
    second = c * x + d * v;
    double top = a * p00 + b * p01;
    double side = a * p01 + b * p11;
    double e0 = inherited[2 * row];
    double e1 = inherited[2 * row + 1];
    p11 =
        c * (c * p00 + 2 * d * p01) + d * d * p11 + noise.process() * shape[3 * row + 2] + e1 * e1;
    p01 = c * top + d * side + noise.process() * shape[3 * row + 1] + e0 * e1;
    p00 = a * top + b * side + noise.process() * shape[3 * row] + e0 * e0;
    if (noise.jumps().get(row) || held.get(row)) {
      p00 += vague();
      unknown = Math.max(1, unknown);
    }
  }

  /**
   * The log density of each reading given the earlier ones, less a constant; NaN if it does not
   * count.
   */
  double[] logDensities() {
    return Dense.vector(rows(), this::logDensity);
  }

  private double logDensity(int row) {
    if (!Double.isNaN(ceiling[row])) {
      double deviation = Math.sqrt(covariance[2 * row] + noise.measurement() + counting[row]);
      return Math.log(below(Math.max(-DEEPEST, (ceiling[row] - mean[row]) / deviation)));
    }
    return counts(row)
        ? -(Math.log(variance[row]) + innovation[row] * innovation[row] / variance[row]) / 2
        : Double.NaN;
  }

  /** The filter as it acts on a force, with errors scaled to the deviation {@code scale}. */
  RowFilter rowFilter(int[] points, double[] input, double scale) {
    double[] carry = new double[order * order * (points.length - 1)];
    double[] gains = new double[points.length - 1];
    int t = 0;
    for (int row = starts.nextClearBit(0); row < rows(); row = starts.nextClearBit(row + 1), t++) {
      gains[t] = counts(row) ? scale / Math.sqrt(variance[row]) : 0;
      for (int k = 0; k < order && !starts.get(row - 1); k++) {
        double kept =
            flow[4 * row + 2 * k] * (1 - gain[2 * row - 2])
                - flow[4 * row + 2 * k + 1] * gain[2 * row - 1];
        carry[order * (order * t + k)] = kept;
        if (order == 2) {
          carry[4 * t + 2 * k + 1] = flow[4 * row + 2 * k + 1];
        }
      }
    }
    return new RowFilter(order, points, input, carry, gains);
  }

  /** The innovations in the same scale, one for each transition. */
  double[] scaledInnovations(double scale) {
    return IntStream.range(0, rows())
        .filter(row -> !starts.get(row))
        .mapToDouble(row -> counts(row) ? scale * innovation[row] / Math.sqrt(variance[row]) : 0)
        .toArray();
  }
}
