package dev.edgewise.targets.formula;

import dev.edgewise.dynamics.Formula;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.SparseFit;
import dev.edgewise.targets.terms.Stepwise;
import java.util.Arrays;
import java.util.function.BiFunction;

/**
 * Damped Gauss-Newton steps on a {@link Linearisation}, in turns with a choice of its edges.
 *
 * @param moved linearises the same model at other values
 */
record SparseDescent<T extends Linearisation>(BiFunction<T, Formula.Values, T> moved) {
  private static final int MOST_STEPS = 40;

  /** Up to so many nodes a start has all edges, and beyond that none. */
  static final int MOST_DENSE = 30;

  private static final int MOST_CHOICES = 4;
  private static final int MOST_RETREATS = 3;

  /** The factor by which a step that overshoots raises a node's variance. */
  private static final double OVERSHOT = 1.2;

  /** What a step must gain, in the log likelihood. */
  private static final double PROGRESS = 0.02;

  /**
   * From a guess. One without edges gets them first, since constants that must explain all by
   * themselves may run off to where no edge has any effect.
   */
  T fitted(T guess) {
    return sparse(guess.network().size() == 0 ? guess : descend(guess, MOST_STEPS));
  }

  T descend(T start, int steps) {
    T fit = start;
    double damping = steps < MOST_STEPS ? 1e-7 : 1e-4;
    for (int step = 0; step < steps && damping < 1e3; step++) {
      T next = stepped(fit, new JointStep(fit, damping).taken());
      double gain = next.followed() ? fit.misfit() - next.misfit() : Double.NEGATIVE_INFINITY;
      damping = gain > 0 ? Math.max(1e-10, damping / 10) : damping * 30;
      fit = gain > 0 ? next : fit;
      if (Math.abs(gain) < PROGRESS) {
        break;
      }
    }
    return fit;
  }

  /**
   * The damping is one for all nodes, and among many some always overshoot. Those few go only a
   * part of the way.
   */
  private T stepped(T fit, Formula.Values end) {
    T next = moved.apply(fit, end);
    for (int tries = 0; tries < MOST_RETREATS; tries++) {
      T last = next;
      int[] worse = Indices.where(fit.nodes, i -> !(last.variance(i) < OVERSHOT * fit.variance(i)));
      if (worse.length == 0 || 2 * worse.length > fit.nodes.length) {
        break;
      }
      double[][] weights = Dense.copy(last.values.weights());
      double[][] constants = Dense.copy(last.values.constants());
      for (int i : worse) {
        Arrays.setAll(weights[i], j -> retreated(fit.values.weights()[i][j], weights[i][j]));
        for (int k : fit.constants(false)) {
          constants[k][i] = retreated(fit.values.constants()[k][i], constants[k][i]);
        }
      }
      next = moved.apply(fit, end.with(weights, constants));
    }
    return next;
  }

  private static double retreated(double from, double to) {
    return from + (to - from) / 5;
  }

  /** The edges are chosen again until they stay the same. */
  T sparse(T start) {
    T fit = start;
    for (int round = 0; round < MOST_CHOICES; round++) {
      T before = fit;
      double[][] weights = Dense.rows(fit.problem.rows(), i -> chosen(before, i));
      T next =
          descend(moved.apply(fit, fit.values.with(weights, fit.values.constants())), MOST_STEPS);
      fit = next.cost() < before.cost() ? next : before;
      if (!(next.cost() < before.cost() - 1)) {
        break;
      }
    }
    return fit;
  }

  /** One node's weights by source, from stepwise least squares beside its own constants. */
  private static double[] chosen(Linearisation fit, int node) {
    Nuisance own = fit.own(node);
    int[] candidates = fit.problem.candidates(node);
    double[] found =
        Stepwise.grown(
            Dense.rows(candidates, j -> own.removeFrom(fit.ofWeight(node, j))),
            own.removeFrom(fit.response(node)),
            (int) fit.count(node) - own.rank(),
            SparseFit.threshold(fit.nodes.length),
            sign -> fit.weightRange.clip(sign) != 0);
    double[] weights = new double[fit.problem.rows()];
    for (int n = 0; n < found.length; n++) {
      weights[candidates[n]] = found[n] == 0 ? 0 : fit.weightRange.clip(found[n]);
    }
    return weights;
  }
}
