package dev.edgewise.jobs.analysis.verdict;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.assess.check.ModelCheck;
import dev.edgewise.assess.check.SharedNoise;
import dev.edgewise.assess.check.Symptom;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.verdict.Judgement.Finding;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.ConstantSum;
import dev.edgewise.prepare.signal.SignalPhases;
import dev.edgewise.targets.terms.SparseFit;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The one list of checks that a fit must pass to be trusted. Their lines are drawn in {@link
 * Thresholds}.
 */
final class Checks {
  static final String UNMIXED = "unmixed";

  private final Fit fit;
  private final Claims claims;
  private final Problem problem;
  private final List<Finding> findings = new ArrayList<>();

  private Checks(Fit fit, Claims claims) {
    this.fit = fit;
    this.claims = claims;
    problem = fit.prepared().problem();
  }

  /**
   * The residuals are null for a model that has none. With {@code bounded}, estimates at the
   * largest weight are suspect.
   */
  static List<Finding> of(
      Fit fit, Claims claims, Scorecard card, @Nullable PointResiduals residuals, boolean bounded) {
    Checks checks = new Checks(fit, claims);
    if (residuals != null) {
      checks.readings(residuals);
      checks.sharedErrors(residuals);
      checks.wholeFit(residuals);
      checks.symptoms(residuals.standingFor(fit));
      residuals
          .models
          .objections()
          .forEach(
              (name, reason) -> checks.check(name, true, () -> !reason.isEmpty(), () -> reason));
    }
    checks.edges();
    checks.chains(card, bounded);
    return checks.findings;
  }

  /**
   * The last check, since the others are evidence for the confidences. It says nothing new unless
   * they have all passed.
   */
  static Finding confidence(Fit fit, Claims claims, boolean passed) {
    long standing = fit.edges().stream().filter(claims::standsOut).count();
    long doubted =
        fit.edges().stream().filter(edge -> claims.standsOut(edge) && claims.doubted(edge)).count();
    long likely =
        fit.edges().stream().filter(edge -> claims.confidence(edge) >= Thresholds.LIKELY).count();
    long missed =
        fit.edges().stream()
            .filter(edge -> claims.confidence(edge) >= Thresholds.LIKELY && !claims.standsOut(edge))
            .count();
    double expected =
        fit.edges().stream()
            .filter(edge -> claims.stands(edge) && !claims.doubted(edge))
            .mapToDouble(edge -> 1 - claims.confidence(edge))
            .average()
            .orElse(0);
    // Without equations to believe in, the claims have nothing else to rest on.
    if (passed
        && fit.prepared().unitless()
        && fit.problem().directed()
        && expected > Thresholds.MOST_DOUBTED) {
      return Finding.of(
          "confidence",
          true,
          () -> true,
          () ->
              words(
                  "the model finds %d edges, but by their confidence %.0f%% of them are false. Go"
                      + " by the confidence",
                  standing, 100 * expected));
    } else if (passed
        && standing > 0
        && (double) missed > Thresholds.FEW_MISSED + Thresholds.MOST_MISSED * (double) likely) {
      return Finding.of(
          "confidence",
          true,
          () -> true,
          () ->
              words(
                  "%d edges are likely, but the model finds only %d of them. Go by the confidence",
                  likely, likely - missed));
    }
    return Finding.of(
        "confidence",
        passed && claims.confidences().known(),
        () ->
            doubted > 0
                && (doubted == standing
                    || (double) doubted > 1 + Thresholds.MOST_DOUBTED * (double) standing),
        () ->
            words(
                "the model finds %d edges, but %d of them have a low confidence: in simulated"
                    + " recordings, edges with such evidence were most often false. Go by the"
                    + " confidence",
                standing, doubted));
  }

  private void check(String name, boolean applies, BooleanSupplier fails, Supplier<String> reason) {
    findings.add(Finding.of(name, applies, fails, reason));
  }

  private boolean applies(Family.Check check) {
    return problem.family().checks().contains(check);
  }

