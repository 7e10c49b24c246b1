package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.Quantiles;
import dev.edgewise.assess.check.ChanceRate;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.confidence.Confidences;
import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.assess.confidence.Findings;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Network;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.EdgeDetails;
import dev.edgewise.jobs.analysis.fit.Fit;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.numbers.gamma.Erfc;
import org.jspecify.annotations.Nullable;

/** The order of a fit's edges, and those that stand out at a false discovery rate of 5%. */
public final class Claims {

  /** Keeps the log odds of an edge that is in every sample finite. */
  private static final double LEAST_DOUBT = 1e-3;

  private final Fit fit;

  /** Whether every weight has a standard error that says how sure it is. */
  private final boolean standardised;

  private final Network.Entries standardMeans;

  /**
   * The least probability of an edge that stands out; for a method without one, the least score.
   */
  private final double threshold;

  private final ChanceRate chance;

  private final boolean measured;
  private boolean claimed;
  private final double chanceEvidence;
  private Confidences confidences = Confidences.NONE;
  private @Nullable Findings findings;
  private final StudySummary study;

  /** By edge, the confidences that are the model's own. */
  private final Map<Long, Double> standIns = new HashMap<>();

  private final FragileEdges fragile;

  /** The surrogates are the evidence of shifted sources; there may be none. */
  Claims(Fit fit, StudySummary study, double[] surrogates, double usualBar) {
    this.study = study;
    measured = surrogates.length > 0;
    chanceEvidence = measured ? Quantiles.of(surrogates, 0.99) : 0;
    this.fit = fit;
    SampleKind kind = fit.group().kind();
    standardised =
        kind != SampleKind.OPTIMISER_PATH
            && fit.edges().stream().allMatch(edge -> edge.mean() == 0 || edge.deviation() >= 0);
    Network inward = fit.prepared().inward(fit.mean());
    standardMeans =
        (i, j) ->
            Math.max(i, j) < inward.rows() || fit.group().bipartite()
                ? inward.get(i, j)
                : fit.mean().get(i, j);
    threshold =
        kind.sparse()
            ? fit.edges().discoveryThreshold(Thresholds.DISCOVERY_RATE)
            : standardised ? leastSignificant() : Double.POSITIVE_INFINITY;
    fragile = new FragileEdges(fit, this::believes, this::evidence);
    double[] believed =
        fit.edges().stream().filter(this::believes).mapToDouble(this::evidence).toArray();
    double pairs = (double) fit.prepared().problem().pairs();
    chance = ChanceRate.of(believed, surrogates, pairs, usualBar, Thresholds.DISCOVERY_RATE);
  }

  /** Only a trusted run claims any edge. */
  void settle(Verdict verdict) {
    claimed = verdict == Verdict.TRUSTED;
  }

  public boolean trusted() {
    return claimed;
  }

  /**
   * On the scale of the surrogates: for a weight, its squared standard score given that it is
   * there.
   */
  double evidence(EdgeSummary edge) {
    EdgeDetails details = fit.details();
    if (details != null && (details.has(edge) || !(edge.present() > 0))) {
      return details.evidence(edge);
    }
    double mean = edge.mean() / edge.present();
    double variance =
        edge.deviation() * edge.deviation() / edge.present() - (1 - edge.present()) * mean * mean;
    return mean * mean / Math.max(variance, 1e-30 * mean * mean);
  }

  /** How many edges the method would find among shifted sources; NaN if that was not measured. */
  double chanceDiscoveries() {
    return standardised && measured ? chance.expected() : Double.NaN;
  }

