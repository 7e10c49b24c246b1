package dev.edgewise.targets.auto;

import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One of a target's own terms: the product of a polynomial in each of some nodes' states, some
 * steps back.
 */
record OwnTerm(String name, int[] nodes, int lag, int degree) {
  static final int MOST_LAGS = 8;
  static final int DEGREE = 3;
  static final String LEVEL = "level";

  /** The last reading, where the states were filtered. */
  static final String READING = "own reading";

  static OwnTerm power(int target, int degree) {
    return new OwnTerm(
        degree == 1 ? "own lag 1" : "own power " + degree, new int[] {target}, 1, degree);
  }

  /** The target's powers up to a degree, so many products with its siblings, and its lags. */
  static Stream<OwnTerm> all(FeatureTable table, int target, int degree, int products, int lags) {
    return Stream.of(
            IntStream.rangeClosed(1, degree).mapToObj(each -> power(target, each)),
            ofSiblings(table, target).stream().limit(products),
            IntStream.rangeClosed(2, lags)
                .mapToObj(lag -> new OwnTerm("own lag " + lag, new int[] {target}, lag, 1)))
        .flatMap(some -> some);
  }

  /**
   * What a cubic in all the variables of the target's node has besides the target's own powers, the
   * lowest degrees first.
   */
  private static List<OwnTerm> ofSiblings(FeatureTable table, int target) {
    int[] all =
        IntStream.concat(IntStream.of(target), Arrays.stream(table.siblings(target))).toArray();
    List<int[]> terms =
        new ArrayList<>(Arrays.stream(all).skip(1).mapToObj(node -> new int[] {node}).toList());
    List<int[]> cubic = new ArrayList<>();
    for (int a = 1; a < all.length; a++) {
      for (int b = 0; b <= a; b++) {
        terms.add(new int[] {all[a], all[b]});
        for (int c = 0; c <= b; c++) {
          cubic.add(new int[] {all[a], all[b], all[c]});
        }
      }
    }
    terms.addAll(cubic);
    return Indices.list(
        terms.size(), n -> new OwnTerm("own product " + (n + 1), terms.get(n), 1, 1));
  }

  /** By transition. */
  double[] column(FeatureTable table) {
    double[] product = table.column(nodes[0], lag, degree);
    Arrays.stream(nodes)
        .skip(1)
        .forEach(node -> SeriesKernels.create().multiply(product, table.column(node, lag, degree)));
    return product;
  }

  double at(FeatureTable table, FeatureModel.Past past) {
    double product = 1;
    for (int node : nodes) {
      double state = past.state(node, lag);
      product *= table.power(node, degree, nodes.length == 1 ? state : Polynomials.clipped(state));
    }
    return product;
  }
}