  private void readings(PointResiduals residuals) {
    Dataset data =
        (fit.prepared().variables() != null ? fit.problem() : fit.prepared().observed()).data();
    List<String> copies = applies(Family.Check.COPIES) ? Readings.copies(data) : List.of();
    check(
        "copies",
        applies(Family.Check.COPIES),
        () -> !copies.isEmpty(),
        () ->
            words(
                "some nodes are the same signal in other units, so the data cannot tell their edges"
                    + " apart: %s. Leave out one of each pair",
                Readings.few(copies)));
    check(
        "counts",
        applies(Family.Check.COUNTS),
        () -> Readings.binary(data) || Readings.counts(data),
        () ->
            Readings.binary(data)
                ? words(
                    "the values are binary, and the model %s assumes normal noise. They call for"
                        + " --model ising, for --model epidemic if they are infections, or for"
                        + " --model poisson if they are rare events",
                    problem.dynamics().name())
                : words(
                    "the values are small counts, and the model %s assumes normal noise. They call"
                        + " for --model poisson, or for --model epidemic if they are states of"
                        + " infection",
                    problem.dynamics().name()));
    check(
        "constant_sum",
        ConstantSum.applies(problem),
        () ->
            !Double.isNaN(
                Readings.constantSum(fit.prepared().observed().data(), fit.prepared().inputs())),
        () ->
            "every row has the same sum, so that one node's rise is the others' fall. "
                + (problem.surroundings().drivers().length > 0
                    ? "A hidden total makes up for that only in part"
                    : "The unknown total was not fitted")
                + ". If you have the values before they were divided by it, give those");
    check(
        "signals",
        problem.dynamics().periodic()
            && problem.solver().history() == 0
            && problem.inputs().isEmpty(),
        () -> SignalPhases.resembleSignals(data),
        () ->
            "the columns swing to and fro like signals, but were read as phases. If they are"
                + " signals, give --signals");
    List<String> unseen =
        Arrays.stream(residuals.columns)
            .filter(residuals.models::unseen)
            .mapToObj(fit::columnName)
            .toList();
    check(
        "unseen",
        applies(Family.Check.UNSEEN),
        () -> !unseen.isEmpty(),
        () ->
            words(
                "some nodes are seldom recorded in two rows running, so what acts on them cannot be"
                    + " learnt: %s. Keep only the rows in which they are recorded, or leave them"
                    + " out",
                Readings.few(unseen)));
  }

  private void sharedErrors(PointResiduals residuals) {
    SharedNoise noise = residuals.sharedNoise(fit);
    check(
        "driver",
        !residuals.exact,
        noise::driven,
        () ->
            words(
                "a hidden common driver seems to act on the nodes: one pattern that they share"
                    + " makes up %.0f%% of what the network leaves unexplained. It can pass for"
                    + " edges. %s",
                100 * noise.leadingShare(),
                problem
                    .family()
                    .driverAdvice(
                        problem.data().layers() > 1
                            ? null
                            : "--drivers " + (problem.surroundings().drivers().length + 1))));
    check(
        "same_time",
        applies(Family.Check.SAME_TIME) && !problem.surroundings().sameTime(),
        () -> !noise.driven() && noise.pairs() > 0,
        () ->
            words(
                "some nodes move together within one step, most of all %s. Effects that are faster"
                    + " than the sampling would do that: try --same-time",
                noise.strongest().stream()
                    .map(fit::columnName)
                    .collect(Collectors.joining(" and "))));
  }

