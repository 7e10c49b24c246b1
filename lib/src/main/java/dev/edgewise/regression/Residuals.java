package dev.edgewise.regression;

import dev.edgewise.simd.SeriesKernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The residuals of a {@link Design}, kept up to date as single weights change. */
public final class Residuals implements Misfit {
  private final SeriesKernels kernels = SeriesKernels.create();
  private final Design design;
  private final Unknowns unknowns;
  private final double[][] response;
  private final double[][] residuals;

  public Residuals(Design design, Unknowns unknowns) {
    this.design = design;
    this.unknowns = unknowns;
    response =
        IntStream.range(0, design.problem().rows())
            .mapToObj(design::response)
            .toArray(double[][]::new);
    residuals = new double[response.length][design.length()];
  }

  /** Computes the residuals afresh, which also clears the rounding error of past changes. */
  public void reset(double[] weights) {
    for (int i = 0; i < response.length; i++) {
      System.arraycopy(response[i], 0, residuals[i], 0, design.length());
    }
    for (int k = 0; k < unknowns.size(); k++) {
      if (weights[k] != 0) {
        subtract(k, weights[k]);
      }
    }
    Arrays.stream(residuals).forEach(design::centre);
  }

  /** Takes account of a change in one weight. */
  public void shift(int unknown, double change) {
    subtract(unknown, change);
    design.centre(residuals[unknowns.target(unknown)]);
    if (unknowns.mirrored(unknown)) {
      design.centre(residuals[unknowns.source(unknown)]);
    }
  }

  private void subtract(int unknown, double weight) {
    int target = unknowns.target(unknown);
    int source = unknowns.source(unknown);
    design.add(residuals[target], -weight, target, source);
    if (unknowns.mirrored(unknown)) {
      design.add(residuals[source], -weight, source, target);
    }
  }

  /** The inner product of an unknown's regressor with the residuals. */
  public double project(int unknown) {
    int target = unknowns.target(unknown);
    int source = unknowns.source(unknown);
    if (!unknowns.mirrored(unknown)) {
      return design.project(residuals[target], null, target, source);
    }
    return design.antisymmetric()
        ? design.project(residuals[target], residuals[source], target, source)
        : design.project(residuals[target], null, target, source)
            + design.project(residuals[source], null, source, target);
  }

  /**
   * The inner products of one unknown's regressor with those of others: a row of the Gram matrix.
   */
  public double[] gramRow(int unknown, int[] others) {
    double[] row = new double[others.length];
    addOverlap(unknowns.target(unknown), unknowns.source(unknown), others, row);
    if (unknowns.mirrored(unknown)) {
      addOverlap(unknowns.source(unknown), unknowns.target(unknown), others, row);
    }
    return row;
  }

  private void addOverlap(int node, int source, int[] others, double[] row) {
    double[] regressor = design.regressor(node, source);
    for (int n = 0; n < others.length; n++) {
      if (unknowns.target(others[n]) == node) {
        row[n] += design.project(regressor, null, node, unknowns.source(others[n]));
      } else if (unknowns.mirrored(others[n]) && unknowns.source(others[n]) == node) {
        row[n] += design.project(regressor, null, node, unknowns.target(others[n]));
      }
    }
  }

  public double sumOfSquares() {
    return Arrays.stream(residuals).mapToDouble(r -> kernels.dot(r, r)).sum();
  }

  /** The sum of squares with no edges at all. */
  public double emptySumOfSquares() {
    return Arrays.stream(response).mapToDouble(y -> kernels.dot(y, y)).sum();
  }

  @Override
  public double[] extend(double[] weights) {
    return weights;
  }

  @Override
  public double evaluate(double[] point, double[] gradient) {
    reset(point);
    Arrays.setAll(gradient, k -> -2 * project(k));
    return sumOfSquares();
  }

  @Override
  public double[] offsets(double[] point) {
    return design.offsets(unknowns.network(point));
  }

  @Override
  public long observations() {
    return (long) response.length * design.freedom();
  }
}
