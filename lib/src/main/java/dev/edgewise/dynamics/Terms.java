package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import java.io.Serializable;
import java.util.List;

/**
 * A model that is linear in its unknowns:
 *
 * <pre>forceᵢ = Σₖ rateₖᵢ·ownₖ(xᵢ) + Σⱼ aᵢⱼ·Σ features(xᵢ, xⱼ)</pre>
 *
 * <p>It states its terms once. Its force, its gradients and its regression follow from them, so it
 * works with every method and both engines.
 */
public interface Terms extends Dynamics {
  /** A function of the target's state times a function of the source's. */
  record Product(Factor target, Factor source) implements Serializable {}

  /** A named function of the target and the source: the sum of some products. */
  record Feature(String name, List<Product> products) implements Serializable {
    public Feature(String name, Factor target, Factor source) {
      this(name, List.of(new Product(target, source)));
    }
  }

  /** A term of a node's own. Each node has its own rate, by which the factor is multiplied. */
  record Rate(String name, Factor factor) implements Serializable {}

  /** The features that the weight of an edge multiplies. */
  List<Feature> coupling();

  /**
   * The terms whose rates are inferred. With {@link Drive#OFFSET} there is one, a constant, and the
   * user may give it instead.
   */
  default List<Rate> rates() {
    return drive() == Drive.OFFSET ? List.of(new Rate("frequency", Factor.ONE)) : List.of();
  }

  /** The least state that the model can have. */
  default double lowest() {
    return logarithmic() ? 0 : Double.NEGATIVE_INFINITY;
  }

  default double highest() {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether the terms give the change of log x, on which the noise then acts too. */
  default boolean logarithmic() {
    return false;
  }

  /** The drive holds the first rate of every node, then the second, and so on. */
  @Override
  default NDArray force(NDArray state, NDArray network, NDArray drive) {
    return Expansion.of(this).force(state, network, drive);
  }
}
