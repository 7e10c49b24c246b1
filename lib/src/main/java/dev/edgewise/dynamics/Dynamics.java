package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import java.io.Serializable;
import java.util.Map;

/**
 * A model of the form
 *
 * <pre>inertia·x″ + friction·x′ = force(x, A, drive)</pre>
 *
 * <p>A model that is linear in its network should implement {@link Terms}, and so get every method.
 * Otherwise only {@link #name} and {@link #force} are required; {@code autograd} derives the
 * gradients. A plug-in is found by {@link java.util.ServiceLoader} and needs a public constructor
 * without arguments. Instances are immutable and shared between threads.
 */
public interface Dynamics extends Serializable {

  /** The input that acts on the nodes besides the network. */
  enum Drive {
    /** There is none, and {@code force} is given zeros. */
    NONE,
    /** One term per node, added to its force; estimated when the data do not give it. */
    OFFSET,
    /** The sizes of a second set of nodes, which are the sources of a bipartite network. */
    ORIGINS
  }

  /** The value of the {@code model} key that selects this model. */
  String name();

  /**
   * The right-hand side. All tensors are float64 and on one device, and whatever is made from them
   * is freed after the step.
   *
   * @param state batch × nodes
   * @param network targets × sources: entry (i, j) is the effect of j on i
   * @param drive batch × sources
   * @return batch × nodes
   */
  NDArray force(NDArray state, NDArray network, NDArray drive);

  /** The names and values of the numbers that a config may set under {@code Data}. */
  default Map<String, Double> parameters() {
    return Map.of();
  }

  /**
   * This model with a value for each of its {@link #parameters}.
   *
   * @throws IllegalArgumentException with a message for the user, if a value is out of range
   */
  default Dynamics with(Map<String, Double> values) {
    return this;
  }

  /**
   * Those of its {@link #parameters} that are inferred, each with its least and its greatest value.
   * The search starts at the value that it has. It is not for {@link Terms}, whose unknowns are
   * their rates.
   */
  default Map<String, double[]> unknowns() {
    return Map.of();
  }

  /** Zero for a first-order model. */
  default double inertia() {
    return 0;
  }

  default double friction() {
    return 1;
  }

  default Drive drive() {
    return Drive.NONE;
  }

  /** Whether states are angles in radians. */
  default boolean periodic() {
    return false;
  }

  /** Whether weights may be negative. */
  default boolean signed() {
    return false;
  }

  /** Whether a node may act on itself. */
  default boolean selfLoops() {
    return false;
  }

  /**
   * Whether noise is the Stratonovich term σ·x∘dξ. Otherwise σ is the deviation added to each state
   * at each step.
   */
  default boolean multiplicativeNoise() {
    return false;
  }

  /** Whether only the shares within each source's weights matter, so that they are scaled to 1. */
  default boolean scaleFree() {
    return false;
  }
}
