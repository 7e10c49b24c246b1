package dev.edgewise.neural.net;

import java.io.Serializable;

/**
 * What is minimised, and how:
 *
 * <pre>J = dataWeight·loss(T̂(Â), T) + ‖Â − Âᵀ‖² + tr Â + ν‖Â − A⁰‖²</pre>
 *
 * <p>A directed problem has no asymmetry term; a bipartite one, or one with self-loops, no trace.
 *
 * @param solverNoise the noise σ inside the solver during training
 */
public record Objective(
    LossFunction loss, double dataWeight, double solverNoise, Optimiser optimiser)
    implements Serializable {

  /** The paper's: squared error, no noise, Adam at 0.002. */
  public static Objective standard() {
    return new Objective(LossFunction.squares(), 1, 0, Optimiser.adam(0.002));
  }

  /** The factor on a batch's summed loss. */
  public double scale(int transitions, int nodes) {
    return loss.mean() ? dataWeight / transitions / nodes : dataWeight;
  }
}
