package dev.edgewise.regression;

import dev.edgewise.InputException;
import dev.edgewise.dynamics.LinearInNetwork;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.series.Series;
import dev.edgewise.simd.SeriesKernels;
import dev.edgewise.solver.Solver;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One Euler step as a regression, for each node i over all L transitions:
 *
 * <pre>yᵢ = Σⱼ aᵢⱼ·gᵢⱼ + ωᵢ·unit + noise</pre>
 *
 * <p>The N² regressors gᵢⱼ are kept as their factors, in O(NL) memory. Known offsets are taken out
 * of y. Unknown ones are projected out: every y and g is made orthogonal to {@code unit}, which
 * integrates them out under a flat prior. An instance serves one thread.
 */
public final class Design {
  private final SeriesKernels kernels = SeriesKernels.create();
  private final Problem problem;
  private final boolean antisymmetric;
  private final boolean centred;
  private final int length;

  /** Indexed by factor (u₁, w₁, u₂, w₂), node and transition. */
  private final double[][][] factors;

  private final double[][] response;
  private final double[] unit;
  private final double unitNorm;
  private final double[] zero;

  public Design(Problem problem) {
    this.problem = problem;
    LinearInNetwork dynamics = (LinearInNetwork) problem.dynamics();
    antisymmetric = dynamics.antisymmetric();
    centred = problem.estimatesOffsets();
    length = problem.dimensions().transitions();
    int nodes = problem.rows();
    factors = new double[4][nodes][length];
    response = new double[nodes][length];
    unit = new double[length];
    zero = new double[length];
    double[] velocity = new double[nodes];
    double[] noDrive = new double[nodes];
    double[] parts = new double[4];
    Solver euler = Solver.euler(dynamics);
    int at = 0;
    for (Series series : problem.data().series()) {
      for (int t = euler.history(); t < series.length() - 1; t++, at++) {
        double dt = series.step(t);
        euler.velocity(series, t, velocity);
        unit[at] = euler.history() == 0 ? dt / dynamics.friction() : dt * dt / dynamics.inertia();
        double[] drive = series.drive(t, noDrive);
        for (int i = 0; i < nodes; i++) {
          double state = series.states()[t][i];
          response[i][at] =
              series.states()[t + 1][i]
                  - state
                  - velocity[i] * (dt - unit[at] * dynamics.friction())
                  - unit[at] * drive[i];
          dynamics.factors(state, parts);
          for (int f = 0; f < 4; f++) {
            factors[f][i][at] = f % 2 == 0 ? unit[at] * parts[f] : parts[f];
          }
        }
      }
    }
    unitNorm = kernels.dot(unit, unit);
  }

  /** Why a problem is not such a regression, or null if it is. */
  public static @Nullable String obstacle(Solver solver) {
    if (!(solver.dynamics() instanceof LinearInNetwork)) {
      return "the " + solver.dynamics().name() + " model is not linear in the network";
    }
    return solver.singleEulerStep()
        ? null
        : "with RK4 or substeps a transition is not linear in the network";
  }

  /** Refuses a method for a problem that is not such a regression. */
  public static void require(Solver solver, String method) {
    String obstacle = obstacle(solver);
    if (obstacle != null) {
      throw new InputException(
          "The method " + method + " does not apply: " + obstacle + ". Use neural or mala");
    }
  }

  public Problem problem() {
    return problem;
  }

  public int length() {
    return length;
  }

  /** Independent observations per node. */
  public int freedom() {
    return centred ? length - 1 : length;
  }

  public boolean antisymmetric() {
    return antisymmetric;
  }

  /** A copy of yᵢ. */
  public double[] response(int target) {
    return centre(response[target].clone());
  }

  /** A new array that holds gᵢⱼ. */
  public double[] regressor(int target, int source) {
    double[] column = new double[length];
    add(column, 1, target, source);
    double raw = kernels.dot(column, column);
    centre(column);
    // What is left of a constant or cancelled regressor is rounding error, not information.
    if (kernels.dot(column, column) <= 1e-24 * Math.max(raw, unitNorm)) {
      Arrays.fill(column, 0);
    }
    return column;
  }

  /** Adds scale·gᵢⱼ to a series, which must be {@link #centre}d afterwards. */
  public void add(double[] series, double scale, int target, int source) {
    kernels.add(
        series,
        scale,
        factors[0][target],
        factors[1][source],
        factors[2][target],
        factors[3][source]);
  }

  /** gᵢⱼ·(series − other), for centred series; {@code other} may be null. */
  public double project(double[] series, double @Nullable [] other, int target, int source) {
    return kernels.project(
        series,
        other == null ? zero : other,
        factors[0][target],
        factors[1][source],
        factors[2][target],
        factors[3][source]);
  }

  /** Projects the unknown offset out of a series, in place. */
  public double[] centre(double[] series) {
    if (centred) {
      kernels.add(series, -kernels.dot(series, unit) / unitNorm, unit);
    }
    return series;
  }

  /** yᵢ − Σⱼ aᵢⱼ·gᵢⱼ for every node. */
  public double[][] residuals(Network network) {
    return Arrays.stream(uncentredResiduals(network)).map(this::centre).toArray(double[][]::new);
  }

  /** The least-squares offsets, given a network. */
  public double[] offsets(Network network) {
    return Arrays.stream(uncentredResiduals(network))
        .mapToDouble(residual -> kernels.dot(residual, unit) / unitNorm)
        .toArray();
  }

  private double[][] uncentredResiduals(Network network) {
    double[][] residuals = Arrays.stream(response).map(double[]::clone).toArray(double[][]::new);
    network.forEach((i, j, weight) -> add(residuals[i], -weight, i, j));
    return residuals;
  }

  /** The sources that may act on a target. */
  public int[] sources(int target) {
    return IntStream.range(0, problem.columns()).filter(j -> problem.allows(target, j)).toArray();
  }
}
