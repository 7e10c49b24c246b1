package dev.edgewise.solver;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.series.Series;
import java.io.Serializable;
import java.util.Arrays;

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

  /**
   * Writes the velocity with which a rollout leaves observation t; zero for first order. A single
   * Euler step defines it as the backward difference. Finer schemes need the derivative itself, and
   * take the central difference.
   */
  public void velocity(Series series, int t, double[] out) {
    if (history() == 0) {
      Arrays.fill(out, 0);
      return;
    }
    int ahead = singleEulerStep() ? t : t + 1;
    double span = series.times()[ahead] - series.times()[t - 1];
    for (int i = 0; i < out.length; i++) {
      out[i] = (series.states()[ahead][i] - series.states()[t - 1][i]) / span;
    }
  }
}
