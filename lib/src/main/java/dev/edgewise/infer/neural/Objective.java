package dev.edgewise.infer.neural;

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

  /**
   * The factor on a batch's summed loss. The data weight waits until ν is off: far from the
   * reference it would give gradients so large that Adam never forgot them.
   */
  public double scale(int transitions, int nodes, double anchor) {
    double weight = anchor == 0 ? dataWeight : 1;
    return loss.mean() ? weight / transitions / nodes : weight;
  }
}
