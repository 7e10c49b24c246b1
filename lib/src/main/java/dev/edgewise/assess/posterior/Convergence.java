package dev.edgewise.assess.posterior;

import java.io.Serializable;

/**
 * Rank-normalised split R-hat, bulk and tail effective sample size, and the Monte Carlo standard
 * error of the mean.
 */
public record Convergence(double rhat, double bulkSize, double tailSize, double error)
    implements Serializable {
  /** For a weight that never moves, or too few draws. */
  public static final Convergence UNDEFINED =
      new Convergence(Double.NaN, Double.NaN, Double.NaN, Double.NaN);
}
