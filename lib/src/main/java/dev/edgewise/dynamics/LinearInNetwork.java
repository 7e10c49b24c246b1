package dev.edgewise.dynamics;

import java.util.List;
import java.util.function.DoubleBinaryOperator;

/**
 * A model whose force is linear in the network, with a kernel of rank at most two:
 *
 * <pre>forceᵢ = driveᵢ + Σⱼ aᵢⱼ·(u₁(xᵢ)·w₁(xⱼ) + u₂(xᵢ)·w₂(xⱼ))</pre>
 */
public interface LinearInNetwork extends Dynamics {
  /** Writes u₁, w₁, u₂ and w₂ of one node's state. */
  void factors(double state, double[] out);

  /** Whether the kernel changes sign when i and j swap, which halves the work on a pair. */
  boolean antisymmetric();

  /** Couplings g(xᵢ, xⱼ) that this model leaves out and that a check of its fit looks for. */
  List<DoubleBinaryOperator> rivalCouplings();
}
