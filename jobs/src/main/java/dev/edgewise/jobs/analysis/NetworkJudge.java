package dev.edgewise.jobs.analysis;

import static dev.edgewise.jobs.analysis.Judgement.Finding.words;

import dev.edgewise.check.TargetModels;
import dev.edgewise.confidence.EvidenceKind;
import dev.edgewise.jobs.analysis.Judgement.Finding;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleKind;
import dev.edgewise.series.Readings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Judges inferred networks, by the {@link Checks}. */
final class NetworkJudge implements Judge {
  private final boolean bounded;
  private final boolean confident;
  private final Problem problem;
  private final double[] surrogates;
  private final @Nullable PointResiduals residuals;

  /**
   * The surrogates are the evidence of shifted sources. The models are null where a fit has no
   * working residuals.
   */
  NetworkJudge(
      Experiment experiment,
      List<Fit> fits,
      @Nullable TargetModels models,
      double[] surrogates,
      boolean bounded) {
    this.bounded = bounded;
    confident = experiment.confidence();
    this.surrogates = surrogates;
    problem = fits.get(0).problem();
    residuals = models == null ? null : new PointResiduals(models, fits, experiment.allRanks());
  }

  @Override
  public Claims claims(Fit fit, StudySummary study) {
    return new Claims(fit, study, surrogates, residuals == null ? 0 : residuals.models.usualBar());
  }

  @Override
  public List<Finding> shortfalls() {
    int open = residuals == null ? 0 : residuals.shortfall();
    return Stream.of(
            Finding.of(
                "degrees_only",
                true,
                problem.dynamics()::scaleFree,
                () ->
                    words(
                        "series of this model determine the destinations' weighted degrees, but not"
                            + " the %d single weights, which may be no better than a uniform guess",
                        problem.dimensions().entries())),
            Finding.of(
                "underdetermined",
                true,
                () -> open > 0,
                () ->
                    words(
                        "the data alone cannot determine the network: some node has %d fewer"
                            + " independent observations than possible edges, so other networks fit"
                            + " as well. The result rests on bounds, symmetry and sparsity. More"
                            + " series from different starting states would help",
                        open)))
        .filter(Finding::failed)
        .toList();
  }

  @Override
  public Judgement judge(Fit fit, Claims claims, Scorecard card, List<String> assumptions) {
    SampleKind kind = fit.group().kind();
    if (residuals != null) {
      residuals.score(fit, card);
    }
    card.put(Metric.CHANCE_DISCOVERIES, claims.chanceDiscoveries());
    List<Finding> checks = new ArrayList<>(Checks.of(fit, claims, card, residuals, bounded));
    if (FitFindings.apply(fit)) {
      claims.restOn(new FitFindings(fit, claims, card, checks));
    }
    String likely =
        confident && claims.findings() != null
            ? weigh(fit, claims, card, checks.stream().noneMatch(Finding::failed))
            : "";
    checks.add(Checks.confidence(fit, claims, checks.stream().noneMatch(Finding::failed)));
    List<String> reasons =
        new ArrayList<>(checks.stream().filter(Finding::failed).map(Finding::sentence).toList());
    boolean doubted = !reasons.isEmpty();
    if (!claims.testable()) {
      reasons.add(
          kind == SampleKind.OPTIMISER_PATH
              ? "This method's intervals are the spread of an optimiser's path, and not"
                  + " probabilities."
              : "This method gives no standard error for some weights.");
    } else if (residuals == null || residuals.standingFor(fit) == null) {
      reasons.add(
          "The model could not be checked against the data: that needs a model with terms, and a"
              + " sparse fit of it.");
    }
    // A sparse posterior allows for what the data leave open.
    boolean passed =
        reasons.isEmpty() && (shortfalls().isEmpty() || kind == SampleKind.SPARSE_DRAWS);
    shortfalls().forEach(shortfall -> reasons.add(shortfall.sentence()));
    boolean structure =
        claims.testable()
            ? fit.edges().stream().anyMatch(claims::standsOut)
            : residuals == null || residuals.reference == null || residuals.reference.standsOut();
    if (!structure && card.get(Metric.LIKELY_LINKS) > 0) {
      structure = true;
      passed = false;
      reasons.add(
          0,
          "Under the model no edge is stronger than chance would make it, though other evidence"
              + " makes some links likely.");
    } else if (!structure) {
      reasons.add(
          0,
          "No edge is stronger than chance would make it. More data, or data that vary more, may"
              + " show some.");
    } else if (passed) {
      reasons.add(
          0,
          "The fit leaves only noise"
              + (surrogates.length == 0
                  ? "."
                  : ", and sources that were shifted in time seldom pass for edges."));
      List<String> contested =
          fit.edges().stream()
              .filter(claims::contested)
              .map(edge -> fit.sourceName(edge) + " to " + fit.targetName(edge))
              .toList();
      if (!contested.isEmpty()) {
        reasons.add(
            1,
            "The chains disagree on these pairs, which are not claimed and whose intervals are"
                + " rough: "
                + Readings.few(contested)
                + ".");
      }
    }
    if ((!structure || doubted)
        && residuals != null
        && problem.family().known()
        && !problem.family().exactTimes()) {
      reasons.add("If the equations behind these data are not known, try --model auto.");
    }
    Verdict verdict =
        !structure ? Verdict.NO_EVIDENCE : passed ? Verdict.TRUSTED : Verdict.RANKING_ONLY;
    claims.settle(verdict);
    reasons.addAll(
        claims
            .study()
            .settle(
                passed,
                checks.stream()
                    .noneMatch(found -> found.failed() && found.check().equals(Checks.UNMIXED))));
    if (kind == SampleKind.SPARSE_DRAWS || verdict == Verdict.TRUSTED) {
      card.put(Metric.DISCOVERIES, (double) fit.edges().stream().filter(claims::found).count());
      card.put(Metric.DISCOVERY_THRESHOLD, claims.leastProbability());
    }
    return new Judgement(verdict, reasons, assumptions, checks, likely);
  }

  /** Gives the claims their confidences, and says what those amount to. */
  private static String weigh(Fit fit, Claims claims, Scorecard card, boolean passed) {
    claims.weigh(EvidenceKind.of(fit.problem().family()).shipped(), passed);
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
