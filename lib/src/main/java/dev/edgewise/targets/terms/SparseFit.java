package dev.edgewise.targets.terms;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A quick sparse estimate: for each target, the few sources that stepwise least squares keeps. It
 * knows no bounds and no symmetry.
 *
 * @param statistics the F statistic of each weight
 * @param deviance Σ n·log(sum of squares) over the targets, plus the threshold for each edge
 * @param crowded whether some target has as many edges as its data allow
 */
public record SparseFit(Network network, Network statistics, double deviance, boolean crowded)
    implements Serializable {

  /** The F statistic that an edge needs: among so many sources, chance seldom gives it. */
  public static double threshold(int sources) {
    return 4 + 2 * Math.log(sources);
  }

  /** Searches all candidates, starting from the edges of a network. */
  public static SparseFit search(Design design, Network start) {
    return search(design, start, IntStream.range(0, start.rows()).toArray());
  }

  /** The same for some targets, in ascending order. The others get no edges. */
  public static SparseFit search(Design design, Network start, int[] targets) {
    List<SourceSearch.Row> rows = new ArrayList<>();
    SourceSearch.run(design, targets, start, rows::add);
    return of(design, rows);
  }

  /** Refits the edges of a network, and drops those that are not needed. */
  public static SparseFit prune(Design design, Network start) {
    return of(
        design,
        Indices.list(start.rows(), i -> SourceSearch.fit(design, i, start.sources(i), new int[0])));
  }

  private static SparseFit of(Design design, List<SourceSearch.Row> rows) {
    Problem problem = design.problem();
    Network.Builder weights = new Network.Builder(problem.rows(), problem.columns(), rows.size());
    Network.Builder statistics =
        new Network.Builder(problem.rows(), problem.columns(), rows.size());
    double deviance = 0;
    boolean crowded = false;
    for (SourceSearch.Row row : rows) {
      for (int n = 0; n < row.sources().length; n++) {
        weights.add(row.target(), row.sources()[n], row.weights()[n]);
        statistics.add(
            row.target(), row.sources()[n], row.weights()[n] == 0 ? 0 : row.statistics()[n]);
      }
      int edges = row.present().length;
      deviance +=
          design.observations(row.target()) * Math.log(row.squares())
              + threshold(problem.columns()) * edges;
      crowded |= edges > 1 && edges >= design.freedom(row.target()) / SourceSearch.ROWS_PER_EDGE;
    }
    return new SparseFit(weights.build(), statistics.build(), deviance, crowded);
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
}
