package dev.edgewise.targets.study;

import dev.edgewise.data.Layers;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Shortlist;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All that the sampler needs of one target, in a size that does not grow with the rows.
 *
 * @param sources in ascending order
 * @param certain the sources whose weights are always there
 * @param products the lower triangle of the columns' inner products, with the response last, and
 *     each by layer
 * @param bias the {@link LevelBias}
 * @param freedom by layer
 * @param inflation how many times its apparent size the variance of the noise is taken to be
 */
public record LayerMoments(
    int target,
    int[] sources,
    int[] certain,
    double[][][] products,
    double[][] bias,
    double[] freedom,
    double inflation) {
  /**
   * The most candidates that a target keeps, and how many each round of the search for them adds.
   */
  public static final int MOST_SOURCES = 24;

  private static final int PER_ROUND = 4;
  private static final int APPROACHES = 3;

  /**
   * Of some targets in order, which for an undirected network are all. Their rows are left as the
   * moments take them.
   */
  public static List<LayerMoments> of(List<LayerRows> targets) {
    int[][] settled = settle(targets);
    Layers layers = Layers.of(targets.get(0).problem.data().series());
    List<LayerMoments> all = new ArrayList<>();
    for (int n = 0; n < settled.length; n++) {
      LayerRows rows = targets.get(n);
      int[] sources = settled[n];
      for (int round = 0; !rows.exact() && round < APPROACHES; round++) {
        LayerSampler sampler =
            new LayerSampler(List.of(of(rows, sources)), layers, true, sources.length);
        rows.approach(sources, sampler.meanWeights());
      }
      all.add(of(rows, sources));
    }
    return all;
  }

  /** Chooses each target's sources and their regressors, and returns the sources. */
  public static int[][] settle(List<LayerRows> targets) {
    int[][] screened = targets.stream().map(LayerMoments::screened).toArray(int[][]::new);
    int[][] sources = new int[screened.length][];
    for (int n = 0; n < sources.length; n++) {
      LayerRows rows = targets.get(n);
      Problem problem = rows.problem;
      int[] required =
          Indices.where(
              problem.candidates(rows.target), j -> problem.data().required(rows.target, j));
      int[] mirrored =
          Indices.where(
              problem.directed() ? 0 : screened.length,
              j -> Arrays.binarySearch(screened[j], rows.target) >= 0);
      sources[n] = Shortlist.union(screened[n], rows.certain(), required, mirrored);
      rows.settle(sources[n]);
    }
    return sources;
  }

  private static LayerMoments of(LayerRows rows, int[] sources) {
    double[][] columns =
        Stream.concat(Arrays.stream(sources).mapToObj(rows::column), Stream.of(rows.response()))
            .toArray(double[][]::new);
    double[][][] products = new double[columns.length][][];
    Arrays.setAll(products, a -> Dense.rows(a + 1, b -> rows.products(columns[a], columns[b])));
    double[] seen = Dense.vector(rows.timeline.length(), t -> rows.observed(t) ? 1 : 0);
    double[] freedom = rows.products(seen, seen);
    Baseline baseline = rows.baseline;
    int[] segments = baseline == null ? new int[1] : rows.timeline.segments(baseline);
    for (int s = 0; baseline != null && s < segments.length - 1; s++) {
      double own = Arrays.stream(seen, segments[s], segments[s + 1]).sum();
      freedom[own == 0 ? 0 : rows.timeline.segment(segments[s], freedom.length)] -=
          Math.min(own, baseline.degree() + 1);
    }
    return new LayerMoments(
        rows.target,
        sources,
        rows.certain(),
        products,
        LevelBias.of(rows, Arrays.copyOf(columns, sources.length)),
        freedom,
        rows.problem.linearised() == null ? 1 : rows.problem.transitions().inflation());
  }

  /**
   * Of many candidates, those that explain most: with one weight for all layers, or with one for
   * each.
   */
  private static int[] screened(LayerRows rows) {
    int[] candidates = rows.problem.candidates(rows.target);
    if (candidates.length <= MOST_SOURCES) {
      return candidates;
    }
    Map<Integer, double[]> open = new TreeMap<>();
    Arrays.stream(Shortlist.union(candidates, rows.certain()))
        .forEach(j -> open.put(j, rows.column(j)));
    Map<Integer, double[]> chosen = new TreeMap<>();
    Arrays.stream(rows.certain()).forEach(j -> chosen.put(j, open.remove(j)));
    while (chosen.size() + PER_ROUND <= MOST_SOURCES) {
      double[] left = rows.pooledResiduals(chosen.values());
      double[] squares = Columns.product(left, left);
      open.entrySet().stream()
          .map(each -> Map.entry(each.getKey(), promise(rows, each.getValue(), left, squares)))
          .sorted(Map.Entry.<Integer, Double>comparingByValue().reversed())
          .limit(PER_ROUND)
          .toList()
          .forEach(best -> chosen.put(best.getKey(), open.remove(best.getKey())));
    }
    return chosen.keySet().stream().mapToInt(j -> j).toArray();
  }

  /** The larger of two standard scores. */
  private static double promise(LayerRows rows, double[] column, double[] left, double[] squares) {
    double[] scores = rows.products(column, left);
    double[] variances = rows.products(Columns.product(column, column), squares);
    double apart =
        IntStream.range(0, scores.length)
            .filter(l -> variances[l] > 0)
            .mapToDouble(l -> scores[l] * scores[l] / variances[l] - 1)
            .sum();
    return Math.max(
        Math.abs(Arrays.stream(scores).sum())
            / Math.sqrt(Arrays.stream(variances).sum() + Double.MIN_NORMAL),
        apart / Math.sqrt(2.0 * scores.length));
  }

  double[] product(int a, int b) {
    return a < b ? products[b][a] : products[a][b];
  }
}
