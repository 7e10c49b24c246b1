package dev.edgewise.regression;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.simd.SeriesKernels;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A quick sparse estimate: for each target, the few sources that stepwise least squares keeps. It
 * knows no bounds and no symmetry.
 *
 * @param statistics the F statistic of each weight
 * @param deviance Σ n·log(sum of squares) over the targets, plus the threshold for each edge
 * @param crowded whether some target has as many edges as its data allow
 */
public record SparseFit(Network network, Network statistics, double deviance, boolean crowded) {
  /**
   * A target's sources are screened, so that only this many new ones at a time need a Gram matrix.
   */
  private static final int SCREENED = 40;

  private static final int ROWS_PER_EDGE = 3;

  private record Row(int[] sources, Stepwise fit, double[][] columns) {}

  /** The F statistic that an edge needs: among so many sources, chance seldom gives it. */
  public static double threshold(int sources) {
    return 4 + 2 * Math.log(sources);
  }

  /** Searches all candidates, starting from the edges of a network. */
  public static SparseFit search(Design design, Network start) {
    return of(design, start, true);
  }

  /** Refits the edges of a network, and drops those that are not needed. */
  public static SparseFit prune(Design design, Network start) {
    return of(design, start, false);
  }

  private static SparseFit of(Design design, Network start, boolean search) {
    Problem problem = design.problem();
    Network.Builder weights = new Network.Builder(problem.rows(), problem.columns(), start.size());
    Network.Builder statistics =
        new Network.Builder(problem.rows(), problem.columns(), start.size());
    double deviance = 0;
    boolean crowded = false;
    for (int node = 0; node < problem.rows(); node++) {
      int i = node;
      int[] kept =
          IntStream.concat(
                  Arrays.stream(start.sources(), start.rowStart()[i], start.rowStart()[i + 1]),
                  IntStream.of(i).filter(j -> problem.allows(j, j)))
              .toArray();
      Row row = search ? search(design, i, kept) : fit(design, i, kept, new int[0]);
      int edges = 0;
      for (int n = 0; n < row.sources.length; n++) {
        if (row.fit.weight(n) != 0) {
          weights.add(i, row.sources[n], row.fit.weight(n));
          statistics.add(i, row.sources[n], row.fit.statistic(n));
          edges++;
        }
      }
      deviance +=
          design.observations(i) * Math.log(row.fit.squares())
              + threshold(problem.columns()) * edges;
      crowded |= edges > 1 && edges >= design.freedom(i) / ROWS_PER_EDGE;
    }
    return new SparseFit(weights.build(), statistics.build(), deviance, crowded);
  }

  private static Row search(Design design, int target, int[] start) {
    int[] candidates = design.problem().candidates(target);
    if (candidates.length <= start.length + SCREENED) {
      return fit(design, target, start, candidates);
    }
    SeriesKernels kernels = SeriesKernels.create();
    double[] norms =
        Arrays.stream(candidates)
            .mapToObj(j -> design.regressor(target, j))
            .mapToDouble(g -> kernels.dot(g, g))
            .toArray();
    Row row = fit(design, target, start, new int[0]);
    for (double before = Double.POSITIVE_INFINITY; row.fit.squares() < before * (1 - 1e-9); ) {
      before = row.fit.squares();
      Row last = row;
      double[] residual = design.response(target);
      IntStream.range(0, last.sources.length)
          .forEach(n -> kernels.add(residual, -last.fit.weight(n), last.columns[n]));
      double[] dual = design.dual(target, residual);
      double[] scores =
          IntStream.range(0, candidates.length)
              .mapToDouble(
                  n ->
                      norms[n] > 0
                          ? -Math.pow(design.project(dual, null, target, candidates[n]), 2)
                              / norms[n]
                          : 0)
              .toArray();
      row =
          fit(
              design,
              target,
              IntStream.range(0, last.sources.length)
                  .filter(n -> last.fit.weight(n) != 0)
                  .map(n -> last.sources[n])
                  .toArray(),
              IntStream.range(0, candidates.length)
                  .boxed()
                  .sorted(Comparator.comparingDouble(n -> scores[n]))
                  .limit(SCREENED)
                  .mapToInt(n -> candidates[n])
                  .toArray());
    }
    return row;
  }

  private static Row fit(Design design, int target, int[] present, int[] others) {
    int[] sources =
        IntStream.concat(Arrays.stream(present), Arrays.stream(others))
            .sorted()
            .distinct()
            .toArray();
    double[][] columns =
        Arrays.stream(sources).mapToObj(j -> design.regressor(target, j)).toArray(double[][]::new);
    int freedom = design.freedom(target);
    Stepwise fit = new Stepwise(columns, design.response(target), freedom);
    Arrays.stream(present).forEach(j -> fit.enter(Arrays.binarySearch(sources, j)));
    fit.settle(
        threshold(design.problem().columns()), freedom / ROWS_PER_EDGE, n -> sources[n] == target);
    return new Row(sources, fit, columns);
  }

  /** Whether some edge between two nodes is stronger than chance would make any of the pairs. */
  public boolean standsOut() {
    return statistics.times((i, j) -> i == j ? 0 : 1).largest() > 2 * threshold(network.columns());
  }

  /** The largest weight, less three of its standard errors. */
  public double surelyReached() {
    return network
        .combined(
            statistics,
            (weight, statistic) -> statistic > 9 ? weight * (1 - 3 / Math.sqrt(statistic)) : 0)
        .largest();
  }

  /** Whether some weight is negative beyond any doubt. */
  public boolean surelyNegative() {
    return network.combined(statistics, (weight, statistic) -> weight < 0 ? statistic : 0).largest()
        > 3 * threshold(network.columns());
  }

  /** The regressors that a search keeps for one target. */
  public static double[][] regressors(Design design, int target) {
    Row row =
        search(
            design,
            target,
            IntStream.of(target).filter(j -> design.problem().allows(j, j)).toArray());
    return IntStream.range(0, row.sources.length)
        .filter(n -> row.fit.weight(n) != 0)
        .mapToObj(n -> row.columns[n])
        .toArray(double[][]::new);
  }
}
