package dev.edgewise.jobs.result;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleKind;
import dev.edgewise.posterior.EdgeSummary;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.Erfc;

/** The order of a fit's edges, and those that stand out at a false discovery rate of 5%. */
final class Claims {
  static final double DISCOVERY_RATE = 0.05;

  /** Keeps the log odds of an edge that is in every sample finite. */
  private static final double LEAST_DOUBT = 1e-3;

  private final Fit fit;

  /** Whether every weight has a standard error that says how sure it is. */
  private final boolean standardised;

  private final Network standardMeans;

  /**
   * The least probability of an edge that stands out; for a method without one, the least score.
   */
  private final double threshold;

  private final boolean claimed;

  Claims(Fit fit) {
    this.fit = fit;
    SampleKind kind = fit.group().kind();
    standardised =
        kind != SampleKind.OPTIMISER_PATH
            && fit.edges().stream().allMatch(edge -> edge.mean() == 0 || edge.deviation() >= 0);
    standardMeans = fit.working().inward(fit.mean());
    threshold =
        kind == SampleKind.SPARSE_DRAWS
            ? fit.edges().discoveryThreshold(DISCOVERY_RATE)
            : standardised ? leastSignificant() : Double.POSITIVE_INFINITY;
    claimed = false;
  }

  private Claims(Claims other, boolean claimed) {
    fit = other.fit;
    standardised = other.standardised;
    standardMeans = other.standardMeans;
    threshold = other.threshold;
    this.claimed = claimed;
  }

  /** Only a trusted run claims any edge. */
  Claims under(Verdict verdict) {
    return new Claims(this, verdict == Verdict.TRUSTED);
  }

  /** Benjamini and Hochberg's procedure, on the standard scores. */
  private double leastSignificant() {
    double[] scores =
        fit.edges().stream().filter(this::joinsTwo).mapToDouble(this::score).sorted().toArray();
    return IntStream.range(0, scores.length)
        .filter(
            n ->
                Erfc.value(scores[n] / Math.sqrt(2))
                    <= DISCOVERY_RATE
                        * (scores.length - n)
                        / (double) Math.max(scores.length, pairs()))
        .mapToDouble(n -> scores[n])
        .findFirst()
        .orElse(Double.POSITIVE_INFINITY);
  }

  private long pairs() {
    Problem problem = fit.problem();
    return IntStream.range(0, problem.rows())
        .mapToLong(
            i ->
                Arrays.stream(problem.candidates(i))
                    .filter(j -> j != i && fit.group().index().lists(i, j))
                    .count())
        .sum();
  }

  private boolean joinsTwo(EdgeSummary edge) {
    return fit.group().bipartite() || edge.source() != edge.target();
  }

  /** Whether the fit can say by itself which edges stand out. */
  boolean testable() {
    return standardised;
  }

  /** Higher is more evidence. Among edges that are in every sample, the standard score decides. */
  double score(EdgeSummary edge) {
    double standard =
        edge.mean() == 0
            ? 0
            : Math.abs(edge.mean()) / Math.max(edge.deviation(), 1e-15 * Math.abs(edge.mean()));
    if (fit.group().kind() == SampleKind.SPARSE_DRAWS) {
      return Math.log(
              (edge.present() + LEAST_DOUBT)
                  / LEAST_DOUBT
                  * (1 + LEAST_DOUBT)
                  / (1 - edge.present() + LEAST_DOUBT))
          + edge.present() * Math.log1p(standard);
    }
    return standardised ? standard : Math.abs(standardMeans.get(edge.target(), edge.source()));
  }

  boolean standsOut(EdgeSummary edge) {
    return joinsTwo(edge)
        && (fit.group().kind() == SampleKind.SPARSE_DRAWS ? edge.present() : score(edge))
            >= threshold - 1e-9;
  }

  boolean found(EdgeSummary edge) {
    return claimed && standsOut(edge);
  }

  /** The least probability of a claimed edge; NaN if there is no such thing. */
  double leastProbability() {
    return claimed && fit.group().kind() == SampleKind.SPARSE_DRAWS ? threshold : Double.NaN;
  }
}
