package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.formula.FormChecks;
import dev.edgewise.targets.formula.Linearisation;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * The targets of typed equations, or of a model that has only a force. Of several recorded states,
 * it looks at the first that the network acts on.
 */
final class FormulaTargets extends TargetModels {
  private final Linearisation fit;

  /** Where that state's entries start in a series. */
  private final int first;

  FormulaTargets(Problem problem, Linearisation fit) {
    super(problem, fit.timeline, Noise.OWN);
    this.fit = fit;
    first = fit.firstEntry();
  }

  @Override
  public Map<String, String> objections() {
    return FormChecks.of(fit);
  }

  private Target target(int node, Network network) {
    Nuisance own = fit.own(node);
    UnaryOperator<double[]> seen =
        series -> Arrays.copyOfRange(own.removeFrom(series), first, first + timeline.length());
    IntFunction<double[]> regressor = j -> seen.apply(fit.ofWeight(node, j));
    double[] response = seen.apply(fit.response(node));
    int[] sources = network.sources(node);
    IntPredicate observed = t -> fit.observed(node, first + t);
    return Target.ofSquares(
        node,
        Columns.less(response, network.weights(node), n -> regressor.apply(sources[n])),
        observed,
        Indices.where(response.length, observed).length - own.rank(),
        () -> Dense.rows(sources, regressor),
        regressor,
        response::clone);
  }

  @Override
  Fits at(Network network, int[] nodes) {
    return new Fits(
        Arrays.stream(nodes).mapToObj(i -> target(i, network)).toList(), noise -> Map.of());
  }

  /** A source's whole column is shifted. */
  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    Network best = fit.network();
    return node -> {
      Target target = target(node, best);
      int[] candidates = problem.candidates(node);
      ToDoubleFunction<double[]> score = beside(target);
      return (place, shift) ->
          score.applyAsDouble(Timeline.rotated(target.regressor().apply(candidates[place]), shift));
    };
  }
}
