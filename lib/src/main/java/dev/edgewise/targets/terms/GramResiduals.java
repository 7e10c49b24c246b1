package dev.edgewise.targets.terms;

import java.util.Arrays;

/**
 * Residuals of which, between resets, only the inner products with the regressors are kept. A
 * change of one weight then costs a row of a Gram matrix, however long the recording is.
 */
final class GramResiduals extends Residuals {
  /** By target and source. */
  private final double[][] projections;

  /** By target and two sources. A row is computed when its weight first changes. */
  private final double[][][] gram;

  private double squares;

  GramResiduals(Design design, Unknowns unknowns) {
    super(design, unknowns);
    int nodes = design.problem().rows();
    projections = new double[nodes][nodes];
    gram = new double[nodes][nodes][];
  }

  @Override
  public void reset(double[] weights) {
    super.reset(weights);
    squares = super.sumOfSquares();
    Arrays.setAll(projections, i -> projectAll(current(i), i));
  }

  private double[] projectAll(double[] dual, int target) {
    double[] products = new double[projections.length];
    for (int k : unknowns.into(target)) {
      int source = unknowns.otherEnd(k, target);
      products[source] = design.project(dual, null, target, source);
    }
    return products;
  }

  private double[] row(int target, int source) {
    if (gram[target][source] == null) {
      gram[target][source] =
          projectAll(design.dual(target, design.regressor(target, source)), target);
    }
    return gram[target][source];
  }

  @Override
  public void shift(int unknown, double change) {
    for (int target : unknowns.ends(unknown)) {
      int source = unknowns.otherEnd(unknown, target);
      double[] row = row(target, source);
      squares += change * (change * row[source] - 2 * projections[target][source]);
      kernels.add(projections[target], -change, row);
    }
  }

  @Override
  public double project(int unknown) {
    int target = unknowns.target(unknown);
    int source = unknowns.source(unknown);
    return projections[target][source]
        + (unknowns.mirrored(unknown) ? projections[source][target] : 0);
  }

  @Override
  public double sumOfSquares() {
    return Math.max(0, squares);
  }
}
