package dev.edgewise.jobs.result;

import dev.edgewise.method.SampleKind;
import dev.edgewise.posterior.EdgeSummary;
import dev.edgewise.regression.SparseFit;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;

/** What a method's own samples say against them. */
final class SamplerDoubts {
  private static final double DISAGREEMENT = 0.1;
  private static final double UNMIXED = 1.1;

  /** Even of a hundred independent draws, about one edge in 700 has an R-hat beyond that. */
  private static final double BY_CHANCE = 0.005;

  private static final double PILE = 0.05;

  private SamplerDoubts() {}

  /** With {@code bounded}, estimates at the largest weight are suspect. */
  static List<Doubt> of(Fit fit, Scorecard card, boolean bounded) {
    List<Doubt> doubts = new ArrayList<>();
    boolean optimiser = fit.group().kind() == SampleKind.OPTIMISER_PATH;
    if (optimiser && card.get(Metric.CHAIN_SPREAD) > DISAGREEMENT) {
      doubts.add(
          Doubt.of(
              "disagreement",
              "the chains disagree: their means differ by %.0f%% of the total weight. %s",
              100 * card.get(Metric.CHAIN_SPREAD),
              fit.group().remedy()));
    }
    if (optimiser && card.get(Metric.EFFECTIVE_SAMPLES) < 2) {
      doubts.add(
          Doubt.of(
              "one sample",
              "one sample has nearly all the weight, so the intervals mean nothing. Store more"
                  + " samples, or try Posterior.weighting: median"));
    }
    long unmixed = fit.edges().stream().filter(edge -> edge.convergence().rhat() > UNMIXED).count();
    if ((double) unmixed
        > (fit.problem().dimensions().large()
            ? BY_CHANCE * (double) fit.edges().stream().count()
            : 0)) {
      doubts.add(
          Doubt.of(
              "unmixed",
              "the chains have not mixed: R-hat is above %.1f on %d edges (at most %.3g), so their"
                  + " intervals cannot be trusted. %s",
              UNMIXED,
              unmixed,
              card.get(Metric.MAX_RHAT),
              fit.group().remedy()));
    }
    int piled = bounded ? piled(fit) : 0;
    if (piled > 0) {
      doubts.add(
          Doubt.of(
              "bound",
              "%d estimates pile up at the largest allowed weight, %s. If weights may be larger,"
                  + " raise --max-weight",
              piled,
              BigDecimal.valueOf(fit.problem().maxWeight()).stripTrailingZeros().toPlainString()));
    }
    return doubts;
  }

  /** The estimates at the bound, if it holds them back. */
  private static int piled(Fit fit) {
    double bound = fit.problem().maxWeight();
    // A method that knows no bound may land beside it by chance, and an automatic one may be wider.
    if (fit.estimate().largest() > 1.000001 * bound) {
      return 0;
    }
    List<EdgeSummary> piled =
        fit.edges().stream().filter(edge -> Math.abs(edge.estimate()) >= 0.995 * bound).toList();
    SparseFit pilot = fit.working().pilot();
    if (pilot != null) {
      return pilot.surelyReached() > fit.working().problem().maxWeight()
          ? Math.max(1, piled.size())
          : 0;
    }
    long real =
        fit.edges().stream().filter(edge -> Math.abs(edge.estimate()) > 0.02 * bound).count();
    double usual =
        fit.edges().stream()
            .filter(edge -> edge.estimate() != 0)
            .mapToDouble(EdgeSummary::deviation)
            .average()
            .orElse(0);
    // A posterior far narrower than the others is being pressed against the bound.
    boolean pressed =
        fit.group().kind().markovChain()
            && piled.stream().anyMatch(edge -> bound - Math.abs(edge.mean()) < 0.2 * usual);
    return pressed || (double) piled.size() > Math.max(PILE * (double) real, real > 10 ? 2 : 0)
        ? piled.size()
        : 0;
  }
}
