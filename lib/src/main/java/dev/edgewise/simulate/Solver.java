package dev.edgewise.simulate;

import dev.edgewise.dynamics.Dynamics;
import java.io.Serializable;

/**
 * How a model is carried from one observation to the next: {@code substeps} equal steps of size h.
 *
 * <pre>
 * Euler, first order:   x′ = x + h·f/β
 * Euler, second order:  v′ = v + h·(f − βv)/α,  x′ = x + h·v′
 * </pre>
 *
 * <p>RK4 is the classical scheme, on (x, v) for second order. The drive is held over the interval.
 */
public record Solver(Dynamics dynamics, Scheme scheme, int substeps) implements Serializable {

  /** The integration formula. */
  public enum Scheme {
    EULER,
    RK4
  }

  public static Solver euler(Dynamics dynamics) {
    return new Solver(dynamics, Scheme.EULER, 1);
  }

  /** The same steps, for another model. */
  public Solver with(Dynamics other) {
    return new Solver(other, scheme, substeps);
  }

  /** How many earlier observations a step needs: one for the velocity of a second-order model. */
  public int history() {
    return dynamics.inertia() > 0 ? 1 : 0;
  }

  public boolean singleEulerStep() {
    return scheme == Scheme.EULER && substeps == 1;
  }

  /** Evaluations of the force per transition. */
  public int evaluations() {
    return substeps * (scheme == Scheme.RK4 ? 4 : 1);
  }

  /** How the velocity at an observation is found, after a step of this length. */
  public Launch launch(double previousStep) {
    // A scheme of infinitely many substeps is continuous time.
    double substep = scheme == Scheme.RK4 ? 0 : 1.0 / substeps;
    double resistance =
        dynamics.inertia() + dynamics.friction() * previousStep * (1 - 2 * substep) / 6;
    return new Launch(
        (2 - substep) / 3, launches() ? previousStep * (1 - substep) / 2 / resistance : 0);
  }

  /** Whether finding the starting velocity takes an evaluation of the force. */
  public boolean launches() {
    return history() > 0 && !singleEulerStep();
  }

  /**
   * The backward difference v̄ is the mean velocity of the previous step. A single Euler step takes
   * it as it is. Finer schemes need the velocity at the step's end, without a look at what comes
   * next:
   *
   * <pre>v = v̄ + gain·(force − β·v̄)</pre>
   *
   * @param share how far through the previous step the force is taken
   */
  public record Launch(double share, double gain) {}
}
