package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.targets.formula.FormChecks;
import dev.edgewise.targets.formula.Linearisation;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.TargetRows;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/** The targets of typed equations, or of a model that has only a force. */
final class FormulaTargets extends TargetModels {
  private final Linearisation fit;

  FormulaTargets(Problem problem, Linearisation fit) {
    super(problem, fit.timeline, Noise.OWN);
    this.fit = fit;
  }

  @Override
  public Map<String, String> objections() {
    return FormChecks.of(fit);
  }

  private Target target(int node, Network network) {
    TargetRows rows = fit.rows(node);
    int[] sources = network.sources(node);
    double[] left =
        Columns.less(rows.response(), network.weights(node), n -> rows.column(sources[n]));
    return Target.ofSquares(rows, left, () -> rows.columns(sources));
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
          score.applyAsDouble(Timeline.rotated(target.rows().column(candidates[place]), shift));
    };
  }
}
