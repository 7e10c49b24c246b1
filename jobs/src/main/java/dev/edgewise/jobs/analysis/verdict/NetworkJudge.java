package dev.edgewise.jobs.analysis.verdict;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Readings;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.verdict.Judgement.Finding;
import dev.edgewise.jobs.config.Experiment;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Judges inferred networks, by the {@link Checks}. */
public final class NetworkJudge {
  private final boolean bounded;
  private final boolean confident;
  private final Problem problem;
  private final double[] surrogates;
  private final @Nullable PointResiduals residuals;

  /**
   * The surrogates are the evidence of shifted sources. Fits that stand beside a verdict on the
   * lines of a known {@code grid} are not checked against residuals or bounds.
   */
  public NetworkJudge(Experiment experiment, List<Fit> fits, double[] surrogates, boolean grid) {
    bounded = !grid && experiment.bounded();
    confident = experiment.confidence();
    this.surrogates = surrogates;
    problem = fits.get(0).problem();
    Problem working = fits.get(0).prepared().problem();
    TargetModels models = grid ? null : Sampling.of(working.dimensions()).targets(working);
    residuals = models == null ? null : new PointResiduals(models, fits, experiment.allRanks());
  }

  /** Which of a fit's edges stand out. */
  public Claims claims(Fit fit, StudySummary study) {
    return new Claims(fit, study, surrogates, residuals == null ? 0 : residuals.models.usualBar());
  }

  /** What speaks against every fit of the point, but does not forbid trust in a sparse one. */
  public List<Finding> shortfalls() {
    List<Finding> found = new ArrayList<>();
    if (problem.dynamics().scaleFree()) {
      String reason =
          words(
              "series of this model determine the destinations' weighted degrees, but not the %d"
                  + " single weights, which may be no better than a uniform guess",
              problem.dimensions().entries());
      found.add(Finding.failure("degrees_only", reason));
    }
    if (residuals != null && residuals.shortfall() > 0) {
      String reason =
          words(
              "the data alone cannot determine the network: some node has %d fewer independent"
                  + " observations than possible edges, so other networks fit as well. The result"
                  + " rests on bounds, symmetry and sparsity. More series from different starting"
                  + " states would help",
              residuals.shortfall());
      found.add(Finding.failure("underdetermined", reason));
    }
    return found;
  }

  /** Adds its metrics to a fit's card. The assumptions are what the run chose from the data. */
  public Judgement judge(Fit fit, Claims claims, Scorecard card, List<String> assumptions) {
    SampleKind kind = fit.group().kind();
    if (residuals != null) {
      residuals.score(fit, card);
    }
    card.put(Metric.CHANCE_DISCOVERIES, claims.chanceDiscoveries());
    Checks checks = new Checks(fit, claims, card, residuals, bounded);
    EvidenceKind evidence = residuals == null ? null : FitFindings.kind(fit);
    if (evidence != null) {
      claims.restOn(new FitFindings(fit, evidence, claims, card, checks.failed()));
    }
    String likely = "";
    if (confident && evidence != null) {
      claims.weigh(evidence.shipped(), checks.failed().isEmpty());
      likely = likely(fit, claims, card);
    }
    checks.confidence();
    List<String> reasons = objections(fit, claims, checks.findings());
    // A sparse posterior allows for what the data leave open.
    boolean passed = reasons.isEmpty() && (shortfalls().isEmpty() || kind.sparse());
    shortfalls().forEach(shortfall -> reasons.add(shortfall.sentence()));
    boolean standing = standsOut(fit, claims);
    Verdict verdict =
        standing
            ? (passed ? Verdict.TRUSTED : Verdict.RANKING_ONLY)
            : card.get(Metric.LIKELY_LINKS) > 0 ? Verdict.RANKING_ONLY : Verdict.NO_EVIDENCE;
    passed &= verdict != Verdict.RANKING_ONLY;
    List<String> fragile = names(fit, edge -> claims.standsOut(edge) && !claims.stands(edge));
    reasons.addAll(0, opening(fit, claims, verdict, standing, !fragile.isEmpty()));
    if (residuals != null && (verdict == Verdict.NO_EVIDENCE || !checks.failed().isEmpty())) {
      reasons.addAll(problem.family().alternatives());
    }
    if (!fragile.isEmpty()) {
      reasons.add(
          words(
              "These edges are not claimed, since their %s: %s. A longer recording, or several from"
                  + " different starts, may settle them.",
              FragileEdges.FAULT, Readings.few(fragile)));
    }
    claims.settle(verdict);
    reasons.addAll(claims.study().settle(passed, !checks.failed().contains(Checks.UNMIXED)));
    if (kind.sparse() || verdict == Verdict.TRUSTED) {
      card.put(Metric.DISCOVERIES, (double) fit.count(claims::found));
      card.put(Metric.DISCOVERY_THRESHOLD, claims.leastProbability());
    }
    return new Judgement(verdict, reasons, assumptions, checks.findings(), likely);
  }

