package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.prior.Hyperprior;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Kernel} is made from.
 *
 * @param survey null unless the network is large. Without one, the block is the whole network
 */
record ChainSetup(
    Problem problem,
    @Nullable Survey survey,
    Chain chain,
    DrawSchedule schedule,
    Hyperprior hyperprior) {
  /** The block's targets. */
  int[] targets() {
    return chain.targets(problem.rows()).all();
  }

  /** A seed that no other block of the chain has. */
  long blockSeed() {
    return RandomStream.derive(chain.seed(), "block", chain.targets(problem.rows()).from());
  }
}
