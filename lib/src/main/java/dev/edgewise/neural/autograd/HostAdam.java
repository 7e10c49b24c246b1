package dev.edgewise.neural.autograd;

import ai.djl.ndarray.NDArray;
import dev.edgewise.neural.net.EdgeNet;
import dev.edgewise.neural.net.Optimiser;
import dev.edgewise.simd.AdamStep;
import java.nio.FloatBuffer;
import java.util.List;

/**
 * Plain Adam on the memory of CPU tensors, in one pass that also clears the gradient. DJL's own
 * makes a dozen passes and a temporary tensor for most of them.
 */
final class HostAdam {
  /** So many entries of each array stay in the first-level cache. */
  private static final int RUN = 1024;

  private final AdamStep adam;
  private final FloatBuffer weights;
  private final FloatBuffer first;
  private final FloatBuffer second;
  private final float[][] runs = new float[4][RUN];
  private final float[] zeros = new float[RUN];

  HostAdam(Optimiser settings, NDArray weights, NDArray first, NDArray second) {
    adam =
        new AdamStep(
            settings.learningRate(),
            settings.get("beta1"),
            settings.get("beta2"),
            settings.get("eps"));
    this.weights = EdgeNet.view(weights);
    this.first = EdgeNet.view(first);
    this.second = EdgeNet.view(second);
  }

  /** The leaves lie end to end in the weights. */
  void update(List<NDArray> leaves, long step, double pace) {
    adam.moveTo(step, pace);
    int at = 0;
    for (NDArray leaf : leaves) {
      FloatBuffer gradient = EdgeNet.view(leaf.getGradient());
      for (int from = 0; from < gradient.limit(); from += RUN) {
        int length = Math.min(RUN, gradient.limit() - from);
        weights.get(at, runs[0], 0, length);
        gradient.get(from, runs[1], 0, length).put(from, zeros, 0, length);
        first.get(at, runs[2], 0, length);
        second.get(at, runs[3], 0, length);
        adam.apply(runs[0], runs[1], runs[2], runs[3], length);
        weights.put(at, runs[0], 0, length);
        first.put(at, runs[2], 0, length);
        second.put(at, runs[3], 0, length);
        at += length;
      }
    }
  }
}