  private static List<String> names(Fit fit, Predicate<EdgeSummary> which) {
    return fit.edges().stream()
        .filter(which)
        .map(edge -> fit.sourceName(edge) + " to " + fit.targetName(edge))
        .toList();
  }

  /** What forbids trust: the failed checks, and whatever could not be checked. */
  private List<String> objections(Fit fit, Claims claims, List<Finding> checks) {
    List<String> reasons =
        new ArrayList<>(checks.stream().filter(Finding::failed).map(Finding::sentence).toList());
    if (!claims.testable()) {
      reasons.add(
          fit.group().kind() == SampleKind.OPTIMISER_PATH
              ? "This method's intervals are the spread of an optimiser's path, and not"
                  + " probabilities."
              : "This method gives no standard error for some weights.");
    } else if (residuals == null || residuals.standingFor(fit) == null) {
      reasons.add(
          "The model could not be checked against the data: that needs residuals of each node, and"
              + " a sparse fit of it.");
    }
    return reasons;
  }

  /** Whether some edge is beyond chance, by the fit's own account or else by a sparse fit's. */
  private boolean standsOut(Fit fit, Claims claims) {
    return claims.testable()
        ? fit.edges().stream().anyMatch(claims::stands)
        : residuals == null || residuals.reference == null || residuals.reference.standsOut();
  }

  /** The sentences that come before any objection. */
  private List<String> opening(
      Fit fit, Claims claims, Verdict verdict, boolean standing, boolean fragile) {
    if (verdict == Verdict.NO_EVIDENCE) {
      return List.of(
          fragile
              ? "The data cannot tell whether any edge is real. Disturbing single nodes may show"
                  + " it."
              : "No edge is stronger than chance would make it. More data, or data that vary more,"
                  + " may show some.");
    } else if (verdict == Verdict.RANKING_ONLY) {
      return standing
          ? List.of()
          : List.of(
              "Under the model no edge is stronger than chance would make it, though other evidence"
                  + " makes some links likely.");
    }
    String clean =
        "The fit leaves only noise"
            + (surrogates.length == 0
                ? "."
                : ", and sources that were shifted in time seldom pass for edges.");
    List<String> contested = names(fit, claims::contested);
    String rough =
        "The chains disagree on these pairs, which are not claimed and whose intervals are rough: ";
    return contested.isEmpty()
        ? List.of(clean)
        : List.of(clean, rough + Readings.few(contested) + ".");
  }

  /** What the confidences amount to. */
  private static String likely(Fit fit, Claims claims, Scorecard card) {
    if (!claims.confidences().known()) {
      return "No confidence is given: this recording is unlike all the simulated ones that it was"
          + " learnt from, in "
          + String.join(" and in ", claims.confidences().unlike())
          + ".";
    }
    LikelyLinks likely = LikelyLinks.of(fit, claims);
    card.put(Metric.LIKELY_EDGES, likely.edges());
    card.put(Metric.LIKELY_LINKS, likely.links());
    return likely.sentence(fit.problem().directed());
  }
}
