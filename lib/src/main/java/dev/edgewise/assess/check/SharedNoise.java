package dev.edgewise.assess.check;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.SeriesKernels;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How far the nodes' residuals move together. Errors that many nodes share point to a hidden common
 * driver; errors that a few pairs share, to effects that are faster than the sampling.
 *
 * @param leadingShare the first eigenvalue of the residuals' correlation matrix, over its trace
 * @param driven whether that is too large for chance, and large enough to matter
 * @param pairs how many pairs of nodes are clearly and strongly correlated
 * @param strongest the two nodes that are most so, if there are any
 */
public record SharedNoise(double leadingShare, boolean driven, int pairs, List<Integer> strongest) {

  private static final int POWER_STEPS = 50;

  static SharedNoise of(List<TargetModels.Target> targets) {
    SeriesKernels kernels = SeriesKernels.create();
    int[] places =
        TargetModels.spaced(
            IntStream.range(0, targets.size()).toArray(), TargetModels.MOST_TARGETS);
    int size = places.length;
    int length = targets.get(0).residuals().length;
    double[][] correlations = Gram.normalised(Dense.rows(places, n -> targets.get(n).residuals()));
    double strongest =
        Math.max(
            Thresholds.PAIR, Math.tanh((3 + Math.sqrt(2 * Math.log(size))) / Math.sqrt(length)));
    double bar = strongest;
    List<Integer> pair = List.of();
    int pairs = 0;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        double correlation = correlations[a][b];
        pairs += Math.abs(correlation) > bar ? 1 : 0;
        if (Math.abs(correlation) > strongest) {
          strongest = Math.abs(correlation);
          pair = List.of(targets.get(places[b]).node(), targets.get(places[a]).node());
        }
      }
    }
    RandomStream random = new RandomStream(0, "power iteration");
    double[] vector = Dense.draws(size, random::gaussian);
    double eigenvalue = 0;
    for (int step = 0; step < POWER_STEPS; step++) {
      double[] last = vector;
      double norm = Math.sqrt(kernels.dot(last, last) + Double.MIN_NORMAL);
      vector = Dense.vector(size, a -> kernels.dot(correlations[a], last) / norm);
      eigenvalue = Math.sqrt(kernels.dot(vector, vector));
    }
    // Independent noise reaches the edge of Marchenko and Pastur's law.
    double chance = Math.pow(1 + Math.sqrt((double) size / length), 2);
    return new SharedNoise(
        eigenvalue / size,
        size > 2 && eigenvalue - chance > Thresholds.DRIVER * (size - 1) && 4 * pairs > size,
        pairs,
        pair);
  }
}
