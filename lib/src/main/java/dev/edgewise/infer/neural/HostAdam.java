package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import dev.edgewise.numerics.AdamStep;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.function.Function;

/**
 * Plain Adam on the memory of CPU tensors, in one pass that also clears the gradient. DJL's own
 * makes a dozen passes and a temporary tensor for most of them.
 */
final class HostAdam {
  /** So many entries of each array stay in the first-level cache. */
  static final int RUN = 1024;

  private static final float[] ZEROS = new float[RUN];

  /** Hands over one step's gradient of a leaf, each entry once. */
  interface Gradient {
    void take(int from, float[] run, int length);
  }

  private final AdamStep adam;
  private final FloatBuffer weights;
  private final FloatBuffer first;
  private final FloatBuffer second;
  private final float[][] runs = new float[4][RUN];

  HostAdam(Optimiser settings, NDArray weights, NDArray first, NDArray second) {
    adam = settings.adamStep();
    this.weights = EdgeNet.view(weights);
    this.first = EdgeNet.view(first);
    this.second = EdgeNet.view(second);
  }

  static boolean suits(Optimiser settings, NDArray weights) {
    return settings.plainAdam() && !weights.getDevice().isGpu();
  }

  /** The gradient that PyTorch has left with a leaf. */
  static Gradient accumulated(NDArray leaf) {
    FloatBuffer gradient = EdgeNet.view(leaf.getGradient());
    return (from, run, length) -> gradient.get(from, run, 0, length).put(from, ZEROS, 0, length);
  }

  /** The leaves lie end to end in the weights. */
  void update(List<NDArray> leaves, Function<NDArray, Gradient> gradients, long step, double pace) {
    adam.moveTo(step, pace);
    int at = 0;
    for (NDArray leaf : leaves) {
      Gradient gradient = gradients.apply(leaf);
      int size = (int) leaf.size();
      for (int from = 0; from < size; from += RUN) {
        int length = Math.min(RUN, size - from);
        weights.get(at, runs[0], 0, length);
        gradient.take(from, runs[1], length);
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
