package dev.edgewise.posterior;

import dev.edgewise.graph.Network;
import java.util.stream.DoubleStream;

/**
 * How well scores put true edges before absent ones. Equal scores share a rank.
 *
 * @param auroc the area under the ROC curve; NaN unless there are edges of both kinds
 */
public record Ranking(double auroc, double averagePrecision) {

  /** Ranks all pairs of distinct nodes by their absolute score. */
  public static Ranking of(Network scores, Network truth, EdgeIndex index, boolean bipartite) {
    DoubleStream.Builder present = DoubleStream.builder();
    DoubleStream.Builder absent = DoubleStream.builder();
    for (int i = 0; i < index.rows(); i++) {
      for (int j = 0; j < index.columns() && index.lists(i, j); j++) {
        if (bipartite || i != j) {
          boolean edge = truth.get(i, j) != 0 || (!index.directed() && truth.get(j, i) != 0);
          (edge ? present : absent).add(Math.abs(scores.get(i, j)));
        }
      }
    }
    return of(present.build().sorted().toArray(), absent.build().sorted().toArray());
  }

  /** From the ascending scores of the true edges and of the absent ones. */
  static Ranking of(double[] present, double[] absent) {
    double area = 0;
    double precision = 0;
    int below = 0;
    for (int first = 0; first < present.length; ) {
      int next = first;
      while (next < present.length && present[next] == present[first]) {
        next++;
      }
      while (below < absent.length && absent[below] < present[first]) {
        below++;
      }
      int through = below;
      while (through < absent.length && absent[through] == present[first]) {
        through++;
      }
      area += (next - first) * (below + through) / 2.0;
      precision +=
          (next - first)
              * (double) (present.length - first)
              / (present.length - first + absent.length - below);
      first = next;
    }
    return new Ranking(area / present.length / absent.length, precision / present.length);
  }
}
