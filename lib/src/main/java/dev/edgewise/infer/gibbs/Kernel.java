package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.SampleSink;
import java.io.IOException;
import java.util.SortedMap;

/**
 * The moves of one chain, on a block of targets or on the whole network. {@link ChainRunner} does
 * the rest.
 */
interface Kernel {
  /** Steps count from 1. The same step from the same state always gives the same result. */
  void sweep(long step);

  /** The sum of squares, or the deviance, that the present state leaves. */
  double loss();

  /**
   * The present weights. All other parameters go to {@code rest}, and those that are integrated out
   * are drawn.
   */
  Network draw(RandomStream random, Parameter.Builder rest);

  /** The numbers of the whole network that are reported as means over the draws, by name. */
  SortedMap<String, Double> statistics();

  /** The unknowns whose mixing may end the chain. */
  default double[] watched() {
    return new double[0];
  }

  /** The L1 error of the present weights; NaN where it cannot be told. */
  default double error() {
    return Double.NaN;
  }

  /** Whether the state that is written after this step is all that the next one needs. */
  default boolean resumable(long step) {
    return true;
  }

  /** Saves all that the next sweep needs, or restores it. */
  void exchange(Checkpoint state) throws IOException;

  /** Emits what it has summed over the sweeps after warm-up, and over the draws. */
  default void finish(SampleSink sink, long sweeps, long draws) throws IOException {}
}
