package dev.edgewise.targets.terms;

import dev.edgewise.numerics.Dense;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * One target's likelihood near a fit, as a regression on its sources. Every family gives one, and
 * the checks, the surrogates, the priors' effects and the studies are written on it. Its series are
 * by transition, weighted to one variance, zero where nothing is observed, and free of the target's
 * own terms.
 *
 * @param freedom the observations that those terms leave independent
 * @param responses makes what the sources are to explain
 * @param regressors makes the column of a plain edge from any source
 */
public record TargetRows(
    int target,
    IntPredicate seen,
    int freedom,
    Supplier<double[]> responses,
    IntFunction<double[]> regressors) {
  public boolean observed(int transition) {
    return seen.test(transition);
  }

  /** A new array. */
  public double[] response() {
    return responses.get();
  }

  /** A new array. */
  public double[] column(int source) {
    return regressors.apply(source);
  }

  public double[][] columns(int[] sources) {
    return Dense.rows(sources, regressors);
  }
}
