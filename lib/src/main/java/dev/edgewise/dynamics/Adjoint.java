package dev.edgewise.dynamics;

import org.jspecify.annotations.Nullable;

/**
 * A force and its reverse-mode derivative on a dense single-precision network. A step binds the
 * network, evaluates slots 0, 1..., pulls each back, and reads the gradient. It allocates nothing.
 */
public interface Adjoint {
  /** Whether a model has a gradient that needs no tensors. */
  static boolean exists(Dynamics model) {
    return model instanceof Terms || model instanceof HarrisWilson;
  }

  /** A workspace that can remember {@code slots} evaluations, for a model that has one. */
  static Adjoint of(Dynamics model, int rows, int columns, int slots) {
    return model instanceof Terms terms
        ? new TermsAdjoint(Expansion.of(terms), rows, slots)
        : new HarrisWilsonAdjoint((HarrisWilson) model, rows, columns, slots);
  }

  /** Both arrays are row-major and stay unchanged until the gradient has been read. */
  void bind(float[] network, float[] transpose);

  void evaluate(int slot, double[] state, double[] drive, double[] out);

  /**
   * Takes ∂J/∂force of one evaluation.
   *
   * @param stateGradient receives ∂J/∂state, added on; null where it is not needed
   * @param driveGradient receives ∂J/∂rate for the nodes' own rates, added on
   */
  void pull(
      int slot, double[] forceGradient, double @Nullable [] stateGradient, double[] driveGradient);

  /** Writes ∂J/∂A, summed over the first {@code slots} evaluations. */
  void gradient(int slots, float[] out);
}
