package dev.edgewise.jobs.analysis.verdict;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import com.google.errorprone.annotations.FormatMethod;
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
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

  /** A check that has been made. It is listed once it is told what a failure would mean. */
  private final class Check {
    private final String name;
    private final boolean applies;
    private final boolean failed;

    Check(String name, boolean applies, BooleanSupplier fails) {
      this.name = name;
      this.applies = applies;
      failed = applies && fails.getAsBoolean();
    }

    void because(Supplier<String> reason) {
      findings.add(failed ? Finding.failure(name, reason.get()) : Finding.noFailure(name, applies));
    }

    @FormatMethod
    void because(String format, Object... values) {
      because(() -> String.format(Locale.ROOT, format, values));
    }
  }

  /**
   * Makes all checks but the last. The residuals are null for a model that has none. With {@code
   * bounded}, estimates at the largest weight are suspect.
   */
  Checks(
      Fit fit, Claims claims, Scorecard card, @Nullable PointResiduals residuals, boolean bounded) {
    this.fit = fit;
    this.claims = claims;
    problem = fit.prepared().problem();
    if (residuals != null) {
      readings(residuals);
      sharedErrors(residuals);
      wholeFit(residuals);
      symptoms(residuals.standingFor(fit));
      residuals
          .models
          .objections()
          .forEach(
              (name, reason) -> check(name, true, () -> !reason.isEmpty()).because(() -> reason));
    }
    edges();
    chains(card, bounded);
  }

  List<Finding> findings() {
    return findings;
  }

  /** The names of those that have failed so far. */
  Set<String> failed() {
    return findings.stream()
        .filter(Finding::failed)
        .map(Finding::check)
        .collect(Collectors.toSet());
  }

  /**
   * The last check, since the others are evidence for the confidences. It says nothing new unless
   * they have all passed.
   */
  void confidence() {
    boolean passed = failed().isEmpty();
    long standing = fit.count(claims::standsOut);
    long doubted = fit.count(edge -> claims.standsOut(edge) && claims.doubted(edge));
    long likely = fit.count(claims::likely);
    long missed = fit.count(edge -> claims.likely(edge) && !claims.standsOut(edge));
    double expected =
        fit.edges().stream()
            .filter(edge -> claims.stands(edge) && !claims.doubted(edge))
            .mapToDouble(edge -> 1 - claims.confidence(edge))
            .average()
            .orElse(0);
    // Without equations to believe in, the claims have nothing else to rest on.
    boolean bare = fit.prepared().unitless() && fit.problem().directed();
    boolean manyMissed =
        (double) missed > Thresholds.FEW_MISSED + Thresholds.MOST_MISSED * (double) likely;
    boolean manyDoubted =
        doubted == standing || (double) doubted > 1 + Thresholds.MOST_DOUBTED * (double) standing;
    if (passed && bare && expected > Thresholds.MOST_DOUBTED) {
      check("confidence", true, () -> true)
          .because(
              "the model finds %d edges, but by their confidence %.0f%% of them are false. Go by"
                  + " the confidence",
              standing, 100 * expected);
    } else if (passed && standing > 0 && manyMissed) {
      check("confidence", true, () -> true)
          .because(
              "%d edges are likely, but the model finds only %d of them. Go by the confidence",
              likely, likely - missed);
    } else {
      check("confidence", passed && claims.confidences().known(), () -> doubted > 0 && manyDoubted)
          .because(
              "the model finds %d edges, but %d of them have a low confidence: in simulated"
                  + " recordings, edges with such evidence were most often false. Go by the"
                  + " confidence",
              standing, doubted);
    }
  }

  private Check check(String name, boolean applies, BooleanSupplier fails) {
    return new Check(name, applies, fails);
  }

  private boolean applies(Family.Check check) {
    return problem.family().checks().contains(check);
  }

  private void readings(PointResiduals residuals) {
    Dataset data =
        (fit.prepared().variables() != null ? fit.problem() : fit.prepared().observed()).data();
    List<String> copies = applies(Family.Check.COPIES) ? Readings.copies(data) : List.of();
    check("copies", applies(Family.Check.COPIES), () -> !copies.isEmpty())
        .because(
            "some nodes are the same signal in other units, so the data cannot tell their edges"
                + " apart: %s. Leave out one of each pair",
            Readings.few(copies));
    check(
            "counts",
            applies(Family.Check.COUNTS),
            () -> Readings.binary(data) || Readings.counts(data))
        .because(() -> countsAdvice(Readings.binary(data)));
    Dataset observed = fit.prepared().observed().data();
    BooleanSupplier sameSum =
        () -> !Double.isNaN(Readings.constantSum(observed, fit.prepared().inputs()));
    check("constant_sum", ConstantSum.applies(problem), sameSum)
        .because(
            "every row has the same sum, so that one node's rise is the others' fall. %s. If you"
                + " have the values before they were divided by it, give those",
            problem.surroundings().drivers().length > 0
                ? "A hidden total makes up for that only in part"
                : "The unknown total was not fitted");
    boolean phases =
        problem.dynamics().periodic()
            && problem.solver().history() == 0
            && problem.inputs().isEmpty();
    check("signals", phases, () -> SignalPhases.resembleSignals(data))
        .because(
            "the columns swing to and fro like signals, but were read as phases. If they are"
                + " signals, give --signals");
    List<String> unseen =
        Arrays.stream(residuals.columns)
            .filter(residuals.models::unseen)
            .mapToObj(fit::columnName)
            .toList();
    check("unseen", applies(Family.Check.UNSEEN), () -> !unseen.isEmpty())
        .because(
            "some nodes are seldom recorded in two rows running, so what acts on them cannot be"
                + " learnt: %s. Keep only the rows in which they are recorded, or leave them out",
            Readings.few(unseen));
  }

  private String countsAdvice(boolean binary) {
    return words(
        "the values are %s, and the model %s assumes normal noise. They call for --model %s",
        binary ? "binary" : "small counts",
        problem.dynamics().name(),
        binary
            ? "ising, for --model epidemic if they are infections, or for --model poisson if they"
                + " are rare events"
            : "poisson, or for --model epidemic if they are states of infection");
  }

  private void sharedErrors(PointResiduals residuals) {
    SharedNoise noise = residuals.sharedNoise(fit);
    String more = "--drivers " + (problem.surroundings().drivers().length + 1);
    check("driver", !residuals.exact, noise::driven)
        .because(
            "a hidden common driver seems to act on the nodes: one pattern that they share makes"
                + " up %.0f%% of what the network leaves unexplained. It can pass for edges. %s",
            100 * noise.leadingShare(),
            problem.family().driverAdvice(problem.data().layers() > 1 ? null : more));
    boolean lagged = applies(Family.Check.SAME_TIME) && !problem.surroundings().sameTime();
    Stream<String> pair = noise.strongest().stream().map(fit::columnName);
    check("same_time", lagged, () -> !noise.driven() && noise.pairs() > 0)
        .because(
            () ->
                "some nodes move together within one step, most of all "
                    + String.join(" and ", pair.toList())
                    + ". Effects that are faster than the sampling would do that: try --same-time");
  }

  private void wholeFit(PointResiduals residuals) {
    ModelCheck own = residuals.own(fit);
    // With white residuals and enough data, a small share can still pin every edge down.
    double rows =
        own.explained()
            * problem.rows()
            * problem.dimensions().transitions()
            / Math.max(1, fit.estimate().size());
    boolean pinned = rows > Thresholds.EXPLAINED_ROWS && Math.abs(own.autocorrelation()) < 0.1;
    boolean little = own.explained() < Thresholds.EXPLAINED;
    check("unexplained", applies(Family.Check.UNEXPLAINED), () -> little && !pinned)
        .because(
            "the network explains only %.0f%% of the changes in the data. Check the model and its"
                + " parameters. Strong noise, or nodes that have locked together, have the same"
                + " effect",
            100 * Math.max(0, own.explained()));
    ModelCheck standing = residuals.standingFor(fit);
    double noise = standing == null ? Double.NaN : standing.noise();
    check("lost", problem.dynamics().periodic() && standing != null, () -> noise > Thresholds.LOST)
        .because(
            "a phase cannot be predicted from the row before: the errors are %.1f radians."
                + " Check the order of the rows and the units, or sample more often",
            noise);
    boolean comparable =
        standing != null && residuals.reference != null && !problem.dynamics().signed();
    check("negative", comparable, () -> residuals.betterWithNegatives(noise))
        .because(
            "some edges seem to have negative weights, which the model %s does not allow",
            problem.dynamics().name());
  }

  private void symptoms(@Nullable ModelCheck standing) {
    Map<Symptom, Boolean> tested = standing == null ? Map.of() : standing.tested();
    for (Symptom symptom : Symptom.values()) {
      boolean shown = tested.getOrDefault(symptom, false);
      boolean applies =
          tested.containsKey(symptom)
              && !(symptom == Symptom.COARSE_SAMPLING && fit.prepared().solverChosenUnderNoise())
              && !(symptom == Symptom.MEASUREMENT_NOISE
                  && shown
                  && fit.prepared().noiseIsRounding());
      Supplier<String> words =
          () -> new SymptomWords(fit, Objects.requireNonNull(standing)).of(symptom);
      check(symptom.name().toLowerCase(Locale.ROOT), applies, () -> shown)
          .because(() -> "the intervals cannot be trusted: " + words.get());
    }
  }

  private void edges() {
    double believed = (double) fit.count(claims::believes);
    long instant = fit.count(edge -> claims.believes(edge) && Objects.equals(0, fit.lag(edge)));
    boolean lags = fit.details() != null && applies(Family.Check.DIRECTION) && problem.directed();
    check("direction", lags, () -> instant > 0)
        .because(
            "%d edges act within one step, where the data cannot tell cause from effect. --set"
                + " Data.directed=false asks only which nodes are linked",
            instant);
    boolean echoing =
        fit.group().kind().sparse() && applies(Family.Check.ECHOES) && !problem.bipartite();
    long echoes = echoing ? echoes() : 0;
    double allowed = (problem.directed() ? 1 : 0.5) + Thresholds.MOST_ECHOES * believed;
    check("echoes", echoing, () -> (double) echoes > allowed)
        .because(
            "%d of the weaker edges run beside a path of two much stronger ones, and may be only"
                + " its echo. Coarse sampling and measurement noise both cause this",
            echoes);
    double chance = claims.chanceDiscoveries();
    boolean tooSure = believed > 0 && chance > 1 + Thresholds.TOO_SURE * believed;
    check("chance", !Double.isNaN(chance), () -> tooSure)
        .because(
            "the probabilities are too sure: with each source shifted in time, so that it can have"
                + " no effect, about %.0f edges would still be found, against %.0f here. Smooth or"
                + " nearly periodic signals, and a course that all series share, predict each other"
                + " by chance",
            chance, believed);
  }

  private long echoes() {
    Network sizes =
        fit.network(edge -> claims.believes(edge) ? Math.hypot(edge.mean(), edge.deviation()) : 0);
    return fit.count(edge -> claims.believes(edge) && echo(sizes, edge.target(), edge.source()));
  }

  private static boolean echo(Network sizes, int target, int source) {
    double bar = Thresholds.ECHO * sizes.get(target, source);
    return Arrays.stream(sizes.sources(target))
        .anyMatch(via -> Math.min(sizes.get(target, via), sizes.get(via, source)) > bar);
  }

  private void chains(Scorecard card, boolean bounded) {
    SampleKind kind = fit.group().kind();
    boolean optimiser = kind == SampleKind.OPTIMISER_PATH;
    check("disagreement", optimiser, () -> card.get(Metric.CHAIN_SPREAD) > Thresholds.DISAGREEMENT)
        .because(
            "the chains disagree: their means differ by %.0f%% of the total weight. %s",
            100 * card.get(Metric.CHAIN_SPREAD), fit.group().remedy());
    check("one_sample", optimiser, () -> card.get(Metric.EFFECTIVE_SAMPLES) < 2)
        .because(
            "one sample has nearly all the weight, so the intervals mean nothing. Store more"
                + " samples, or try Posterior.weighting: median");
    boolean independent = kind == SampleKind.INDEPENDENT_DRAWS;
    int draws = fit.group().chains().count();
    check("few_draws", independent, () -> draws < Thresholds.FEWEST_DRAWS)
        .because(
            "%d draws are too few for a 90%% interval: %d more are needed. %s",
            draws, Thresholds.FEWEST_DRAWS - draws, fit.group().remedy());
    check(
            "held_drivers",
            independent || problem.data().layers() > 1,
            () -> problem.surroundings().drivers().length > 0)
        .because(
            "every draw took the same guess at the hidden drivers' paths, so the intervals are too"
                + " narrow. The default method of infer draws those too, except in a study");
    long unmixed =
        fit.count(
            edge -> !claims.ownHistory(edge) && edge.convergence().rhat() > Thresholds.UNMIXED);
    double contested = claims.sticky() ? Thresholds.CONTESTED : 0;
    double share = problem.dimensions().large() ? Thresholds.UNMIXED_BY_CHANCE : contested;
    check(
            UNMIXED,
            kind.markovChain(),
            () -> (double) unmixed > share * (double) fit.count(edge -> true))
        .because(
            "the chains have not mixed: R-hat is above %.1f on %d edges (at most %.3g), so their"
                + " intervals cannot be trusted. %s",
            Thresholds.UNMIXED, unmixed, card.get(Metric.MAX_RHAT), fit.group().remedy());
    int piled = bounded ? piled() : 0;
    String bound =
        piled == 0
            ? ""
            : BigDecimal.valueOf(fit.problem().maxWeight()).stripTrailingZeros().toPlainString();
    check("bound", bounded, () -> piled > 0)
        .because(
            "%d estimates pile up at the largest allowed weight, %s. If weights may be larger,"
                + " raise --max-weight",
            piled, bound);
  }

  /** The estimates at the bound, if it holds them back. */
  private int piled() {
    double bound = fit.problem().maxWeight();
    // A method that knows no bound may land beside it by chance, and an automatic one may be wider.
    // The effects of inputs have no bound.
    int nodes = Math.max(problem.rows(), problem.columns());
    List<EdgeSummary> held =
        fit.edges().stream()
            .filter(edge -> Math.max(edge.source(), edge.target()) < nodes)
            .toList();
    if (held.stream().anyMatch(edge -> Math.abs(edge.estimate()) > 1.000001 * bound)) {
      return 0;
    }
    List<EdgeSummary> piled =
        held.stream().filter(edge -> Math.abs(edge.estimate()) >= 0.995 * bound).toList();
    SparseFit pilot = fit.prepared().pilot();
    if (pilot != null) {
      return pilot.surelyReached() > problem.maxWeight() ? Math.max(1, piled.size()) : 0;
    }
    long real = fit.count(edge -> Math.abs(edge.estimate()) > 0.02 * bound);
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
    double allowed = Math.max(Thresholds.PILE * (double) real, real > 10 ? 2 : 0);
    return pressed || piled.size() > allowed ? piled.size() : 0;
  }
}
