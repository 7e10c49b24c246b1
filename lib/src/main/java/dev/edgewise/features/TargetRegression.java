package dev.edgewise.features;

import dev.edgewise.Quantiles;
import dev.edgewise.regression.Nuisance;
import dev.edgewise.simd.SeriesKernels;
import dev.edgewise.transition.Baseline;
import dev.edgewise.transition.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What one target does next, once its own terms are taken out. Those have a flat prior: its level,
 * a cubic in its state (and in its node's other variables), and as many of its own lags as the
 * Bayesian information criterion wants. Rows have Huber's weights from that fit, so that wild steps
 * count for less. For one thread.
 */
final class TargetRegression {
  private static final int MOST_LAGS = 8;
  private static final int OWN_DEGREE = 3;

  /** In robust deviations. */
  private static final double HUBER = 2.5;

  private static final int ROWS_PER_TERM = 5;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final FeatureTable table;
  private final int target;

  private final Map<FeatureTable.Partner, double[]> partners;

  private final double[] weights;
  private final int observations;
  private final double[] response;
  private Nuisance levels;
  private Nuisance own;

  TargetRegression(FeatureTable table, int target) {
    this.table = table;
    this.target = target;
    double[] state = table.column(target, 1, 1);
    partners =
        Map.of(
            FeatureTable.Partner.NONE,
            DoubleStream.generate(() -> 1).limit(state.length).toArray(),
            FeatureTable.Partner.TARGET,
            state,
            FeatureTable.Partner.INPUT,
            table.input(target));
    weights =
        IntStream.range(0, table.length())
            .mapToDouble(t -> table.complete(target, t) ? Math.sqrt(table.steps[t]) : 0)
            .toArray();
    observations = (int) Arrays.stream(weights).filter(weight -> weight > 0).count();
    double[] next = table.column(target, 0, 1);
    double[] rate =
        IntStream.range(0, next.length)
            .mapToDouble(t -> (next[t] - state[t]) / table.steps[t])
            .toArray();
    levels = levels();
    own = own(1);
    int lags = 1;
    double least = Double.POSITIVE_INFINITY;
    for (int tried = 1;
        tried <= Math.min(MOST_LAGS, observations / ROWS_PER_TERM - OWN_DEGREE);
        tried++) {
      own = own(tried);
      double[] left = projected(rate);
      double criterion =
          observations * Math.log(kernels.dot(left, left)) + tried * Math.log(observations);
      if (criterion < least) {
        least = criterion;
        lags = tried;
      }
    }
    own = own(lags);
    double[] left = projected(rate);
    double knee =
        HUBER
            * Quantiles.robustDeviation(
                IntStream.range(0, left.length)
                    .filter(t -> weights[t] > 0)
                    .mapToDouble(t -> left[t])
                    .toArray(),
                0);
    // Where most residuals are nil, as with sparse counts, the others are not wild.
    if (knee > 0.1 * Math.sqrt(kernels.dot(left, left) / observations)) {
      Arrays.setAll(weights, t -> weights[t] * Math.sqrt(Math.min(1, knee / Math.abs(left[t]))));
    }
    levels = levels();
    own = own(lags);
    response = projected(rate);
  }

  private Nuisance levels() {
    Timeline timeline = table.transitions.timeline();
    return new Nuisance(
        IntStream.rangeClosed(0, table.transitions.baseline().degree())
            .mapToObj(
                degree ->
                    weighted(
                        IntStream.range(0, weights.length)
                            .mapToDouble(t -> Baseline.polynomial(degree, timeline.position(t)))
                            .toArray()))
            .toArray(double[][]::new),
        timeline.segments(table.transitions.baseline()));
  }

  private Nuisance own(int lags) {
    return new Nuisance(
        Stream.of(
                IntStream.rangeClosed(
                        1, Math.max(1, Math.min(OWN_DEGREE, observations / ROWS_PER_TERM)))
                    .mapToObj(degree -> table.column(target, 1, degree)),
                IntStream.rangeClosed(2, lags).mapToObj(lag -> table.column(target, lag, 1)),
                ofSiblings())
            .flatMap(columns -> columns)
            .map(column -> levels.removeFrom(weighted(column)))
            .toArray(double[][]::new),
        new int[] {0, weights.length});
  }

  /**
   * What a cubic in all the variables of the target's node has besides the target's own powers, as
   * far as the rows allow.
   */
  private Stream<double[]> ofSiblings() {
    int[] all =
        IntStream.concat(IntStream.of(target), Arrays.stream(table.siblings(target))).toArray();
    double[][] states =
        Arrays.stream(all)
            .mapToObj(variable -> table.column(variable, 1, 1))
            .toArray(double[][]::new);
    List<double[]> terms = new ArrayList<>(List.of(states).subList(1, all.length));
    List<double[]> cubic = new ArrayList<>();
    for (int a = 1; a < all.length; a++) {
      for (int b = 0; b <= a; b++) {
        terms.add(product(states[a], states[b]));
        for (int c = 0; c <= b; c++) {
          cubic.add(product(terms.get(terms.size() - 1), states[c]));
        }
      }
    }
    return Stream.concat(terms.stream(), cubic.stream()).limit(observations / (2L * ROWS_PER_TERM));
  }

  private double[] partner(int feature) {
    return Objects.requireNonNull(partners.get(table.features().get(feature).partner()));
  }

  private double[] weighted(double[] column) {
    return product(column, weights);
  }

  private static double[] product(double[] x, double[] y) {
    double[] product = new double[x.length];
    for (int t = 0; t < product.length; t++) {
      product[t] = x[t] * y[t];
    }
    return product;
  }

  private double[] projected(double[] column) {
    return own.removeFrom(levels.removeFrom(weighted(column)));
  }

  /** Weighted, and orthogonal to the own terms. The array is shared. */
  double[] response() {
    return response;
  }

  int freedom() {
    return Math.max(1, observations - levels.rank() - own.rank());
  }

  /**
   * A source's columns in the same form, with the source moved {@code shift} transitions round a
   * circle.
   */
  double[][] columns(int source, int shift) {
    return IntStream.range(0, table.features().size())
        .mapToObj(k -> column(source, k, shift))
        .toArray(double[][]::new);
  }

  double[] column(int source, int feature, int shift) {
    double[] moved = Timeline.rotated(table.group(source)[feature], shift);
    return projected(product(moved, partner(feature)));
  }

  /** The inner products of a series of that form with the columns of some sources, end to end. */
  double[] products(double[] series, int[] sources) {
    int width = table.features().size();
    double[][] duals = duals(series);
    double[] products = new double[sources.length * width];
    for (int n = 0; n < products.length; n++) {
      products[n] = kernels.dot(duals[n % width], table.group(sources[n / width])[n % width]);
    }
    return products;
  }

  /**
   * For each feature, what gives those products when it is multiplied with a source's own column.
   */
  double[][] duals(double[] series) {
    double[] plain = weighted(series);
    return IntStream.range(0, table.features().size())
        .mapToObj(k -> table.features().get(k).alone() ? plain : product(plain, partner(k)))
        .toArray(double[][]::new);
  }
}
