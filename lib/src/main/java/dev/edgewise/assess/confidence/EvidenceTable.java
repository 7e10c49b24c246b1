package dev.edgewise.assess.confidence;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Collects the evidence of some nodes: numbers for each ordered pair, and numbers on them all. */
final class EvidenceTable {
  /** Added to a gain before its logarithm. Smaller ones say nothing. */
  private static final double LEAST = 1e-4;

  final int nodes;
  final List<float[]> directed = new ArrayList<>();
  final DoubleStream.Builder whole = DoubleStream.builder();

  EvidenceTable(int nodes) {
    this.nodes = nodes;
  }

  /** A number for each target and source. What is not finite counts as zero. */
  void add(Network.Entries entries) {
    float[] values = new float[nodes * nodes];
    for (int i = 0; i < nodes; i++) {
      for (int j = 0; j < nodes; j++) {
        double value = i == j ? 0 : entries.get(i, j);
        values[i * nodes + j] = Double.isFinite(value) ? (float) value : 0;
      }
    }
    directed.add(values);
  }

  /**
   * Strengths, which are not negative, beside their rivals: the best of their row and column, the
   * usual ones, and the best explanations in two steps.
   */
  void addBesideRivals(double[][] strengths) {
    double[][] logs = new double[nodes][nodes];
    double[][] turned = new double[nodes][nodes];
    for (int i = 0; i < nodes; i++) {
      for (int j = 0; j < nodes; j++) {
        logs[i][j] = Math.log(LEAST + (i == j ? 0 : Math.max(0, strengths[i][j])));
        turned[j][i] = logs[i][j];
      }
    }
    double[] all = between(logs);
    double median = Quantiles.median(all);
    double high = Quantiles.of(all, 0.9);
    double[] bestInto =
        Arrays.stream(logs).mapToDouble(row -> Arrays.stream(row).max().orElse(0)).toArray();
    double[] bestOutOf =
        Arrays.stream(turned).mapToDouble(row -> Arrays.stream(row).max().orElse(0)).toArray();
    double[] reach =
        Dense.vector(
            nodes,
            j ->
                IntStream.range(0, nodes)
                    .filter(i -> i != j)
                    .mapToDouble(i -> Math.max(0, strengths[i][j]))
                    .sum());
    double usualReach = Dataset.mean(reach) + 1e-9;
    add((i, j) -> logs[i][j]);
    add((i, j) -> logs[i][j] - logs[j][i]);
    add((i, j) -> logs[i][j] - bestInto[i]);
    add((i, j) -> logs[i][j] - bestOutOf[j]);
    add((i, j) -> logs[i][j] - median);
    add((i, j) -> logs[i][j] - high);
    add((i, j) -> logRank(logs[i], j));
    add((i, j) -> logs[i][j] - bestPath(logs[i], turned[j]));
    add((i, j) -> logs[i][j] - bestPath(logs[i], logs[j]));
    add((i, j) -> logs[i][j] - bestPath(turned[i], turned[j]));
    add((i, j) -> Math.log((reach[j] - Math.max(0, strengths[i][j])) / usualReach + 0.02));
  }

  static double logRank(double[] values, int place) {
    int rank = 1;
    for (double value : values) {
      rank += value > values[place] ? 1 : 0;
    }
    return Math.log(rank);
  }

  /** The strongest of the weaker halves. */
  private static double bestPath(double[] first, double[] second) {
    double best = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < first.length; k++) {
      if (first[k] > best && second[k] > best) {
        best = first[k] < second[k] ? first[k] : second[k];
      }
    }
    return best;
  }

  /** The entries off the diagonal. */
  static double[] between(double[][] matrix) {
    return IntStream.range(0, matrix.length * matrix.length)
        .filter(n -> n % (matrix.length + 1) != 0)
        .mapToDouble(n -> matrix[n / matrix.length][n % matrix.length])
        .toArray();
  }

  /** How alike the two directions of a pair are, from 0 to 1. */
  static double mutuality(double[][] strengths) {
    double shared = 0;
    double total = 1e-12;
    for (int i = 0; i < strengths.length; i++) {
      for (int j = 0; j < i; j++) {
        shared += Math.sqrt(Math.max(0, Math.min(strengths[i][j], strengths[j][i])));
        total += Math.sqrt(Math.max(0, Math.max(strengths[i][j], strengths[j][i])));
      }
    }
    return shared / total;
  }
}
