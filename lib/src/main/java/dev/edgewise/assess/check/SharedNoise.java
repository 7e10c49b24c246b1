package dev.edgewise.assess.check;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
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

  static SharedNoise of(TargetModels.Fitted fitted) {
    SeriesKernels kernels = SeriesKernels.create();
    double[][] residuals =
        fitted.targets().stream().map(TargetModels.Target::residuals).toArray(double[][]::new);
    int[] nodes = TargetModels.spaced(IntStream.range(0, residuals.length).toArray());
    int size = nodes.length;
    int length = residuals[0].length;
    double[][] correlations = Gram.normalised(Dense.rows(nodes, i -> residuals[i]));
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
          pair = List.of(fitted.nodes()[nodes[b]], fitted.nodes()[nodes[a]]);
        }
      }
    }
    RandomStream random = new RandomStream(0, "power iteration");
    double[] vector = DoubleStream.generate(random::gaussian).limit(size).toArray();
    double eigenvalue = 0;
    for (int step = 0; step < POWER_STEPS; step++) {
      double[] last = vector;
      double norm = Math.sqrt(kernels.dot(last, last) + Double.MIN_NORMAL);
      vector =
          Arrays.stream(correlations).mapToDouble(row -> kernels.dot(row, last) / norm).toArray();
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
