package dev.edgewise.targets.terms;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Takes white sensor noise out of the readings y of a sparse linear system. With its innovations e,
 * their covariance S and the sensors' variances R, the steady Kalman filter is
 *
 * <pre>x̂(t) = y(t) − R·S⁻¹·e(t),   e(t) = y(t) − A·x̂(t − 1)</pre>
 *
 * <p>The next reading depends on x̂ through the true edges alone, while on y it depends through
 * every node that helps to guess a source's state. A, R and S are fitted in turns.
 */
public final class SensorFilter {
  private static final int ROUNDS = 16;
  private static final double ASTRAY = 0.3;
  private static final double DAMPING = 0.4;

  /** The most of an innovation that may be the sensor's. */
  private static final double MOST_SHARE = 0.9;

  /** Without this much memory of its own, a node's noise cannot be told from its shocks. */
  private static final double LEAST_MEMORY = 0.3;

  private final Timeline timeline;
  private final double[][] readings;
  private final int nodes;
  private final DMatrixRMaj network;
  private final DMatrixRMaj inverse;
  private final DMatrixRMaj last;
  private final double[] sensors;
  private final double[] variances;
  private final double[][] filtered;
  private final double[][] surprises;

  private SensorFilter(double[][] readings, Timeline timeline) {
    this.readings = readings;
    this.timeline = timeline;
    nodes = readings.length;
    network = new DMatrixRMaj(nodes, nodes);
    inverse = CommonOps_DDRM.identity(nodes);
    last = new DMatrixRMaj(nodes, nodes);
    sensors = new double[nodes];
    variances = new double[nodes];
    filtered = Dense.copy(readings);
    surprises = new double[nodes][timeline.rows()];
  }

  /** From centred readings by node and row, and a fit that has all the true edges among its own. */
  public static double[][] of(
      double[][] readings, Timeline timeline, Network edges, int[] responding) {
    SensorFilter filter = new SensorFilter(readings, timeline);
    Arrays.fill(filter.variances, 1);
    double[][] best = {};
    double least = Double.POSITIVE_INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
      Arrays.stream(responding)
          .forEach(i -> filter.refit(i, Shortlist.union(edges.sources(i), new int[] {i})));
      filter.settleCovariance();
      // The turns need not converge, so the filter that predicts best is kept.
      double deviance = Arrays.stream(filter.variances).map(Math::log).sum();
      if (!(deviance < least + ASTRAY)) {
        break;
      }
      best = deviance < least ? Dense.copy(filter.filtered) : best;
      least = Math.min(least, deviance);
      filter.run();
    }
    return best;
  }

  private double[] column(double[] byRow, int ahead) {
    return Dense.vector(timeline.length(), t -> byRow[timeline.row(t) + ahead]);
  }

  /** If the node's own S⁻¹e helps to predict it, its R is off by as much. */
  private void refit(int node, int[] sources) {
    double[][] columns = new double[sources.length + 1][];
    Arrays.setAll(
        columns, n -> column(n < sources.length ? filtered[sources[n]] : surprises[node], 0));
    Stepwise fit = new Stepwise(columns, column(readings[node], 1), timeline.length());
    IntStream.range(0, columns.length).forEach(fit::enter);
    fit.settle(
        SparseFit.threshold(nodes), columns.length, n -> n == sources.length || sources[n] == node);
    double[] weights = fit.weights();
    IntStream.range(0, sources.length).forEach(n -> network.set(node, sources[n], weights[n]));
    variances[node] = fit.squares() / timeline.length();
    double memory = network.get(node, node);
    double most = MOST_SHARE * Math.min(variances[node], 1 / inverse.get(node, node));
    double moved = sensors[node] - DAMPING * weights[sources.length] / memory;
    sensors[node] = Math.abs(memory) < LEAST_MEMORY ? 0 : Math.max(0, Math.min(most, moved));
  }

  /** Off its diagonal S is A·P·Aᵀ, where P = R − R·S⁻¹·R is what stays unknown of the states. */
  private void settleCovariance() {
    DMatrixRMaj unknown = new DMatrixRMaj(nodes, nodes);
    for (int i = 0; i < nodes; i++) {
      for (int j = 0; j < nodes; j++) {
        unknown.set(i, j, sensors[i] * ((i == j ? 1 : 0) - inverse.get(i, j) * sensors[j]));
      }
    }
    DMatrixRMaj covariance =
        CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(network, unknown, null), network, null);
    CommonOps_DDRM.add(DAMPING, covariance, 1 - DAMPING, last, covariance);
    last.setTo(covariance);
    // Early rounds may give parts that do not fit together.
    for (int attempt = 0; attempt < ROUNDS; attempt++, CommonOps_DDRM.scale(0.8, covariance)) {
      IntStream.range(0, nodes).forEach(i -> covariance.set(i, i, variances[i]));
      if (CommonOps_DDRM.invertSPD(covariance.copy(), inverse)) {
        return;
      }
    }
    CommonOps_DDRM.fill(inverse, Double.NaN);
  }

  private void run() {
    DMatrixRMaj errors = new DMatrixRMaj(nodes, 1);
    DMatrixRMaj state = new DMatrixRMaj(nodes, 1);
    for (int t = 0; t < timeline.length(); t++) {
      int row = timeline.row(t) + 1;
      for (int i = 0; i < nodes; i++) {
        state.set(i, filtered[i][row - 1]);
      }
      CommonOps_DDRM.mult(network, state, errors);
      for (int i = 0; i < nodes; i++) {
        errors.set(i, readings[i][row] - errors.get(i));
      }
      CommonOps_DDRM.mult(inverse, errors, state);
      for (int i = 0; i < nodes; i++) {
        surprises[i][row] = state.get(i);
        filtered[i][row] = readings[i][row] - sensors[i] * state.get(i);
      }
    }
  }
}
