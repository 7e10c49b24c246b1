package dev.edgewise.targets.terms;

/**
 * A sum of squares as a sampler sees it: through the inner products of the unknowns' regressors.
 */
public interface Projections {
  /** The inner product of an unknown's regressor with the residuals. */
  double project(int unknown);

  /**
   * The inner products of some unknowns' regressors with those of others: rows of the Gram matrix.
   */
  double[][] gramRows(int[] some, int[] others);

  /** Takes account of a change in one weight. */
  void shift(int unknown, double change);
}
