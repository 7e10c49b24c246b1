package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.jobs.analysis.fit.Fit;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BinaryOperator;

/**
 * What the confidences of a fit amount to.
 *
 * @param oriented the likely links in which some direction is likely too, and the other is not in
 *     doubt
 * @param expectedFalse of the likely links
 */
record LikelyLinks(int links, int oriented, int edges, double expectedFalse) {
  static LikelyLinks of(Fit fit, Claims claims) {
    Map<Long, EdgeSummary> links = new HashMap<>();
    BinaryOperator<EdgeSummary> likelier =
        (one, other) -> claims.confidence(other) > claims.confidence(one) ? other : one;
    fit.edges().stream()
        .filter(edge -> claims.linkConfidence(edge) >= Thresholds.LIKELY)
        .forEach(edge -> links.merge(edge.pair(), edge, likelier));
    return new LikelyLinks(
        links.size(),
        (int) links.values().stream().filter(edge -> oriented(edge, claims)).count(),
        (int) fit.count(claims::likely),
        links.values().stream().mapToDouble(edge -> 1 - claims.linkConfidence(edge)).sum());
  }

  private static boolean oriented(EdgeSummary edge, Claims claims) {
    double reverse = claims.confidences().edge(edge.source(), edge.target());
    return claims.likely(edge)
        && !(reverse >= Thresholds.LOW_CONFIDENCE && reverse < Thresholds.LIKELY);
  }

  String sentence(boolean directed) {
    if (links == 0) {
      return "No link is likely.";
    }
    long wrong = Math.round(expectedFalse);
    String doubt =
        wrong == 0
            ? "; probably none of them is false."
            : "; about " + wrong + " of them will be false.";
    if (links == 1) {
      String direction =
          oriented == 1 ? " Its direction is known." : " Its direction is not known.";
      return "1 link is likely" + (wrong == 0 ? "." : doubt) + (directed ? direction : "");
    }
    String some = oriented == links ? "all" : Integer.toString(oriented);
    String direction = " For " + (oriented == 0 ? "none" : some) + ", the direction is known.";
    return links + " links are likely" + doubt + (directed ? direction : "");
  }
}