  private void wholeFit(PointResiduals residuals) {
    ModelCheck own = residuals.own(fit);
    // With white residuals and enough data, a small share can still pin every edge down.
    double rows =
        own.explained()
            * problem.rows()
            * problem.dimensions().transitions()
            / Math.max(1, fit.estimate().size());
    check(
        "unexplained",
        applies(Family.Check.UNEXPLAINED),
        () ->
            own.explained() < Thresholds.EXPLAINED
                && !(rows > Thresholds.EXPLAINED_ROWS && Math.abs(own.autocorrelation()) < 0.1),
        () ->
            words(
                "the network explains only %.0f%% of the changes in the data. Check the model and"
                    + " its parameters. Strong noise, or nodes that have locked together, have the"
                    + " same effect",
                100 * Math.max(0, own.explained())));
    ModelCheck standing = residuals.standingFor(fit);
    double noise = standing == null ? Double.NaN : standing.noise();
    check(
        "lost",
        problem.dynamics().periodic() && standing != null,
        () -> noise > Thresholds.LOST,
        () ->
            words(
                "a phase cannot be predicted from the row before: the errors are %.1f radians."
                    + " Check the order of the rows and the units, or sample more often",
                noise));
    SparseFit free = residuals.reference;
    check(
        "negative",
        standing != null && free != null && !problem.dynamics().signed(),
        () -> residuals.betterWithNegatives(noise),
        () ->
            words(
                "some edges seem to have negative weights, which the model %s does not allow",
                problem.dynamics().name()));
  }

  private void symptoms(@Nullable ModelCheck standing) {
    Map<Symptom, Boolean> tested = standing == null ? Map.of() : standing.tested();
    for (Symptom symptom : Symptom.values()) {
      check(
          symptom.name().toLowerCase(Locale.ROOT),
          tested.containsKey(symptom)
              && !(symptom == Symptom.COARSE_SAMPLING && fit.prepared().solverChosenUnderNoise())
              && !(symptom == Symptom.MEASUREMENT_NOISE
                  && tested.getOrDefault(symptom, false)
                  && fit.prepared().noiseIsRounding()),
          () -> tested.getOrDefault(symptom, false),
          () ->
              "the intervals cannot be trusted: "
                  + new SymptomWords(fit, Objects.requireNonNull(standing)).of(symptom));
    }
  }

  private void edges() {
    long believed = fit.edges().stream().filter(claims::believes).count();
    long instant =
        fit.edges().stream()
            .filter(edge -> claims.believes(edge) && Integer.valueOf(0).equals(fit.lag(edge)))
            .count();
    check(
        "direction",
        fit.details() != null && applies(Family.Check.DIRECTION) && problem.directed(),
        () -> instant > 0,
        () ->
            words(
                "%d edges act within one step, where the data cannot tell cause from effect. --set"
                    + " Data.directed=false asks only which nodes are linked",
                instant));

    boolean echoing = fit.group().kind().sparse() && applies(Family.Check.ECHOES);
    long echoes = echoing ? echoes() : 0;
    check(
        "echoes",
        echoing,
        () ->
            (double) echoes
                > (problem.directed() ? 1 : 0.5) + Thresholds.MOST_ECHOES * (double) believed,
        () ->
            words(
                "%d of the weaker edges run beside a path of two much stronger ones, and may be"
                    + " only its echo. Coarse sampling and measurement noise both cause this",
                echoes));
    double chance = claims.chanceDiscoveries();
    check(
        "chance",
        !Double.isNaN(chance),
        () -> believed > 0 && chance > 1 + Thresholds.TOO_SURE * (double) believed,
        () ->
            words(
                "the probabilities are too sure: with each source shifted in time, so that it can"
                    + " have no effect, about %.0f edges would still be found, against %d here."
                    + " Smooth or nearly periodic signals, and a course that all series share,"
                    + " predict each other by chance",
                chance, believed));
  }

  private long echoes() {
    Network sizes =
        fit.edges()
            .network(
                fit.group().index(),
                edge -> claims.believes(edge) ? Math.hypot(edge.mean(), edge.deviation()) : 0);
    return fit.edges().stream()
        .filter(claims::believes)
        .filter(
            edge ->
                Arrays.stream(sizes.sources(edge.target()))
                    .anyMatch(
                        via ->
                            Math.min(sizes.get(edge.target(), via), sizes.get(via, edge.source()))
                                > Thresholds.ECHO * sizes.get(edge.target(), edge.source())))
        .count();
  }

