package dev.edgewise.jobs.result;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import dev.edgewise.check.GramRank;
import dev.edgewise.check.ModelCheck;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleKind;
import dev.edgewise.posterior.EdgeSummary;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says in plain words when a result should not be trusted, and what to try. */
final class Diagnosis {
  private static final double DISAGREEMENT = 0.1;
  private static final double UNMIXED = 1.1;
  private static final double PILE = 0.05;

  private final int point;
  private final List<RunWarning> warnings = new ArrayList<>();

  Diagnosis(int point) {
    this.point = point;
  }

  List<RunWarning> warnings() {
    return warnings;
  }

  @FormatMethod
  private void warn(String method, String kind, @FormatString String format, Object... values) {
    warnings.add(new RunWarning(point, method, kind, String.format(Locale.ROOT, format, values)));
  }

  void notes(List<String> notes) {
    notes.forEach(
        note -> warnings.add(new RunWarning(point, "", note.replaceAll("[\\d.e-]+", ""), note)));
  }

  void determinacy(Problem problem, @Nullable GramRank ranks) {
    if (problem.dynamics().scaleFree()) {
      warn(
          "",
          "degrees only",
          "Series of this model determine the destinations' weighted degrees, but not the %d single"
              + " weights, which may be no better than a uniform guess",
          problem.dimensions().entries());
    } else if (ranks != null && ranks.shortfall() > 0) {
      warn(
          "",
          "underdetermined",
          "The data alone cannot determine the network: some node has %d fewer independent"
              + " observations than possible edges, so other networks fit as well. The result rests"
              + " on bounds, symmetry and sparsity. More series from different starting states"
              + " would help",
          ranks.shortfall());
    }
  }

  void verdict(Fit fit) {
    int bus = LineVerdicts.unexplainedBus(fit);
    if (bus >= 0) {
      warn(
          fit.group().method(),
          "poor fit",
          "the verdict cannot be trusted: no set of failed lines explains the recording, least of"
              + " all at bus %s. Check the units of the weights and powers, --kappa, --alpha,"
              + " --beta and the bus names, and that the recording starts after the failure. If the"
              + " weights are only roughly known, raise Outages.weight_tolerance",
          fit.problem().data().targets().get(bus).name());
    }
  }

  void samples(Fit fit, Scorecard card, boolean boundGiven) {
    String method = fit.group().method();
    SampleKind kind = fit.group().kind();
    if (kind == SampleKind.OPTIMISER_PATH && card.get(Metric.CHAIN_SPREAD) > DISAGREEMENT) {
      warn(
          method,
          "disagreement",
          "the chains disagree: their means differ by %.0f%% of the total weight. %s",
          100 * card.get(Metric.CHAIN_SPREAD),
          fit.group().remedy());
    }
    if (kind == SampleKind.OPTIMISER_PATH && card.get(Metric.EFFECTIVE_SAMPLES) < 2) {
      warn(
          method,
          "one sample",
          "one sample has nearly all the weight, so the intervals mean nothing. Store more samples,"
              + " or try Posterior.weighting: median");
    }
    if (card.get(Metric.MAX_RHAT) > UNMIXED) {
      long count = fit.edges().stream().filter(edge -> edge.convergence().rhat() > UNMIXED).count();
      warn(
          method,
          "unmixed",
          "the chains have not mixed: R-hat is above %.1f on %d edges (at most %.3g), so their"
              + " intervals cannot be trusted. %s",
          UNMIXED,
          count,
          card.get(Metric.MAX_RHAT),
          fit.group().remedy());
    }
    double bound = fit.problem().maxWeight();
    List<EdgeSummary> piled =
        fit.edges().stream()
            .filter(
                edge ->
                    Math.abs(edge.estimate()) >= 0.995 * bound
                        && Math.abs(edge.estimate()) <= 1.000001 * bound)
            .toList();
    long real =
        fit.edges().stream().filter(edge -> Math.abs(edge.estimate()) > 0.02 * bound).count();
    // A posterior far narrower than the others is being pressed against the bound.
    double usual =
        fit.edges().stream()
            .filter(edge -> edge.estimate() != 0)
            .mapToDouble(EdgeSummary::deviation)
            .average()
            .orElse(0);
    boolean pressed =
        kind.markovChain()
            && piled.stream().anyMatch(edge -> bound - Math.abs(edge.mean()) < 0.2 * usual);
    // A method that knows no bound may land beside it by chance.
    boolean bounded =
        fit.edges().stream().allMatch(edge -> Math.abs(edge.estimate()) <= 1.000001 * bound);
    if (boundGiven
        && bounded
        && (pressed || (double) piled.size() > Math.max(PILE * (double) real, real > 10 ? 2 : 0))) {
      warn(
          method,
          "bound",
          "%d estimates pile up at the largest allowed weight, %s. If weights may be larger, raise"
              + " --max-weight",
          piled.size(),
          BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString());
    }
  }

  /**
   * An optimiser's residuals hold its own error too, so only a sampler's can show the model wrong.
   */
  void model(Fit fit, ModelCheck check) {
    String method = fit.group().method();
    // With white residuals and enough data, a small share can still pin every edge down.
    double perEdge =
        check.explained()
            * fit.problem().rows()
            * fit.problem().dimensions().transitions()
            / Math.max(1, fit.estimate().size());
    if (check.explained() < 0.05 && !(perEdge > 10 && Math.abs(check.autocorrelation()) < 0.1)) {
      warn(
          method,
          "unexplained",
          "the network explains only %.0f%% of the changes in the data. Check the model, its"
              + " parameters and the frequencies, which must be given if they differ between"
              + " series. Strong noise, or nodes that have locked together, have the same effect",
          100 * Math.max(0, check.explained()));
    }
    for (ModelCheck.Symptom symptom :
        fit.group().kind().markovChain() ? check.symptoms() : Set.<ModelCheck.Symptom>of()) {
      warn(
          method,
          symptom.name(),
          "the intervals cannot be trusted: %s",
          switch (symptom) {
            case MEASUREMENT_NOISE ->
                String.format(
                    Locale.ROOT,
                    "consecutive residuals oppose each other (autocorrelation %.2f), as with"
                        + " measurement noise. The command infer allows for it",
                    check.autocorrelation());
            case SMOOTH_RESIDUALS ->
                String.format(
                    Locale.ROOT,
                    "consecutive residuals agree (autocorrelation %.2f), so the model misses"
                        + " something smooth. Check --model, --alpha, --beta and --frequencies",
                    check.autocorrelation());
            case NOISE_BETWEEN_STEPS ->
                "they are about a fifth too narrow, if noise acts between observations as the"
                    + " residuals suggest. The estimates are not affected";
            case ONE_WAY_EDGES ->
                "some edges seem stronger in one direction than in the other. Try --directed";
            case COARSE_SAMPLING ->
                "the sampling is too coarse for one Euler step. Try --integrator rk4";
            case WRONG_COUPLING ->
                "the residuals follow a coupling that this model does not have, so the dynamics may"
                    + " be wrong. Try another --model, or a plug-in";
            case POOR_PREDICTION ->
                String.format(
                    Locale.ROOT,
                    "held-out data are predicted %.1f times worse than the rest. The network or the"
                        + " noise may change over time; try the parts separately",
                    check.heldOutNoise() / check.noise());
            case CHANGING_NETWORK ->
                "the weights differ between the first half of the data and the second. Try the"
                    + " parts separately";
            case UNEQUAL_NOISE ->
                "some nodes fit far worse than others. Check their data, --directed and"
                    + " --max-weight";
          });
    }
  }
}
