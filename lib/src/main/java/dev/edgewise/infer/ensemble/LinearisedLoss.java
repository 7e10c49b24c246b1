package dev.edgewise.infer.ensemble;

import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Unknowns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The sum of squares of each target i as a quadratic in its candidates' weights a, with its own
 * rates integrated out:
 *
 * <pre>yᵀy − 2·aᵀb + aᵀ·G·a</pre>
 *
 * <p>A draw's cost so does not grow with the rows. It never changes, and serves any thread.
 */
final class LinearisedLoss {

  /**
   * One target. Its entries are in the order of {@link Unknowns#into}.
   *
   * @param freedom the observations that its rates leave independent
   */
  record Target(
      double[][] gram, double[] moments, double total, double freedom, Design.OwnDraws own) {
    static Target of(double[][] columns, double[] response, double freedom, Design.OwnDraws own) {
      SeriesKernels kernels = SeriesKernels.create();
      double[] moments = Dense.vector(columns.length, n -> kernels.dot(columns[n], response));
      return new Target(Gram.of(columns), moments, kernels.dot(response, response), freedom, own);
    }
  }

  final Problem problem;
  final Unknowns unknowns;
  final List<Target> targets;

  /** How many times its apparent size the variance of the errors is taken to be. */
  final double inflation;

  /** By unknown: its place at its target, and at its source if it acts there too; else −1. */
  private final int[][] places;

  LinearisedLoss(Problem problem, Unknowns unknowns, List<Target> targets, double inflation) {
    this.problem = problem;
    this.unknowns = unknowns;
    this.targets = targets;
    this.inflation = inflation;
    places =
        IntStream.range(0, unknowns.size()).mapToObj(k -> new int[] {-1, -1}).toArray(int[][]::new);
    for (int node = 0; node < targets.size(); node++) {
      int[] into = unknowns.into(node);
      for (int place = 0; place < into.length; place++) {
        places[into[place]][unknowns.target(into[place]) == node ? 0 : 1] = place;
      }
    }
  }

  /** Of a regression, on the pairs that another problem allows. */
  static LinearisedLoss of(Design design, Problem allowed) {
    Unknowns unknowns = new Unknowns(allowed);
    List<Target> targets = new ArrayList<>();
    for (int node = 0; node < allowed.rows(); node++) {
      int i = node;
      double[][] columns =
          Dense.rows(unknowns.into(i), k -> design.regressor(i, unknowns.otherEnd(k, i)));
      targets.add(Target.of(columns, design.response(i), design.freedom(i), design.ownDraws(i)));
    }
    return new LinearisedLoss(
        design.problem(), unknowns, targets, design.transitions().inflation());
  }

  /** The number of nodes on which an unknown acts. */
  int ends(int unknown) {
    return places[unknown][1] < 0 ? 1 : 2;
  }

  int node(int unknown, int end) {
    return end == 0 ? unknowns.target(unknown) : unknowns.source(unknown);
  }

  int place(int unknown, int end) {
    return places[unknown][end];
  }

  boolean selfLoop(int unknown) {
    return !problem.bipartite() && unknowns.target(unknown) == unknowns.source(unknown);
  }

  /** b − G·a, by target. */
  double[][] slopes(double[] weights) {
    double[][] slopes =
        targets.stream().map(target -> target.moments.clone()).toArray(double[][]::new);
    for (int k = 0; k < weights.length; k++) {
      if (weights[k] != 0) {
        shift(slopes, k, weights[k]);
      }
    }
    return slopes;
  }

  /** Brings those up to date with a change of one weight. */
  void shift(double[][] slopes, int unknown, double change) {
    for (int end = 0; end < ends(unknown); end++) {
      int node = node(unknown, end);
      double[] row = targets.get(node).gram[place(unknown, end)];
      double[] own = slopes[node];
      for (int n = 0; n < row.length; n++) {
        own[n] -= change * row[n];
      }
    }
  }

  /** By target. */
  double[] squares(double[] weights) {
    double[][] slopes = slopes(weights);
    double[] squares = targets.stream().mapToDouble(Target::total).toArray();
    for (int k = 0; k < weights.length; k++) {
      for (int end = 0; weights[k] != 0 && end < ends(k); end++) {
        int node = node(k, end);
        squares[node] -=
            weights[k] * (targets.get(node).moments[place(k, end)] + slopes[node][place(k, end)]);
      }
    }
    return Arrays.stream(squares).map(sum -> Math.max(0, sum)).toArray();
  }
}
