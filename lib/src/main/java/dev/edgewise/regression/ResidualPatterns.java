package dev.edgewise.regression;

import dev.edgewise.dynamics.LinearInNetwork;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.series.Series;
import dev.edgewise.simd.SeriesKernels;
import dev.edgewise.solver.Solver;
import dev.edgewise.solver.Stepper;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * Score tests for what a fit leaves out. Each rival predicts a pattern f in the residuals r, and
 * scores |f·r| / (‖f‖·rms r), which is at most standard normal when the model is right. The
 * patterns depend only on the state that a transition starts from, never on its noise.
 */
final class ResidualPatterns {
  /** Edges times transitions that are looked at; enough to show any departure that matters. */
  private static final double BUDGET = 1e7;

  /** A finer integrator matters once it explains this share of the residuals' variance... */
  private static final double MATERIAL_SHARE = 0.02;

  /** ...or moves the edges by this mean square, in deviations: 90% intervals then cover 82%. */
  private static final double MATERIAL_SHIFT = 0.5;

  private final Design design;
  private final Problem problem;
  private final Network network;
  private final double noise;
  private final int stride;
  private final int count;

  /** By node, at every {@code stride}-th transition, as are the patterns. */
  private final double[][] residuals;

  ResidualPatterns(Design design, Network network, double[][] residuals, double noise) {
    this.design = design;
    this.network = network;
    this.noise = noise;
    problem = design.problem();
    stride = (int) Math.ceil(design.length() * (1.0 + network.size()) / BUDGET);
    count = (design.length() + stride - 1) / stride;
    this.residuals = Arrays.stream(residuals).map(this::thinned).toArray(double[][]::new);
  }

  private double[] thinned(double[] series) {
    return IntStream.range(0, count).mapToDouble(t -> series[t * stride]).toArray();
  }

  Set<ModelCheck.Symptom> symptoms() {
    double[][][] patterns = patterns();
    double coarse = score(patterns[0]);
    double rival = Arrays.stream(patterns).skip(1).mapToDouble(this::score).max().orElse(0);
    double bar = Math.max(ModelCheck.SIGNIFICANT, coarse);
    if (!problem.directed()) {
      DoubleSummaryStatistics splits = shifts(residuals, -1);
      if (splits.getAverage() > 4
          && splits.getSum() - 2.0 * splits.getCount() > Math.pow(Math.max(bar, rival), 2)) {
        return Set.of(ModelCheck.Symptom.ONE_WAY_EDGES);
      }
    }
    Set<ModelCheck.Symptom> symptoms = EnumSet.noneOf(ModelCheck.Symptom.class);
    if (coarse > ModelCheck.SIGNIFICANT
        && (coarse * coarse > MATERIAL_SHARE * count * problem.rows()
            || stride * shifts(patterns[0], 1).getAverage() > MATERIAL_SHIFT)) {
      symptoms.add(ModelCheck.Symptom.COARSE_SAMPLING);
    }
    if (rival > bar) {
      symptoms.add(ModelCheck.Symptom.WRONG_COUPLING);
    }
    return symptoms;
  }

  /**
   * The squares of how far each edge alone would move to fit a pattern, in its own deviations. The
   * other direction of an undirected edge moves with it (1) or against it (−1).
   */
  private DoubleSummaryStatistics shifts(double[][] pattern, int reverse) {
    SeriesKernels kernels = SeriesKernels.create();
    DoubleSummaryStatistics shifts = new DoubleSummaryStatistics();
    network.forEach(
        (i, j, weight) -> {
          if (problem.directed() || j < i) {
            double[] forth = thinned(design.regressor(i, j));
            double[] back =
                problem.directed() ? new double[count] : thinned(design.regressor(j, i));
            double product =
                kernels.dot(forth, pattern[i]) + reverse * kernels.dot(back, pattern[j]);
            double size = kernels.dot(forth, forth) + kernels.dot(back, back);
            shifts.accept(size > 0 ? product * product / (size * noise * noise) : 0);
          }
        });
    return shifts;
  }

  /** The pattern of a finer integrator, then those of the model's rival couplings. */
  private double[][][] patterns() {
    Solver solver = problem.solver();
    List<DoubleBinaryOperator> rivals = ((LinearInNetwork) solver.dynamics()).rivalCouplings();
    Stepper coarse = Stepper.on(solver, network);
    Stepper fine = Stepper.on(new Solver(solver.dynamics(), Solver.Scheme.RK4, 1), network);
    double[] offsets = design.offsets(network);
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
    return patterns;
  }

  private static double[] advanced(
      Stepper stepper, Solver solver, Series series, int t, double[] offsets) {
    double[] state = series.states()[t].clone();
    double[] velocity = new double[state.length];
    solver.velocity(series, t, velocity);
    stepper.advance(state, velocity, series.drive(t, offsets), series.step(t));
    return state;
  }

  private double score(double[][] pattern) {
    double product = 0;
    double size = 0;

    for (int i = 0; i < pattern.length; i++) {
      double mean = problem.estimatesOffsets() ? Arrays.stream(pattern[i]).average().orElse(0) : 0;
      for (int t = 0; t < pattern[i].length; t++) {
        product += (pattern[i][t] - mean) * residuals[i][t];
        size += (pattern[i][t] - mean) * (pattern[i][t] - mean);
      }
    }
    return size * noise > 0 ? Math.abs(product) / (Math.sqrt(size) * noise) : 0;
  }
}
