package dev.edgewise.assess.posterior;

import dev.edgewise.data.Network;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How well scores put true edges before absent ones. Equal scores share a rank.
 *
 * @param auroc the area under the ROC curve; NaN unless there are edges of both kinds
 */
public record Ranking(double auroc, double averagePrecision) {

  /** Some places, the one with the highest score first. Equals keep their order. */
  public static int[] descending(IntStream places, IntToDoubleFunction score) {
    Comparator<Integer> order = Comparator.comparingDouble(place -> -score.applyAsDouble(place));
    return places.boxed().sorted(order).mapToInt(place -> place).toArray();
  }

  /** Ranks all pairs of distinct nodes by their absolute score. */
  public static Ranking of(Network scores, Network truth, EdgeIndex index, boolean bipartite) {
    Network edges =
        index.directed()
            ? truth
            : truth.combined(truth.transposed(), (forth, back) -> Math.abs(forth) + Math.abs(back));
    DoubleStream.Builder present = DoubleStream.builder();
    DoubleStream.Builder absent = DoubleStream.builder();
    edges
        .combined(scores, (edge, score) -> edge != 0 || score != 0 ? 1 : 0)
        .forEach(
            (i, j, either) -> {
              if (index.lists(i, j) && (bipartite || i != j)) {
                (edges.get(i, j) != 0 ? present : absent).add(Math.abs(scores.get(i, j)));
              }
            });
    double[] real = present.build().sorted().toArray();
    double[] others = absent.build().sorted().toArray();
    long pairs = index.size() - (bipartite ? 0 : index.rows());
    return of(real, others, (double) (pairs - real.length - others.length));
  }

  /**
   * From the ascending scores of the true edges and of the absent ones, but for {@code zeros}
   * absent ones that have none.
   */
  static Ranking of(double[] present, double[] absent, double zeros) {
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
      double tied = present[first] == 0 ? zeros : 0;
      area += (next - first) * ((below + through) / 2.0 + zeros - tied / 2);
      precision +=
          (next - first)
              * (double) (present.length - first)
              / (present.length - first + absent.length - below + tied);
      first = next;
    }
    return new Ranking(area / present.length / (absent.length + zeros), precision / present.length);
  }
}
