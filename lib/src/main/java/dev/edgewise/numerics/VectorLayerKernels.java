package dev.edgewise.numerics;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** {@link LayerKernels} on the Vector API, with the same results to the bit. */
final class VectorLayerKernels extends LayerKernels {
  private static final VectorSpecies<Float> SPECIES =
      FloatVector.SPECIES_PREFERRED.length() > BLOCK
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  @Override
  public void forward(float[] weights, float[] in, int inputs, float[] out, int at) {
    int stride = inputs * BLOCK;
    int blocks = weights.length / stride;
    // Four distant blocks at once hide the latency of the multiply-add and keep four streams of
    // memory in flight.
    int quarter = blocks / 4;
    for (int b = 0; b < quarter; b++) {
      for (int lane = 0; lane < BLOCK; lane += LANES) {
        forwardFour(
            weights,
            b * stride + lane,
            quarter * stride,
            in,
            inputs,
            out,
            at + b * BLOCK + lane,
            quarter * BLOCK);
      }
    }
    for (int b = 4 * quarter; b < blocks; b++) {
      for (int lane = 0; lane < BLOCK; lane += LANES) {
        forwardOne(weights, b * stride + lane, in, inputs, out, at + b * BLOCK + lane);
      }
    }
  }

  private static void forwardFour(
      float[] weights,
      int from,
      int apart,
      float[] in,
      int inputs,
      float[] out,
      int at,
      int outApart) {
    FloatVector sum0 = FloatVector.zero(SPECIES);
    FloatVector sum1 = sum0;
    FloatVector sum2 = sum0;
    FloatVector sum3 = sum0;
    for (int k = 0; k < inputs; k++) {
      FloatVector input = FloatVector.broadcast(SPECIES, in[k]);
      int index = from + k * BLOCK;
      sum0 = FloatVector.fromArray(SPECIES, weights, index).fma(input, sum0);
      sum1 = FloatVector.fromArray(SPECIES, weights, index + apart).fma(input, sum1);
      sum2 = FloatVector.fromArray(SPECIES, weights, index + 2 * apart).fma(input, sum2);
      sum3 = FloatVector.fromArray(SPECIES, weights, index + 3 * apart).fma(input, sum3);
    }
    sum0.intoArray(out, at);
    sum1.intoArray(out, at + outApart);
    sum2.intoArray(out, at + 2 * outApart);
    sum3.intoArray(out, at + 3 * outApart);
  }

  private static void forwardOne(
      float[] weights, int from, float[] in, int inputs, float[] out, int at) {
    FloatVector sum = FloatVector.zero(SPECIES);
    for (int k = 0; k < inputs; k++) {
      sum =
          FloatVector.fromArray(SPECIES, weights, from + k * BLOCK)
              .fma(FloatVector.broadcast(SPECIES, in[k]), sum);
    }
    sum.intoArray(out, at);
  }

  @Override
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
    FloatVector beta1 = FloatVector.broadcast(SPECIES, adam.beta1);
    FloatVector beta2 = FloatVector.broadcast(SPECIES, adam.beta2);
    FloatVector gain1 = FloatVector.broadcast(SPECIES, adam.gain1);
    FloatVector gain2 = FloatVector.broadcast(SPECIES, adam.gain2);
    FloatVector descent = FloatVector.broadcast(SPECIES, -adam.rate);
    FloatVector epsilon = FloatVector.broadcast(SPECIES, adam.epsilon);
    FloatVector floor = FloatVector.broadcast(SPECIES, AdamStep.FLOOR);
    int blocks = weights.length / (inputs * BLOCK);
    for (int b = 0; b < blocks; b++) {
      for (int lane = 0; lane < BLOCK; lane += LANES) {
        FloatVector outer = FloatVector.fromArray(SPECIES, gradient, at + b * BLOCK + lane);
        int from = b * inputs * BLOCK + lane;
        for (int k = 0; k < inputs; k++) {
          int index = from + k * BLOCK;
          FloatVector weight = FloatVector.fromArray(SPECIES, weights, index);
          weight
              .fma(outer, FloatVector.fromArray(SPECIES, pulled, k * BLOCK + lane))
              .intoArray(pulled, k * BLOCK + lane);
          FloatVector slope = outer.mul(FloatVector.broadcast(SPECIES, in[k]));
          FloatVector mean =
              FloatVector.fromArray(SPECIES, first, index).fma(beta1, slope.fma(gain1, floor));
          FloatVector square =
              FloatVector.fromArray(SPECIES, second, index)
                  .fma(beta2, slope.mul(gain2).fma(slope, floor));
          mean.intoArray(first, index);
          square.intoArray(second, index);
          mean.div(square.sqrt().add(epsilon)).fma(descent, weight).intoArray(weights, index);
        }
      }
    }
  }

  @Override
  public void hardSigmoid(float[] z, float[] value, int from, int to) {
    FloatVector zero = FloatVector.zero(SPECIES);
    FloatVector one = FloatVector.broadcast(SPECIES, 1f);
    FloatVector three = FloatVector.broadcast(SPECIES, 3f);
    FloatVector sixth = FloatVector.broadcast(SPECIES, 1f / 6);
    int end = from + SPECIES.loopBound(to - from);
    for (int i = from; i < end; i += LANES) {
      FloatVector line = FloatVector.fromArray(SPECIES, z, i).add(three).mul(sixth);
      var low = line.compare(VectorOperators.LE, zero);
      var high = line.compare(VectorOperators.GE, one);
      line.blend(zero, low).blend(one, high).intoArray(value, i);
      sixth.blend(zero, low).blend(zero, high).intoArray(z, i);
    }
    super.hardSigmoid(z, value, end, to);
  }
}
