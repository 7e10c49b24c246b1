package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.SparseFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** The targets of a model with terms. Evidence is a squared standard score. */
final class TermsTargets extends TargetModels {
  private final SeriesKernels kernels = SeriesKernels.create();
  private final Design design;

  TermsTargets(Problem problem) {
    super(problem);
    design = new Design(problem);
  }

  @Override
  public Design design() {
    return design;
  }

  @Override
  Timeline timeline() {
    return design.transitions().timeline();
  }

  @Override
  double inflation() {
    return design.transitions().inflation();
  }

  private double[][] regressors(int target, int[] sources) {
    return Dense.rows(sources, j -> design.regressor(target, j));
  }

  @Override
  Fitted at(Network network, int[] nodes) {
    double[][] residuals = design.residuals(network);
    List<Target> targets = new ArrayList<>();
    for (int i : nodes) {
      double[] response = design.response(i);
      targets.add(
          new Target(
              residuals[i],
              t -> design.transitions().observed(i, t),
              design.observations(i),
              design.freedom(i),
              kernels.dot(residuals[i], residuals[i]),
              kernels.dot(response, response),
              () -> regressors(i, network.sources(i)),
              j -> design.regressor(i, j),
              () -> design.response(i)));
    }
    return new Fitted(
        nodes,
        targets,
        noise -> new ResidualPatterns(design, network, residuals, noise).symptoms());
  }

  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    Network fit =
        SparseFit.search(
                design,
                Network.empty(problem.rows(), problem.columns()),
                Arrays.stream(targets).sorted().toArray())
            .network();
    return target -> {
      int[] candidates = problem.candidates(target);
      Nuisance real = new Nuisance(regressors(target, fit.sources(target)), design.length());
      double[] residuals = real.removeFrom(design.response(target));
      double variance =
          inflation()
              * kernels.dot(residuals, residuals)
              / Math.max(1, design.freedom(target) - real.rank());
      return (place, shift) -> {
        double[] column = real.removeFrom(design.surrogate(target, candidates[place], shift));
        return Math.pow(kernels.dot(column, residuals), 2)
            / (kernels.dot(column, column) * variance);
      };
    };
  }

  @Override
  Map<Symptom, Boolean> rivalsInLayers(Network network, List<LayerFit> fits, double noise) {
    return new ResidualPatterns(
            design, network, fits.stream().map(LayerFit::residuals).toArray(double[][]::new), noise)
        .symptoms();
  }
}
