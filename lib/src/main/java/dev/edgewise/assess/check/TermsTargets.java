package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Shortlist;
import dev.edgewise.targets.terms.SparseFit;
import dev.edgewise.targets.terms.TargetRows;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/** The targets of a model with terms. Evidence is a squared standard score. */
final class TermsTargets extends TargetModels {
  private final Design design;

  TermsTargets(Design design) {
    super(design.problem(), design.transitions().timeline(), Noise.SHARED);
    this.design = design;
  }

  @Override
  public Design design() {
    return design;
  }

  private Target target(int node, Network network, double[] residuals) {
    TargetRows rows = design.rows(node);
    return Target.ofSquares(rows, residuals, () -> rows.columns(network.sources(node)));
  }

  @Override
  Fits at(Network network, int[] nodes) {
    double[][] residuals = design.residuals(network);
    return new Fits(
        Arrays.stream(nodes).mapToObj(i -> target(i, network, residuals[i])).toList(),
        noise -> new ResidualPatterns(design, network, residuals, noise).symptoms());
  }

  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    Network none = Network.empty(problem.rows(), problem.columns());
    Network fit = SparseFit.search(design, none, Shortlist.union(targets)).network();
    return node -> {
      int[] candidates = problem.candidates(node);
      double[] residuals = design.residuals(node, fit.sources(node), fit.weights(node));
      ToDoubleFunction<double[]> score = beside(target(node, fit, residuals));
      return (place, shift) ->
          score.applyAsDouble(design.surrogate(node, candidates[place], shift));
    };
  }

  @Override
  Map<Symptom, Boolean> rivalsInLayers(Network network, List<LayerFit> fits, double noise) {
    double[][] residuals = Dense.rows(fits.size(), i -> fits.get(i).residuals());
    return new ResidualPatterns(design, network, residuals, noise).symptoms();
  }
}
