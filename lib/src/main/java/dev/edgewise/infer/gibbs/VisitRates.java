package dev.edgewise.infer.gibbs;

import dev.edgewise.infer.Checkpoint;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;

/**
 * How often a sweep looks at each absent edge. In a large network nearly all are hopeless, and
 * looking at them is nearly all the work.
 *
 * <p>An edge with odds o of being present is visited with probability q while it is absent, and
 * always while it is present. Every visit draws with odds o/q. Births then happen at the rate o/(1
 * + o/q) and deaths at 1/(1 + o/q), which keeps detailed balance, and costs no mixing where o ≪ q.
 * Edges that were present late in warm-up have q = 1.
 */
final class VisitRates {
  private static final double SELDOM = 1.0 / 6;

  private final boolean sparing;
  private final BitSet watched = new BitSet();

  VisitRates(boolean sparing) {
    this.sparing = sparing;
  }

  /** The probability q. */
  double rate(int unknown) {
    return sparing && !watched.get(unknown) ? SELDOM : 1;
  }

  /** For warm-up only: afterwards q must not depend on the chain's path. */
  void watchPresent(double[] weights) {
    for (int k = 0; sparing && k < weights.length; k++) {
      if (weights[k] != 0) {
        watched.set(k);
      }
    }
  }

  void exchange(Checkpoint state) throws IOException {
    Arrays.stream(state.exchangeList(watched.stream().toArray())).forEach(watched::set);
  }
}
