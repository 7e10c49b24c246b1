package dev.edgewise.dynamics;

import org.jspecify.annotations.Nullable;

/**
 * A force and its reverse-mode derivative on a dense single-precision network. A step binds the
 * network, evaluates slots 0, 1..., pulls each back, and reads the gradient. It allocates nothing.
 */
public interface Adjoint {
  /** Both arrays are row-major and stay unchanged until the gradient has been read. */
  void bind(float[] network, float[] transpose);

  void evaluate(int slot, double[] state, double[] drive, double[] out);

  /**
   * Takes ∂J/∂force of one evaluation.
   *
   * @param stateGradient receives ∂J/∂state, added on; null where it is not needed
   */
  void pull(int slot, double[] forceGradient, double @Nullable [] stateGradient);

  /** Writes ∂J/∂A, summed over the first {@code slots} evaluations. */
  void gradient(int slots, float[] out);
}
