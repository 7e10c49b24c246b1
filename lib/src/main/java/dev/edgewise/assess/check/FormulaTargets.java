package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.formula.FormChecks;
import dev.edgewise.targets.formula.Linearisation;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The targets of typed equations, or of a model that has only a force. Of several recorded states,
 * it looks at the first that the network acts on.
 */
final class FormulaTargets extends TargetModels {
  private final SeriesKernels kernels = SeriesKernels.create();
  private final Linearisation fit;

  /** Where that state's entries start in a series. */
  private final int first;

  FormulaTargets(Problem problem, Linearisation fit) {
    super(problem);
    this.fit = fit;
    first = fit.firstEntry();
  }

  @Override
  Timeline timeline() {
    return fit.timeline();
  }

  @Override
  public Map<String, String> objections() {
    return FormChecks.of(fit);
  }

  @Override
  double scale(Target target, double noise) {
    return noise / Math.sqrt(target.deviance() / target.observations() + Double.MIN_NORMAL);
  }

  private Target target(int node, int[] sources, double[] weights) {
    Nuisance own = fit.own(node);
    UnaryOperator<double[]> seen =
        series -> Arrays.copyOfRange(own.removeFrom(series), first, first + timeline().length());
    IntFunction<double[]> regressor = j -> seen.apply(fit.ofWeight(node, j));
    double[] response = seen.apply(fit.response(node));
    double[] residuals = response.clone();
    IntStream.range(0, sources.length)
        .forEach(n -> kernels.add(residuals, -weights[n], regressor.apply(sources[n])));
    IntPredicate observed = t -> fit.observed(node, first + t);
    int count = (int) IntStream.range(0, residuals.length).filter(observed).count();
    return new Target(
        residuals,
        observed,
        count,
        count - own.rank(),
        kernels.dot(residuals, residuals),
        kernels.dot(response, response),
        () -> Dense.rows(sources, regressor),
        regressor,
        response::clone);
  }

  @Override
  Fitted at(Network network, int[] nodes) {
    return new Fitted(
        nodes,
        Arrays.stream(nodes)
            .mapToObj(i -> target(i, network.sources(i), network.weights(i)))
            .toList(),
        noise -> Map.of());
  }

  /** A source's whole column is shifted. */
  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    Network best = fit.network();
    return node -> {
      Target target = target(node, best.sources(node), best.weights(node));
      Nuisance real = new Nuisance(target.columns().get(), timeline().length());
      double[] residuals = real.removeFrom(target.response().get());
      double variance =
          kernels.dot(residuals, residuals) / Math.max(1, target.freedom() - real.rank());
      return (place, shift) -> {
        double[] column =
            real.removeFrom(
                Timeline.rotated(target.regressor().apply(problem.candidates(node)[place]), shift));
        return Math.pow(kernels.dot(column, residuals), 2)
            / (kernels.dot(column, column) * variance);
      };
    };
  }
}
