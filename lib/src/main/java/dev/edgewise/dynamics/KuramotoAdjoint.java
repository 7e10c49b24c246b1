package dev.edgewise.dynamics;

import dev.edgewise.simd.MatrixKernels;
import org.jspecify.annotations.Nullable;

/**
 * For f = P + κ(c∘As − s∘Ac) and λ = ∂J/∂f, with p = κλ∘c and q = −κλ∘s:
 *
 * <pre>∂J/∂A = p·sᵀ + q·cᵀ,  ∂J/∂φ = q∘As − p∘Ac + c∘Aᵀp − s∘Aᵀq</pre>
 */
final class KuramotoAdjoint implements Adjoint {
  private final MatrixKernels kernels = MatrixKernels.create();
  private final double kappa;
  // Each slot has two rows in these: s and c; As and Ac; p and q.
  private final float[][] trig;
  private final float[][] sums;
  private final float[][] pulled;
  private final float[] backSin;
  private final float[] backCos;
  private float[] network = {};
  private float[] transpose = {};

  KuramotoAdjoint(double kappa, int nodes, int slots) {
    this.kappa = kappa;
    trig = new float[2 * slots][nodes];
    sums = new float[2 * slots][nodes];
    pulled = new float[2 * slots][nodes];
    backSin = new float[nodes];
    backCos = new float[nodes];
  }

  @Override
  public void bind(float[] network, float[] transpose) {
    this.network = network;
    this.transpose = transpose;
  }

  @Override
  public void evaluate(int slot, double[] state, double[] drive, double[] out) {
    float[] sin = trig[2 * slot];
    float[] cos = trig[2 * slot + 1];
    for (int i = 0; i < state.length; i++) {
      sin[i] = (float) Math.sin(state[i]);
      cos[i] = (float) Math.cos(state[i]);
    }
    float[] sumSin = sums[2 * slot];
    float[] sumCos = sums[2 * slot + 1];
    kernels.combineRows(transpose, sin, cos, sumSin, sumCos);
    for (int i = 0; i < state.length; i++) {
      out[i] = drive[i] + kappa * ((double) cos[i] * sumSin[i] - (double) sin[i] * sumCos[i]);
    }
  }

  @Override
  public void pull(int slot, double[] forceGradient, double @Nullable [] stateGradient) {
    float[] sin = trig[2 * slot];
    float[] cos = trig[2 * slot + 1];
    float[] p = pulled[2 * slot];
    float[] q = pulled[2 * slot + 1];
    for (int i = 0; i < sin.length; i++) {
      float scaled = (float) (kappa * forceGradient[i]);
      p[i] = scaled * cos[i];
      q[i] = -scaled * sin[i];
    }
    if (stateGradient != null) {
      kernels.combineRows(network, p, q, backSin, backCos);
      for (int i = 0; i < sin.length; i++) {
        stateGradient[i] +=
            q[i] * sums[2 * slot][i]
                - p[i] * sums[2 * slot + 1][i]
                + cos[i] * backSin[i]
                - sin[i] * backCos[i];
      }
    }
  }

  @Override
  public void gradient(int slots, float[] out) {
    kernels.outerSum(pulled, trig, 2 * slots, out);
  }
}
