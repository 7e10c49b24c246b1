package dev.edgewise.targets.terms;

import dev.edgewise.data.transition.RowFilter;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The residuals of a {@link Design}, kept up to date as single weights change. */
public sealed class Residuals implements Misfit, Projections permits GramResiduals {
  /** The dual of an unknown's regressor at one of its nodes, and its row of the Gram matrix. */
  private record Term(double[] dual, double[] row) {}

  final SeriesKernels kernels = SeriesKernels.create();
  final Design design;
  final Unknowns unknowns;

  private final boolean antisymmetric;
  private final long observations;
  private final double[][] response;
  private final double[][] residuals;

  /**
   * Changes of force wait here until a node's residuals are next read, so that it is filtered and
   * centred once for them all. Without a filter these, and the duals, are the residuals themselves.
   */
  private final double[][] pending;

  private final double[][] duals;
  private final boolean[] stale;

  public Residuals(Design design, Unknowns unknowns) {
    this.design = design;
    this.unknowns = unknowns;
    antisymmetric = Expansion.of(design.problem().family().terms()).antisymmetric();
    int nodes = design.problem().rows();
    observations = IntStream.range(0, nodes).mapToLong(design::freedom).sum();
    response = Dense.rows(nodes, design::response);
    residuals = new double[nodes][design.length()];
    boolean filtered = design.transitions().filter(0) != null;
    pending = filtered ? new double[nodes][design.points()] : residuals;
    duals = filtered ? new double[nodes][design.points()] : residuals;
    stale = new boolean[nodes];
  }

  /** For a sampler's many small changes, where there is room to keep rows of the Gram matrices. */
  public static Residuals cached(Design design, Unknowns unknowns) {
    return new GramResiduals(design, unknowns);
  }

  /** Computes the residuals afresh, which also clears the rounding error of past changes. */
  public void reset(double[] weights) {
    for (int i = 0; i < response.length; i++) {
      Arrays.fill(pending[i], 0);
      System.arraycopy(response[i], 0, residuals[i], 0, design.length());
      stale[i] = true;
    }
    for (int k = 0; k < unknowns.size(); k++) {
      if (weights[k] != 0) {
        subtract(k, weights[k]);
      }
    }
  }

  @Override
  public void shift(int unknown, double change) {
    subtract(unknown, change);
  }

  private void subtract(int unknown, double change) {
    int target = unknowns.target(unknown);
    int source = unknowns.source(unknown);
    design.add(pending[target], -change, target, source);
    stale[target] = true;
    if (unknowns.mirrored(unknown)) {
      design.add(pending[source], -change, source, target);
      stale[source] = true;
    }
  }

  /** Brings a node's residuals up to date, and returns their dual. */
  final double[] current(int node) {
    if (stale[node]) {
      stale[node] = false;
      RowFilter filter = design.transitions().filter(node);
      if (filter == null) {
        return design.centre(node, residuals[node]);
      }
      filter.addTo(pending[node], residuals[node]);
      Arrays.fill(pending[node], 0);
      filter.transposed(design.centre(node, residuals[node]), duals[node]);
    }
    return duals[node];
  }

  @Override
  public double project(int unknown) {
    int target = unknowns.target(unknown);
    int source = unknowns.source(unknown);
    if (!unknowns.mirrored(unknown)) {
      return design.project(current(target), null, target, source);
    }
    return antisymmetric
        ? design.project(current(target), current(source), target, source)
        : design.project(current(target), null, target, source)
            + design.project(current(source), null, source, target);
  }

  /** The inner product of an unknown's regressor with itself. */
  public double norm(int unknown) {
    double sum = 0;
    for (int node : unknowns.ends(unknown)) {
      sum += Columns.squares(design.regressor(node, unknowns.otherEnd(unknown, node)));
    }
    return sum;
  }

  /**
   * Several rows at once cost little more than one, since the others' factors are read only once.
   */
  @Override
  public double[][] gramRows(int[] some, int[] others) {
    Map<Integer, List<Term>> terms = new HashMap<>();
    double[][] rows = new double[some.length][others.length];
    for (int r = 0; r < some.length; r++) {
      for (int node : unknowns.ends(some[r])) {
        double[] regressor = design.regressor(node, unknowns.otherEnd(some[r], node));
        Term term = new Term(design.dual(node, regressor), rows[r]);
        terms.computeIfAbsent(node, key -> new ArrayList<>()).add(term);
      }
    }
    double[] force = new double[design.points()];
    for (int n = 0; n < others.length; n++) {
      for (int node : unknowns.ends(others[n])) {
        List<Term> shared = terms.get(node);
        if (shared != null) {
          Arrays.fill(force, 0);
          design.add(force, 1, node, unknowns.otherEnd(others[n], node));
          for (Term term : shared) {
            term.row[n] += kernels.dot(term.dual, force);
          }
        }
      }
    }
    return rows;
  }

  public double sumOfSquares() {
    IntStream.range(0, residuals.length).forEach(this::current);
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
    return design.rates(unknowns.network(point)).mean();
  }

  @Override
  public long observations() {
    return (long) (observations / design.transitions().inflation());
  }
}