  private void chains(Scorecard card, boolean bounded) {
    boolean optimiser = fit.group().kind() == SampleKind.OPTIMISER_PATH;
    check(
        "disagreement",
        optimiser,
        () -> card.get(Metric.CHAIN_SPREAD) > Thresholds.DISAGREEMENT,
        () ->
            words(
                "the chains disagree: their means differ by %.0f%% of the total weight. %s",
                100 * card.get(Metric.CHAIN_SPREAD), fit.group().remedy()));
    check(
        "one_sample",
        optimiser,
        () -> card.get(Metric.EFFECTIVE_SAMPLES) < 2,
        () ->
            "one sample has nearly all the weight, so the intervals mean nothing. Store more"
                + " samples, or try Posterior.weighting: median");
    boolean independent = fit.group().kind() == SampleKind.INDEPENDENT_DRAWS;
    int draws = fit.group().chains();
    check(
        "few_draws",
        independent,
        () -> draws < Thresholds.FEWEST_DRAWS,
        () ->
            words(
                "%d draws are too few for a 90%% interval: %d more are needed. %s",
                draws, Thresholds.FEWEST_DRAWS - draws, fit.group().remedy()));
    check(
        "held_drivers",
        independent || problem.data().layers() > 1,
        () -> problem.surroundings().drivers().length > 0,
        () ->
            "every draw took the same guess at the hidden drivers' paths, so the intervals are too"
                + " narrow. The default method of infer draws those too, except in a study");
    long unmixed =
        fit.edges().stream()
            .filter(
                edge -> !claims.ownHistory(edge) && edge.convergence().rhat() > Thresholds.UNMIXED)
            .count();
    check(
        UNMIXED,
        fit.group().kind().markovChain(),
        () ->
            (double) unmixed
                > (double) fit.edges().stream().count()
                    * (problem.dimensions().large()
                        ? Thresholds.UNMIXED_BY_CHANCE
                        : claims.sticky() ? Thresholds.CONTESTED : 0),
        () ->
            words(
                "the chains have not mixed: R-hat is above %.1f on %d edges (at most %.3g), so"
                    + " their intervals cannot be trusted. %s",
                Thresholds.UNMIXED, unmixed, card.get(Metric.MAX_RHAT), fit.group().remedy()));
    check(
        "bound",
        bounded,
        () -> piled() > 0,
        () ->
            words(
                "%d estimates pile up at the largest allowed weight, %s. If weights may be larger,"
                    + " raise --max-weight",
                piled(),
                BigDecimal.valueOf(fit.problem().maxWeight())
                    .stripTrailingZeros()
                    .toPlainString()));
  }

  /** The estimates at the bound, if it holds them back. */
  private int piled() {
    double bound = fit.problem().maxWeight();
    // A method that knows no bound may land beside it by chance, and an automatic one may be wider.
    // The effects of inputs have no bound.
    List<EdgeSummary> held =
        fit.edges().stream()
            .filter(
                edge ->
                    Math.max(edge.source(), edge.target())
                        < Math.max(problem.rows(), problem.columns()))
            .toList();
    if (held.stream().anyMatch(edge -> Math.abs(edge.estimate()) > 1.000001 * bound)) {
      return 0;
    }
    List<EdgeSummary> piled =
        held.stream().filter(edge -> Math.abs(edge.estimate()) >= 0.995 * bound).toList();
    SparseFit pilot = fit.prepared().pilot();
    if (pilot != null) {
      return pilot.surelyReached() > fit.prepared().problem().maxWeight()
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
        fit.group().kind().posterior()
            && piled.stream().anyMatch(edge -> bound - Math.abs(edge.mean()) < 0.2 * usual);
    return pressed
            || (double) piled.size() > Math.max(Thresholds.PILE * (double) real, real > 10 ? 2 : 0)
        ? piled.size()
        : 0;
  }
}
