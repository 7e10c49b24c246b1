package dev.edgewise.prepare.path;

import dev.edgewise.data.Break;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.SparseFit;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Whether the nodes' levels differ between series, or drift. */
final class BaselineChoice {
  /**
   * What a level or a drift must gain in deviance: for each coefficient, and for being there at
   * all.
   */
  private static final double PRICE = 2.5;

  /**
   * A slow node's own weight can fit a series' wandering about its level or trend, which by chance
   * gains up to 2 more for each coefficient.
   */
  private static final double PRICE_BESIDE_MEMORY = 4;

  private static final double SCEPTICISM = 20;
  private static final int HIGHEST_DEGREE = 3;

  private BaselineChoice() {}

  /** Those that the options allow, simplest first. */
  static List<Baseline> allowed(Problem problem, PathOptions options) {
    List<Baseline> trends =
        IntStream.rangeClosed(1, HIGHEST_DEGREE)
            .mapToObj(degree -> new Baseline(true, degree))
            .toList();
    return switch (problem.estimatesOffsets() ? options.levels() : PathOptions.Levels.SHARED) {
      case SHARED -> List.of(Baseline.SHARED);
      case SERIES -> List.of(Baseline.SERIES);
      case TREND -> trends;
      case AUTO ->
          Stream.concat(Stream.of(Baseline.SHARED, Baseline.SERIES), trends.stream())
              .filter(each -> each.bySeries() || !problem.data().has(Break.Kind::newLevels))
              .toList();
    };
  }

  /** The baseline that suits a fit's own transitions best, once the edges are refitted to each. */
  static Baseline suggestedBy(PathFit fit, Problem problem, PathOptions options) {
    Baseline present = fit.hypothesis().baseline();
    if (allowed(problem, options).size() == 1) {
      return present;
    }
    Design design = NetworkStep.design(problem, fit.hypothesis().model(), fit.transitions());
    Network edges = fit.hypothesis().network();
    ToDoubleFunction<Design> cost =
        other -> SparseFit.prune(other, edges).deviance() + price(other, options);
    // With fewer than two rows for each coefficient, the levels would swallow the data.
    return allowed(problem, options).stream()
        .map(design::with)
        .filter(
            other ->
                Dense.sum(problem.rows(), i -> 2.0 * other.freedom(i) - other.observations(i)) > 0)
        .map(other -> Map.entry(other.transitions().baseline(), cost.applyAsDouble(other)))
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(present);
  }

  /**
   * The price of a regression's own terms, in deviance. It is doubled for a stand-in, whose misfit
   * free levels would otherwise take up, and the signal with it.
   */
  static double price(Design design, PathOptions options) {
    Terms model = design.problem().family().terms();
    // Whether a node's own state has a free coefficient beside its level.
    boolean remembers = model.selfLoops() || model.rates().size() > 1;
    double each = options.standIn() ? 2 * PRICE : remembers ? PRICE_BESIDE_MEMORY : PRICE;
    return each
            * Dense.sum(design.problem().rows(), i -> design.observations(i) - design.freedom(i))
        + (design.transitions().baseline().bySeries() ? SCEPTICISM : 0);
  }
}
