package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.NodeRates;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.model.Scaling;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * Score tests for what a fit leaves out. Each rival predicts a pattern f in the residuals r, and
 * scores |f·r| / (‖f‖·rms r), which is at most standard normal when the model is right. The
 * patterns depend only on the state that a transition starts from, never on its noise.
 */
final class ResidualPatterns {

  /**
   * The share of the residuals' squares that a bend must explain, since a reconstructed path leaves
   * slight ones.
   */
  private static final double LEAST_BEND = 0.005;

  private final Design design;
  private final Problem problem;
  private final Network network;
  private final double noise;

  private final double[][] residuals;

  ResidualPatterns(Design design, Network network, double[][] residuals, double noise) {
    this.design = design;
    this.network = network;
    this.noise = noise * Math.sqrt(design.transitions().inflation());
    problem = design.problem();
    this.residuals = residuals;
  }

  /** The other couplings that are looked for. */
  private List<Terms.Feature> rivals() {
    Factor x = Factor.STATE;
    return problem.dynamics().periodic()
        ? FourierCoupling.basis(1).subList(1, 4)
        : List.of(
            new Terms.Feature("square", Factor.ONE, x.times(x)),
            new Terms.Feature("product", x, x),
            new Terms.Feature("saturation", Factor.ONE, x.tanh().minus(x)));
  }

  /**
   * The score of the square or the cube of the sources' factors, less what the edges could take up
   * of it.
   */
  private double bend() {
    List<double[][]> patterns = List.of(bent(2), bent(3));
    for (int i = 0; i < problem.rows(); i++) {
      int target = i;
      Nuisance edges =
          new Nuisance(
              Dense.rows(network.sources(i), j -> design.regressor(target, j)), design.length());
      patterns.forEach(pattern -> edges.removeFrom(pattern[target]));
    }
    return patterns.stream().mapToDouble(this::score).max().orElse(0);
  }

  private double[][] bent(int power) {
    List<Terms.Product> products =
        problem.family().terms().coupling().stream()
            .flatMap(feature -> feature.products().stream())
            .map(product -> new Terms.Product(product.target(), product.source().power(power)))
            .toList();
    return design.pattern(new Terms.Feature("bend", products), network);
  }

  Map<Symptom, Boolean> symptoms() {
    double[][] finer = problem.solver().singleEulerStep() ? finerIntegrator() : new double[0][];
    double coarse = score(finer);
    double rival =
        rivals().stream()
            .mapToDouble(feature -> score(design.pattern(feature, network)))
            .max()
            .orElse(0);
    double bar = Math.max(Thresholds.SIGNIFICANT, coarse);
    Map<Symptom, Boolean> found = new EnumMap<>(Symptom.class);
    if (!problem.directed()) {
      DoubleSummaryStatistics splits = shifts(residuals, -1);
      found.put(
          Symptom.ONE_WAY_EDGES,
          splits.getAverage() > 4
              && splits.getSum() - 2.0 * splits.getCount() > Math.pow(Math.max(bar, rival), 2));
    }
    // Edges that act one way would leave the other patterns too.
    if (!found.containsValue(true)) {
      found.put(Symptom.WRONG_COUPLING, rival > bar);
      if (rival <= bar
          && Scaling.of(problem.dynamics()) == Scaling.FIXED
          && !problem.dynamics().periodic()) {
        found.put(
            Symptom.BENT_COUPLING,
            bend() > Math.max(bar, Math.sqrt(LEAST_BEND * design.length() * problem.rows())));
      }
      if (finer.length > 0) {
        found.put(
            Symptom.COARSE_SAMPLING,
            coarse > Thresholds.SIGNIFICANT
                && (coarse * coarse > Thresholds.COARSE_SHARE * design.length() * problem.rows()
                    || shifts(finer, 1).getAverage() > Thresholds.COARSE_SHIFT));
      }
    }
    return found;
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
            double[] forth = design.regressor(i, j);
            double[] back = problem.directed() ? new double[forth.length] : design.regressor(j, i);
            double product =
                kernels.dot(forth, pattern[i]) + reverse * kernels.dot(back, pattern[j]);
            double size = kernels.dot(forth, forth) + kernels.dot(back, back);
            shifts.accept(size > 0 ? product * product / (size * noise * noise) : 0);
          }
        });
    return shifts;
  }

  /** What RK4 would add to each single Euler step. */
  private double[][] finerIntegrator() {
    Solver solver = problem.solver();
    Dynamics dynamics = solver.dynamics();
    Stepper[] steppers = {
      Stepper.on(solver, network), Stepper.on(new Solver(dynamics, Solver.Scheme.RK4, 1), network)
    };
    NodeRates rates = design.rates(network);
    Transitions transitions = design.transitions();
    double[][] forces = new double[problem.rows()][design.length()];
    double[] velocity = new double[problem.rows()];
    for (int s = 0; s < problem.data().series().size(); s++) {
      Series series = problem.data().series().get(s);
      for (int t = solver.history(); t < series.length() - 1; t++) {
        int at = transitions.timeline().seriesStart(s + 1) - (series.length() - 1 - t);
        double step = series.step(t);
        double asForce =
            transitions.weights()[at]
                * (solver.history() == 0
                    ? dynamics.friction() / step
                    : dynamics.inertia() / (step * step));
        for (Stepper stepper : steppers) {
          double[] state = series.states()[t].clone();
          stepper.launch(series, t, rates.at(at), velocity);
          stepper.advance(state, velocity, series.drive(t, rates.at(at)), step);
          for (int i = 0; i < state.length; i++) {
            forces[i][at] = asForce * state[i] - forces[i][at];
          }
        }
      }
    }
    return design.centred(forces);
  }

  private double score(double[][] pattern) {
    double product =
        Dense.sum(pattern.length, i -> SeriesKernels.create().dot(pattern[i], residuals[i]));
    double size = Dense.sum(pattern.length, i -> Columns.squares(pattern[i]));
    return size * noise > 0 ? Math.abs(product) / (Math.sqrt(size) * noise) : 0;
  }
}
