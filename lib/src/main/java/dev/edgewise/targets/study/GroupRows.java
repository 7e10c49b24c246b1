package dev.edgewise.targets.study;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.auto.FeatureTable;
import dev.edgewise.targets.auto.TargetRegression;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The rows of a model without equations. An edge has one shape in all layers, and a layer's weight
 * is its strength. The shape is a straight effect at the edge's first lag, with any other features
 * that the layers clearly agree on. Its variance is one, so a weight is in deviations of the
 * target. The target's own column gives each layer a memory of its own.
 */
final class GroupRows extends LayerRows {
  /**
   * The squared standard score that a further feature needs, and the share of the noise that it
   * must explain.
   */
  private static final double CLEAR = 16;

  private static final double MATERIAL = 0.003;
  private static final int ROUNDS = 4;

  private final FeatureTable table;
  private final TargetRegression columns;
  private final Map<Integer, double[]> shapes = new HashMap<>();

  GroupRows(Problem problem, FeatureTable table, TargetRegression columns) {
    super(
        problem,
        problem.transitions().timeline(),
        columns.rows(),
        problem.transitions().baseline());
    this.table = table;
    this.columns = columns;
  }

  /** The coefficient of each of a source's features, for a weight of one. */
  private double[] shape(int source) {
    return shapes.getOrDefault(source, Arrays.copyOf(new double[] {1}, table.features().size()));
  }

  @Override
  public double[] column(int source) {
    if (source == target) {
      return columns.ownState();
    }
    double[] sum = new double[timeline.length()];
    double[] shape = shape(source);
    IntStream.range(0, shape.length)
        .filter(k -> shape[k] != 0)
        .forEach(k -> SeriesKernels.create().add(sum, shape[k], columns.column(source, k)));
    return sum;
  }

  @Override
  int[] certain() {
    return problem.candidateCount(target) > 0 ? new int[] {target} : new int[0];
  }

  @Override
  void settle(int[] sources) {
    int width = table.features().size();
    int[] others = Arrays.stream(sources).filter(j -> j != target).toArray();
    SortedMap<Integer, double[]> chosen = new TreeMap<>();
    Arrays.stream(others).forEach(j -> chosen.put(j * width, columns.column(j, 0)));
    for (int round = 0; round < ROUNDS; round++) {
      double[] left = pooledResiduals(chosen.values());
      int best = -1;
      double most = CLEAR;
      for (int n = 0; n < others.length * width; n++) {
        int number = others[n / width] * width + n % width;
        double score =
            chosen.containsKey(number)
                ? 0
                : agreement(columns.column(number / width, number % width), left);
        best = score > most ? number : best;
        most = Math.max(most, score);
      }
      if (best < 0) {
        break;
      }
      chosen.put(best, columns.column(best / width, best % width));
    }
    double[] fitted =
        new Nuisance(chosen.values().toArray(double[][]::new), timeline.length())
            .coefficients(response())[0];
    int place = 0;
    for (int number : chosen.keySet()) {
      shapes.computeIfAbsent(number / width, j -> new double[width])[number % width] =
          fitted[place++];
    }
    shapes.values().removeIf(shape -> Arrays.stream(shape).skip(1).allMatch(value -> value == 0));
    shapes.forEach(this::normalise);
  }

  /**
   * The squared standard score of a feature: by the rows, or by the layers if they scatter more.
   */
  private double agreement(double[] column, double[] left) {
    double[] scores = products(column, left);
    double[] sizes = products(column, column);
    double score = Arrays.stream(scores).sum();
    double size = Arrays.stream(sizes).sum();
    double squares = Columns.squares(left);
    double between =
        Dense.sum(scores.length, l -> Math.pow(scores[l] - score * sizes[l] / size, 2));
    return score * score > MATERIAL * size * squares
        ? score * score / Math.max(size * squares / left.length, scores.length > 2 ? between : 0)
        : 0;
  }

  /** To a variance of one, and so that the earliest strong straight lag is positive. */
  private void normalise(int source, double[] shape) {
    double[][] covariance = table.covariance(source);
    double variance =
        Dense.sum(shape.length, k -> shape[k] * SeriesKernels.create().dot(covariance[k], shape));
    int[] straight = table.straightLags();
    double scale =
        FeatureTable.sign(Arrays.stream(straight).mapToDouble(k -> shape[k]).toArray())
            / Math.sqrt(variance);
    Arrays.setAll(shape, k -> shape[k] * scale);
  }

  @Override
  public double[] delays(int source) {
    double[] shape = shape(source);
    int latest =
        Arrays.stream(table.surroundings.shifts()).flatMapToInt(Arrays::stream).max().orElse(0);
    int longest = table.features().stream().mapToInt(FeatureTable.Feature::lag).max().orElse(1);
    int shift = table.surroundings.shift(target, source);
    double[] shares = new double[1 + latest + longest];
    for (int k = 0; k < shape.length; k++) {
      shares[shift + table.features().get(k).lag()] += shape[k] * shape[k];
    }
    return shares;
  }

  @Override
  public void describe(Network weights, Parameter.Builder out) {
    int width = table.features().size();
    int[] numbers =
        Arrays.stream(weights.sources(target))
            .filter(j -> j != target)
            .flatMap(
                j ->
                    IntStream.range(0, width).filter(k -> shape(j)[k] != 0).map(k -> j * width + k))
            .toArray();
    IntToDoubleFunction coefficient =
        n -> weights.get(target, n / width) * shape(n / width)[n % width];
    double[] coefficients = Arrays.stream(numbers).mapToDouble(coefficient).toArray();
    columns.describe(numbers, coefficients, weights.get(target, target), out);
  }
}
