package dev.edgewise.targets.formula;

import dev.edgewise.dynamics.Formula;
import dev.edgewise.numerics.Dense;
import java.util.function.BiFunction;

/**
 * Damped Gauss-Newton steps on a {@link Linearisation}, in turns with a choice of its edges.
 *
 * @param moved linearises the same model at other values
 */
record SparseDescent<T extends Linearisation>(BiFunction<T, Formula.Values, T> moved) {
  static final int MOST_STEPS = 40;

  /** Up to so many nodes a start has all edges, and beyond that none. */
  static final int MOST_DENSE = 30;

  private static final int MOST_CHOICES = 4;

  /** What a step must gain, in the log likelihood. */
  private static final double PROGRESS = 0.02;

  T descend(T start, int steps) {
    T fit = start;
    double damping = steps < MOST_STEPS ? 1e-7 : 1e-4;
    for (int step = 0; step < steps && damping < 1e3; step++) {
      T next = moved.apply(fit, new JointStep(fit, damping).taken());
      double gain = next.followed() ? fit.misfit() - next.misfit() : Double.NEGATIVE_INFINITY;
      damping = gain > 0 ? Math.max(1e-10, damping / 10) : damping * 30;
      fit = gain > 0 ? next : fit;
      if (Math.abs(gain) < PROGRESS) {
        break;
      }
    }
    return fit;
  }

  /** The edges are chosen again until they stay the same. */
  T sparse(T start) {
    T fit = start;
    for (int round = 0; round < MOST_CHOICES; round++) {
      T before = fit;
      double[][] weights = Dense.rows(fit.problem.rows(), i -> SourceChoice.of(before, i));
      T next =
          descend(moved.apply(fit, fit.values.with(weights, fit.values.constants())), MOST_STEPS);
      fit = next.cost() < before.cost() ? next : before;
      if (!(next.cost() < before.cost() - 1)) {
        break;
      }
    }
    return fit;
  }
}
