package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.prior.SpikeAndSlab;

/** A step of one coefficient that leaves the posterior of a model of events as it is. */
interface EventMove {
  /**
   * Returns the coefficient's next value, to which its rows have then moved.
   *
   * @param greedy whether any gain of likelihood may be taken, which gets warm-up out of the far
   *     tails
   */
  double from(double now, SpikeAndSlab prior, boolean greedy, RandomStream random);
}