  /** Benjamini and Hochberg's procedure, on the standard scores. */
  private double leastSignificant() {
    double[] scores =
        fit.edges().stream().filter(this::joinsTwo).mapToDouble(this::score).sorted().toArray();
    double pairs = (double) Math.max(scores.length, fit.problem().pairs());
    for (int n = 0; n < scores.length; n++) {
      double allowed = Thresholds.DISCOVERY_RATE * (scores.length - n) / pairs;
      if (Erfc.value(scores[n] / Math.sqrt(2)) <= allowed) {
        return scores[n];
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  public boolean joinsTwo(EdgeSummary edge) {
    return fit.group().bipartite() || edge.source() != edge.target();
  }

  /** Whether the fit can say by itself which edges stand out. */
  boolean testable() {
    return standardised;
  }

  /** Higher is more evidence. Among edges that are in every sample, the standard score decides. */
  public double score(EdgeSummary edge) {
    EdgeDetails details = fit.details();
    if (details != null && (details.has(edge) || !(edge.present() > 0))) {
      return details.score(edge);
    }
    double standard =
        edge.mean() == 0
            ? 0
            : Math.abs(edge.mean()) / Math.max(edge.deviation(), 1e-15 * Math.abs(edge.mean()));
    if (fit.group().kind().sparse()) {
      return Math.log(
              (edge.present() + LEAST_DOUBT)
                  / LEAST_DOUBT
                  * (1 + LEAST_DOUBT)
                  / (1 - edge.present() + LEAST_DOUBT))
          + edge.present() * Math.log1p(standard);
    }
    return standardised ? standard : Math.abs(standardMean(edge));
  }

  /** By the method's own account, and then by the surrogates' too. */
  boolean standsOut(EdgeSummary edge) {
    return believes(edge) && evidence(edge) >= chance.leastEvidence();
  }

  /** Whether the user required it. Then it is neither found nor has a confidence. */
  public boolean given(EdgeSummary edge) {
    return fit.problem().data().required(edge.target(), edge.source());
  }

  boolean believes(EdgeSummary edge) {
    return joinsTwo(edge)
        && !given(edge)
        && (fit.group().kind().sparse() ? edge.present() : score(edge)) >= threshold - 1e-9;
  }

  public boolean found(EdgeSummary edge) {
    return claimed && stands(edge) && !doubted(edge) && !contested(edge);
  }

  /** Why an edge that the model believes in is not found, as a clause; else null. */
  public @Nullable String withheld(EdgeSummary edge) {
    if (given(edge)) {
      return "it was given, with --pairs";
    } else if (found(edge) || !believes(edge)) {
      return null;
    } else if (!claimed) {
      return "only a trusted run claims edges";
    } else if (!standsOut(edge)) {
      return "sources that were shifted in time reach as much evidence";
    } else if (fragile.has(edge)) {
      return "its " + FragileEdges.FAULT;
    }
    return doubted(edge) ? "its confidence is low" : "the chains disagree on it";
  }

  /** Whether it stands out, and passes the safeguards. */
  boolean stands(EdgeSummary edge) {
    return standsOut(edge) && !fragile.has(edge);
  }

  /** No fragile edge is likely, though their order is kept. */
  private double guarded(EdgeSummary edge, double confidence) {
    return confidence > Thresholds.LOW_CONFIDENCE && fragile.has(edge)
        ? Thresholds.LOW_CONFIDENCE + (confidence - Thresholds.LOW_CONFIDENCE) / 10
        : confidence;
  }

  /**
   * Whether something else may stand in for an edge for many sweeps: a hidden driver, or another
   * source's features, or a slow change of a rate.
   */
  boolean sticky() {
    return fit.problem().family().sticky()
        || fit.prepared().problem().surroundings().drivers().length > 0;
  }

  /**
   * Whether it is a node's effect on itself among events, for which the rest of its own history may
   * stand in. No other edge depends on that.
   */
  boolean ownHistory(EdgeSummary edge) {
    return fit.problem().family().exactTimes() && edge.source() == edge.target();
  }

  /** Whether the chains disagree on such an edge. */
  boolean contested(EdgeSummary edge) {
    return sticky() && edge.convergence().rhat() > Thresholds.UNMIXED;
  }

  /** Whether its confidence is known, and low. */
  boolean doubted(EdgeSummary edge) {
    return confidence(edge) < Thresholds.LOW_CONFIDENCE;
  }

  public boolean likely(EdgeSummary edge) {
    return confidence(edge) >= Thresholds.LIKELY;
  }

  void restOn(Findings evidence) {
    findings = evidence;
  }

  public StudySummary study() {
    return study;
  }

  /** The checks so far have all {@code passed}, or not. */
  void weigh(EvidenceNetwork network, boolean passed) {
    confidences = Confidences.of(Objects.requireNonNull(findings), network);
    if (passed) {
      for (EdgeSummary edge : fit.edges().stream().filter(this::unlearnt).toList()) {
        standIns.put(Network.key(edge.target(), edge.source()), guarded(edge, edge.present()));
      }
    }
  }

  /** Null for a fit that has no confidence. */
  public @Nullable Findings findings() {
    return findings;
  }

  Confidences confidences() {
    return confidences;
  }

  public double confidence(EdgeSummary edge) {
    if (given(edge)) {
      return Double.NaN;
    }
    Double own = standIns.get(Network.key(edge.target(), edge.source()));
    return own != null ? own : guarded(edge, confidences.edge(edge.target(), edge.source()));
  }

  /**
   * The evidence pools the subjects, and so misses an edge that they have with either sign. Where
   * the model holds, its own probability of such an edge stands in.
   */
  private boolean unlearnt(EdgeSummary edge) {
    return confidences.known()
        && joinsTwo(edge)
        && study.spread(edge.target(), edge.source()) > Math.abs(edge.mean())
        && evidence(edge) > Thresholds.SIGNIFICANT + Math.max(0, chanceEvidence);
  }

  public double linkConfidence(EdgeSummary edge) {
    if (!fit.group().bipartite() && fit.problem().data().required(edge.source(), edge.target())) {
      return Double.NaN;
    }
    double reverse = standIns.getOrDefault(Network.key(edge.source(), edge.target()), 0.0);
    double learnt = guarded(edge, confidences.link(edge.target(), edge.source()));
    return Math.max(Math.max(confidence(edge), reverse), learnt);
  }

  double standardMean(EdgeSummary edge) {
    return standardMeans.get(edge.target(), edge.source());
  }

  /** What one shifted source in a hundred reaches. */
  double chanceEvidence() {
    return chanceEvidence;
  }

  /**
   * The least probability of a claimed edge, or that one would need; NaN if there is no such thing.
   */
  double leastProbability() {
    return fit.group().kind().sparse()
        ? fit.edges().stream()
            .filter(this::found)
            .mapToDouble(EdgeSummary::present)
            .min()
            .orElse(threshold)
        : Double.NaN;
  }
}
