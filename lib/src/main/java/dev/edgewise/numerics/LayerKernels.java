package dev.edgewise.numerics;

/**
 * A dense layer z = W·h, stored in blocks of 16 outputs. Weight (16b + l, k) is at {@code (b·inputs
 * + k)·16 + l}, so that both passes stream through memory. The gradient g·hᵀ is never stored.
 */
public class LayerKernels {
  public static final int BLOCK = 16;

  LayerKernels() {}

  public static LayerKernels create() {
    return Simd.available() ? new VectorLayerKernels() : new LayerKernels();
  }

  /** Writes W·in to {@code out}, from index {@code at}. */
  public void forward(float[] weights, float[] in, int inputs, float[] out, int at) {
    int blocks = weights.length / (inputs * BLOCK);
    for (int b = 0; b < blocks; b++) {
      for (int lane = 0; lane < BLOCK; lane++) {
        float sum = 0;
        for (int k = 0; k < inputs; k++) {
          sum = Math.fma(weights[(b * inputs + k) * BLOCK + lane], in[k], sum);
        }
        out[at + b * BLOCK + lane] = sum;
      }
    }
  }

  /**
   * Adds Wᵀ·gradient to {@code pulled} (16 partial sums per input), and takes an Adam step on W.
   */
  public void backward(
      float[] weights,
      float[] first,
      float[] second,
      float[] in,
      int inputs,
      float[] gradient,
      int at,
      float[] pulled,
      AdamStep adam) {
    int blocks = weights.length / (inputs * BLOCK);
    for (int b = 0; b < blocks; b++) {
      for (int k = 0; k < inputs; k++) {
        for (int lane = 0; lane < BLOCK; lane++) {
          int index = (b * inputs + k) * BLOCK + lane;
          float outer = gradient[at + b * BLOCK + lane];
          pulled[k * BLOCK + lane] = Math.fma(weights[index], outer, pulled[k * BLOCK + lane]);
          float slope = outer * in[k];
          float mean =
              Math.fma(first[index], adam.beta1, Math.fma(slope, adam.gain1, AdamStep.FLOOR));
          float square =
              Math.fma(
                  second[index], adam.beta2, Math.fma(slope * adam.gain2, slope, AdamStep.FLOOR));
          first[index] = mean;
          second[index] = square;
          weights[index] =
              Math.fma(
                  mean / ((float) Math.sqrt(square) + adam.epsilon), -adam.rate, weights[index]);
        }
      }
    }
  }

  /** Sets value to the hard sigmoid of z, and overwrites z with the slope there. */
  public void hardSigmoid(float[] z, float[] value, int from, int to) {
    for (int i = from; i < to; i++) {
      float line = (z[i] + 3) * (1f / 6);
      value[i] = line <= 0 ? 0 : line >= 1 ? 1 : line;
      z[i] = line <= 0 || line >= 1 ? 0 : 1f / 6;
    }
  }
}
