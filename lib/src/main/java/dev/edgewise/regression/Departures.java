package dev.edgewise.regression;

import dev.edgewise.dynamics.LinearInNetwork;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.series.Series;
import dev.edgewise.solver.Solver;
import dev.edgewise.solver.Stepper;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/**
 * Score tests for what a fit leaves out. Each rival predicts a pattern f in the residuals r, and
 * scores |f·r| / (‖f‖·rms r), which is at most standard normal when the model is right. The
 * patterns depend only on the state that a transition starts from, never on its noise.
 */
final class Departures {
  /** Edges times transitions that are looked at; enough to show any departure that matters. */
  private static final double BUDGET = 1e7;

  private Departures() {}

  /** The score of a finer integrator, then those of the model's rival couplings. */
  static double[] scores(Design design, Network network, double[][] residuals) {
    Problem problem = design.problem();
    Solver solver = problem.solver();
    List<DoubleBinaryOperator> rivals = ((LinearInNetwork) solver.dynamics()).rivalCouplings();
    Stepper coarse = Stepper.on(solver, network);
    Stepper fine = Stepper.on(new Solver(solver.dynamics(), Solver.Scheme.RK4, 1), network);
    double[] offsets = design.offsets(network);
    int stride = (int) Math.ceil(design.length() * (1.0 + network.size()) / BUDGET);
    int count = (design.length() + stride - 1) / stride;
    double[][][] patterns = new double[1 + rivals.size()][problem.rows()][count];
    int at = 0;
    for (Series series : problem.data().series()) {
      for (int t = solver.history(); t < series.length() - 1; t++, at++) {
        if (at % stride == 0) {
          int column = at / stride;
          double[] state = series.states()[t];
          double[] rough = advanced(coarse, solver, series, t, offsets);
          double[] smooth = advanced(fine, solver, series, t, offsets);
          for (int i = 0; i < state.length; i++) {
            patterns[0][i][column] = smooth[i] - rough[i];
          }
          network.forEach(
              (i, j, weight) -> {
                for (int r = 0; r < rivals.size(); r++) {
                  patterns[r + 1][i][column] +=
                      weight * rivals.get(r).applyAsDouble(state[i], state[j]);
                }
              });
        }
      }
    }
    return Arrays.stream(patterns)
        .mapToDouble(pattern -> score(pattern, residuals, stride, problem.estimatesOffsets()))
        .toArray();
  }

  private static double[] advanced(
      Stepper stepper, Solver solver, Series series, int t, double[] offsets) {
    double[] state = series.states()[t].clone();
    double[] velocity = new double[state.length];
    solver.velocity(series, t, velocity);
    stepper.advance(state, velocity, series.drive(t, offsets), series.step(t));
    return state;
  }

  private static double score(
      double[][] pattern, double[][] residuals, int stride, boolean centred) {
    double product = 0;
    double size = 0;
    double noise = 0;
    for (int i = 0; i < pattern.length; i++) {
      double mean = centred ? Arrays.stream(pattern[i]).average().orElse(0) : 0;
      for (int t = 0; t < pattern[i].length; t++) {
        double residual = residuals[i][t * stride];
        product += (pattern[i][t] - mean) * residual;
        size += (pattern[i][t] - mean) * (pattern[i][t] - mean);
        noise += residual * residual / pattern.length / pattern[i].length;
      }
    }
    return size * noise > 0 ? Math.abs(product) / Math.sqrt(size * noise) : 0;
  }
}
