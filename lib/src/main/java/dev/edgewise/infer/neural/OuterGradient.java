package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.Shape;
import dev.edgewise.numerics.torch.Torch;
import java.util.Arrays;

/**
 * The gradient of a layer's weights, for one input on the CPU. It is the outer product of the
 * gradient of the layer's sums and that input, so it is formed a run at a time. PyTorch would
 * allocate it whole in every step, which costs more than the rest of the step.
 */
final class OuterGradient {
  /** Zeros that are added to the sums, and so receive their gradient. */
  private final NDArray probe;

  private final NDArray weights;
  private final int width;

  /** The input, repeated so that any run finds its part of it. */
  private final float[] inputs;

  private final float[] spread = new float[HostAdam.RUN];
  private final float[] slopes;

  OuterGradient(NDArray weights) {
    this.weights = weights;
    weights.setRequiresGradient(false);
    slopes = new float[(int) weights.size(0)];
    width = (int) weights.size(1);
    inputs = new float[width + HostAdam.RUN];
    probe = weights.getManager().zeros(new Shape(1, slopes.length));
    probe.setRequiresGradient(true);
  }

  /** Takes the layer's input and sums in the forward pass, and gives the sums to go on with. */
  NDArray watch(NDArray values, NDArray sums) {
    EdgeNet.view(values).get(inputs, 0, width);
    return sums.add(probe);
  }

  /** After the backward pass: the gradient of the layer's weights, or of any other leaf. */
  @SuppressWarnings("ReferenceEquality") // A tensor's equals compares values.
  HostAdam.Gradient of(NDArray leaf) {
    if (leaf != weights) {
      return HostAdam.accumulated(leaf);
    }
    EdgeNet.view(probe.getGradient()).get(slopes);
    Torch.zeroGradient(probe);
    for (int k = width; k < inputs.length; k++) {
      inputs[k] = inputs[k - width];
    }
    return this::fill;
  }

  private void fill(int from, float[] run, int length) {
    System.arraycopy(inputs, from % width, run, 0, length);
    for (int row = from / width, start = 0; start < length; row++) {
      int end = Math.min(length, (row + 1) * width - from);
      Arrays.fill(spread, start, end, slopes[row]);
      start = end;
    }
    for (int k = 0; k < length; k++) {
      run[k] *= spread[k];
    }
  }
}
