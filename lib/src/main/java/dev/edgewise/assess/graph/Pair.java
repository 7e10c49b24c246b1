package dev.edgewise.assess.graph;

import java.io.Serializable;

/** What a run's table of edges says of one pair. A number that it lacks is NaN. */
public record Pair(
    int point,
    String method,
    String source,
    String target,
    int sourceIndex,
    int targetIndex,
    double mean,
    double sd,
    double probEdge,
    double confidence,
    double linkConfidence)
    implements Serializable {
  double chance() {
    return Double.isNaN(probEdge) ? 1 : probEdge;
  }

  /** The mean of its weight, given that it is there. */
  double size() {
    return chance() > 0 ? mean / chance() : 0;
  }

  /** Likewise its variance. */
  double variance() {
    return chance() > 0
        ? Math.max(sd * sd / chance() - (1 - chance()) * size() * size(), 1e-14 * size() * size())
        : 0;
  }
}
