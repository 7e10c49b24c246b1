package dev.edgewise.infer.neural;

import dev.edgewise.infer.Checkpoint;
import dev.edgewise.numerics.AdamStep;
import dev.edgewise.numerics.LayerKernels;
import dev.edgewise.numerics.MatrixKernels;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * y = σ(W·x), with W and its Adam moments cut into chunks of outputs. A bias is a last input that
 * is always 1. Chunks are the unit of parallel work, and their sums are added in a fixed order, so
 * the result does not depend on the number of threads.
 */
final class FusedLayer {
  private static final int BLOCK = LayerKernels.BLOCK;
  private static final int CHUNK = 128 * BLOCK;

  /** The outputs, padded to whole blocks. */
  final float[] value;

  /** ∂J/∂y, which the caller fills before {@link #backward}. */
  final float[] gradient;

  private final LayerKernels kernels = LayerKernels.create();
  private final MatrixKernels matrices = MatrixKernels.create();
  private final Activation activation;
  private final AdamStep adam;
  private final ParallelLoop loop;
  private final int fanIn;
  private final int width;
  private final float[] input;
  private final float[] slope;
  private final float[][] weights;
  private final float[][] first;
  private final float[][] second;
  private final float[][] pulled;
  private final float[] pulledSum;
  private final IntConsumer forwardChunk = this::forwardChunk;
  private final IntConsumer backwardChunk = this::backwardChunk;

  FusedLayer(
      int fanIn,
      int width,
      boolean biased,
      Activation activation,
      AdamStep adam,
      ParallelLoop loop) {
    this.fanIn = fanIn;
    this.width = width;
    this.activation = activation;
    this.adam = adam;
    this.loop = loop;
    input = new float[fanIn + (biased ? 1 : 0)];
    Arrays.fill(input, 1);
    int padded = (width + BLOCK - 1) / BLOCK * BLOCK;
    value = new float[padded];
    gradient = new float[padded];
    slope = new float[padded];
    int chunks = (padded + CHUNK - 1) / CHUNK;
    IntFunction<float[]> chunk = c -> new float[Math.min(CHUNK, padded - c * CHUNK) * input.length];
    weights = IntStream.range(0, chunks).mapToObj(chunk).toArray(float[][]::new);
    first = IntStream.range(0, chunks).mapToObj(chunk).toArray(float[][]::new);
    second = IntStream.range(0, chunks).mapToObj(chunk).toArray(float[][]::new);
    pulledSum = new float[input.length * BLOCK];
    pulled = new float[chunks][pulledSum.length];
  }

  /** Takes the next layer that is drawn. */
  void initialise(InitialWeights initial) {
    float[] biases = initial.biases();
    initial.weights(
        (row, unit) -> {
          for (int k = 0; k < input.length; k++) {
            weights[unit / CHUNK][place(unit, k)] = k < fanIn ? row[k] : biases[unit];
          }
        });
  }

  /** Where a unit's weight for an input lies in its chunk. */
  private int place(int unit, int k) {
    return (unit % CHUNK / BLOCK * input.length + k) * BLOCK + unit % BLOCK;
  }

  void forward(float[] from) {
    System.arraycopy(from, 0, input, 0, fanIn);
    loop.run(weights.length, forwardChunk);
  }

  private void forwardChunk(int chunk) {
    int from = chunk * CHUNK;
    kernels.forward(weights[chunk], input, input.length, slope, from);
    if (activation.kind() == Activation.Kind.HARDSIGMOID) {
      kernels.hardSigmoid(slope, value, from, Math.min(from + CHUNK, value.length));
      return;
    }
    for (int i = from; i < Math.min(from + CHUNK, width); i++) {
      double y = activation.value(slope[i]);
      value[i] = (float) y;
      slope[i] = (float) activation.slope(slope[i], y);
    }
  }

  /** Takes an Adam step, and writes ∂J/∂x for the weights as they were before it. */
  void backward(float @Nullable [] inputGradient) {
    matrices.multiply(gradient, slope, width);
    loop.run(weights.length, backwardChunk);
    if (inputGradient == null) {
      return;
    }
    System.arraycopy(pulled[0], 0, pulledSum, 0, pulledSum.length);
    for (int chunk = 1; chunk < pulled.length; chunk++) {
      float[] part = pulled[chunk];
      for (int i = 0; i < pulledSum.length; i++) {
        pulledSum[i] += part[i];
      }
    }
    for (int k = 0; k < fanIn; k++) {
      float sum = 0;
      for (int lane = 0; lane < BLOCK; lane++) {
        sum += pulledSum[k * BLOCK + lane];
      }
      inputGradient[k] = sum;
    }
  }

  /** Last chunk first: each pass then starts with what the one before left in the cache. */
  private void backwardChunk(int fromEnd) {
    int chunk = weights.length - 1 - fromEnd;
    Arrays.fill(pulled[chunk], 0);
    kernels.backward(
        weights[chunk],
        first[chunk],
        second[chunk],
        input,
        input.length,
        gradient,
        chunk * CHUNK,
        pulled[chunk],
        adam);
  }

  /** Copies the weights (or else the biases) from a row-major buffer, or to it. */
  void copy(FloatBuffer buffer, boolean biases, boolean inward) {
    int from = biases ? fanIn : 0;
    int to = biases ? fanIn + 1 : fanIn;
    for (int unit = 0; unit < width; unit++) {
      float[] chunk = weights[unit / CHUNK];

      for (int k = from; k < to; k++) {
        if (inward) {
          chunk[place(unit, k)] = buffer.get();
        } else {
          buffer.put(chunk[place(unit, k)]);
        }
      }
    }
  }

  /** Saves or restores Adam's moments, and the weights too if no DJL layer holds them. */
  void exchange(Checkpoint state, boolean withWeights) throws IOException {
    for (float[][] chunks :
        withWeights ? List.of(weights, first, second) : List.of(first, second)) {
      for (float[] chunk : chunks) {
        state.exchange(chunk);
      }
    }
  }
}
