package dev.edgewise.regression;

import dev.edgewise.simd.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The residuals of a {@link Design}, kept up to date as single weights change. */
public final class Residuals implements Misfit {
  /** An unknown's regressor at one of its nodes, and its row of the Gram matrix. */
  private record Term(double[] regressor, double[] row) {}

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

  /** The inner product of an unknown's regressor with itself. */
  public double norm(int unknown) {
    double sum = 0;
    for (int node : ends(unknown)) {
      double[] regressor = design.regressor(node, otherEnd(unknown, node));
      sum += kernels.dot(regressor, regressor);
    }
    return sum;
  }

  /**
   * The inner products of some unknowns' regressors with those of others: rows of the Gram matrix.
   * Several rows at once cost little more than one, since the others' factors are read only once.
   */
  public double[][] gramRows(int[] some, int[] others) {
    Map<Integer, List<Term>> terms = new HashMap<>();
    double[][] rows = new double[some.length][others.length];
    for (int r = 0; r < some.length; r++) {
      for (int node : ends(some[r])) {
        terms
            .computeIfAbsent(node, key -> new ArrayList<>())
            .add(new Term(design.regressor(node, otherEnd(some[r], node)), rows[r]));
      }
    }
    double[] column = new double[design.length()];
    for (int n = 0; n < others.length; n++) {
      for (int node : ends(others[n])) {
        List<Term> shared = terms.get(node);
        if (shared != null) {
          Arrays.fill(column, 0);
          design.add(column, 1, node, otherEnd(others[n], node));
          for (Term term : shared) {
            term.row[n] += kernels.dot(term.regressor, column);
          }
        }
      }
    }
    return rows;
  }

  /** The nodes on which an unknown acts. */
  private int[] ends(int unknown) {
    return unknowns.mirrored(unknown)
        ? new int[] {unknowns.target(unknown), unknowns.source(unknown)}
        : new int[] {unknowns.target(unknown)};
  }

  private int otherEnd(int unknown, int node) {
    return unknowns.target(unknown) + unknowns.source(unknown) - node;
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
