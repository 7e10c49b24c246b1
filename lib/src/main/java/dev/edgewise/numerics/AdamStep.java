package dev.edgewise.numerics;

/**
 * The coefficients of PyTorch's Adam at one step t:
 *
 * <pre>m = β₁m + (1−β₁)g,  v = β₂v + (1−β₂)g²,  w −= rate·m / (√v + ε)</pre>
 *
 * <p>with both bias corrections folded into {@code rate} and {@code ε}.
 */
public final class AdamStep {
  /** Added to both moments, so that those of saturated outputs never decay into slow denormals. */
  static final float FLOOR = 1e-30f;

  private final double learningRate;
  private final double firstDecay;
  private final double secondDecay;
  private final double rawEpsilon;
  final float beta1;
  final float beta2;
  final float gain1;
  final float gain2;
  float rate;
  float epsilon;

  public AdamStep(double learningRate, double firstDecay, double secondDecay, double epsilon) {
    this.learningRate = learningRate;
    this.firstDecay = firstDecay;
    this.secondDecay = secondDecay;
    this.rawEpsilon = epsilon;
    beta1 = (float) firstDecay;
    beta2 = (float) secondDecay;
    gain1 = (float) (1 - firstDecay);
    gain2 = (float) (1 - secondDecay);
  }

  /** Sets the coefficients for a step, counted from 1, at a share of the learning rate. */
  public void moveTo(long step, double pace) {
    double correction = Math.sqrt(1 - Math.pow(secondDecay, (double) step));
    rate = (float) (pace * learningRate * correction / (1 - Math.pow(firstDecay, (double) step)));
    epsilon = (float) (rawEpsilon * correction);
  }

  /** Updates a run of weights and their moments. C2 vectorises this shape of loop unaided. */
  public void apply(float[] weights, float[] gradient, float[] first, float[] second, int length) {
    for (int i = 0; i < length; i++) {
      first[i] = first[i] * beta1 + (gradient[i] * gain1 + FLOOR);
    }
    for (int i = 0; i < length; i++) {
      second[i] = second[i] * beta2 + (gradient[i] * gradient[i] * gain2 + FLOOR);
    }
    for (int i = 0; i < length; i++) {
      weights[i] -= rate * first[i] / ((float) Math.sqrt(second[i]) + epsilon);
    }
  }
}
