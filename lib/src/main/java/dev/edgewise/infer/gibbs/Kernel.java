package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.util.Map;

/**
 * The moves of one chain, on a block of targets or on the whole network. {@link ChainRunner} does
 * the rest.
 */
abstract class Kernel {
  final ChainSetup setup;
  final Problem problem;
  final int warmup;
  final PairPrior known;
  private final int sweepsPerReset;

  /** After every so many sweeps, whatever a checkpoint omits must be worked out afresh. */
  Kernel(ChainSetup setup, int sweepsPerReset) {
    this.setup = setup;
    this.sweepsPerReset = sweepsPerReset;
    problem = setup.problem();
    warmup = setup.schedule().warmup();
    known = Sampling.knowledge(problem);
  }

  /** Steps count from 1. The same step from the same state always gives the same result. */
  abstract void sweep(long step);

  /** The sum of squares, or the deviance, that the present state leaves. */
  abstract double loss();

  /**
   * The present weights. All other parameters go to {@code rest}, and those that are integrated out
   * are drawn.
   */
  abstract Network draw(RandomStream random, Parameter.Builder rest);

  /** The numbers of the whole network that are reported as means over the draws, by name. */
  abstract Map<String, Double> statistics();

  /** The unknowns whose mixing may end the chain. */
  double[] watched() {
    return new double[0];
  }

  /** The L1 error of the present weights; NaN where it cannot be told. */
  double error() {
    return Double.NaN;
  }

  /** Whether the state that is written after this step is all that the next one needs. */
  boolean resumable(long step) {
    return step % sweepsPerReset == 0;
  }

  /** Saves all that the next sweep needs, or restores it. */
  abstract void exchange(Checkpoint state) throws IOException;

  /** Emits what it has summed over the sweeps after warm-up, and over the draws. */
  void finish(SampleSink sink, long sweeps, long draws) throws IOException {}

  static void emitCandidates(SampleSink sink, int target, int... sources) throws IOException {
    double[] values = Dense.vector(sources, source -> source);
    sink.edgeParameter(EdgeParameters.CANDIDATES, target, EdgeParameters.ALL, values);
  }

  /**
   * Emits the means of a target's candidates, in the order of {@link EdgeParameters#OF_CANDIDATES}.
   */
  static void emitMeans(SampleSink sink, int target, double[]... means) throws IOException {
    for (int n = 0; n < means.length; n++) {
      sink.edgeParameter(EdgeParameters.OF_CANDIDATES.get(n), target, EdgeParameters.ALL, means[n]);
    }
  }
}
