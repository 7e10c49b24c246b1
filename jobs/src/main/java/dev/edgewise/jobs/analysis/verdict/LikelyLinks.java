package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Network;
import dev.edgewise.jobs.analysis.fit.Fit;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;

/**
 * What the confidences of a fit amount to.
 *
 * @param oriented the likely links in which some direction is likely too
 * @param expectedFalse of the likely links
 */
record LikelyLinks(int links, int oriented, int edges, double expectedFalse) {
  static LikelyLinks of(Fit fit, Claims claims) {
    Map<Long, EdgeSummary> links = new HashMap<>();
    fit.edges().stream()
        .filter(edge -> claims.linkConfidence(edge) >= Thresholds.LIKELY)
        .forEach(
            edge ->
                links.merge(
                    Network.key(
                        Math.max(edge.target(), edge.source()),
                        Math.min(edge.target(), edge.source())),
                    edge,
                    (one, other) ->
                        claims.confidence(other) > claims.confidence(one) ? other : one));
    Predicate<EdgeSummary> likely = edge -> claims.confidence(edge) >= Thresholds.LIKELY;
    return new LikelyLinks(
        links.size(),
        (int) links.values().stream().filter(likely).count(),
        (int) fit.edges().stream().filter(likely).count(),
        links.values().stream().mapToDouble(edge -> 1 - claims.linkConfidence(edge)).sum());
  }

  String sentence(boolean directed) {
    if (links == 0) {
      return "No link is likely.";
    }
    long wrong = Math.round(expectedFalse);
    return (links == 1 ? "1 link is likely" : links + " links are likely")
        + (wrong == 0
            ? links == 1 ? "." : "; probably none of them is false."
            : "; about " + wrong + " of them will be false.")
        + (!directed
            ? ""
            : links == 1
                ? oriented == 1 ? " Its direction is known." : " Its direction is not known."
                : " For "
                    + (oriented == 0
                        ? "none"
                        : oriented == links ? "all" : Integer.toString(oriented))
                    + ", the direction is known.");
  }
}
