package dev.edgewise.targets.auto;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Parameter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.DriverPaths;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.NuisanceDraws;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What one target does next, once its own terms are taken out. Those have a flat prior: its level,
 * a cubic in its state (and in its node's other variables), and as many of its own lags as the
 * Bayesian information criterion wants. Rows have Huber's weights from that fit, so that wild steps
 * count for less.
 */
final class TargetRegression {

  /** In robust deviations. */
  private static final double HUBER = 2.5;

  private static final int ROWS_PER_TERM = 5;

  /** In shorter layers, taking out the level would pass for a memory. */
  private static final int LAYER_ROWS_PER_LAG = 20;

  private final FeatureTable table;
  final int target;

  /**
   * By feature: the weights, times what the feature is multiplied by. Features alone share the
   * weights' array.
   */
  private final double[][] factors;

  private final double[] weights;
  private final int observations;
  private final double[] response;
  private final double[] rate;

  /** The own terms after the levels, which are the nuisance's last columns. */
  private final List<String> names;

  private final Nuisance nuisance;
  private final NuisanceDraws draws;

  TargetRegression(FeatureTable table, int target) {
    this.table = table;
    this.target = target;
    SeriesKernels kernels = SeriesKernels.create();
    Timeline timeline = table.transitions.timeline();
    double[] state = table.column(target, 1, 1);

    double[][] precisions = table.surroundings.precisions();
    weights =
        Dense.vector(
            table.length(),
            t ->
                table.complete(target, t)
                    ? Math.sqrt(table.steps[t])
                        * (precisions.length == 0 ? 1 : precisions[target][t])
                    : 0);
    observations = (int) Arrays.stream(weights).filter(weight -> weight > 0).count();
    double[] next = table.column(target, 0, 1);
    rate = Dense.vector(next.length, t -> (next[t] - state[t]) / table.steps[t]);
    // A filtered state holds what its sources did, so its lags would stand in for their edges.
    int most =
        table.surroundings.filtered().length > 0
            ? 1
            : Math.max(
                1,
                Math.min(
                    Math.min(OwnTerm.MOST_LAGS, observations / ROWS_PER_TERM - OwnTerm.DEGREE),
                    timeline.layered()
                        ? observations / (timeline.layerStarts().length - 1) / LAYER_ROWS_PER_LAG
                        : OwnTerm.MOST_LAGS));
    // The lags come last, so one orthogonal basis serves every number of them.
    double[] squares = nuisance(terms(most)).squaresLeft(weighted(rate));
    IntToDoubleFunction criterion =
        tried ->
            observations * Math.log(squares[squares.length - 1 - most + tried])
                + tried * Math.log(observations);
    int lags =
        IntStream.rangeClosed(1, most)
            .reduce(1, (a, b) -> criterion.applyAsDouble(b) < criterion.applyAsDouble(a) ? b : a);
    Map<String, double[]> terms = terms(lags);
    double[] left = nuisance(terms).removeFrom(weighted(rate));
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
    factors =
        table.features().stream()
            .map(
                feature ->
                    feature.alone()
                        ? weights
                        : weighted(
                            feature.partner() == FeatureTable.Partner.TARGET
                                ? state
                                : table.input(target)))
            .toArray(double[][]::new);
    names = List.copyOf(terms.keySet());
    nuisance = nuisance(terms);
    response = projected(rate);
    draws = new NuisanceDraws(nuisance, weighted(rate), this::weightedColumn);
  }

  /** With some hidden drivers among the own terms. */
  TargetRegression(TargetRegression plain, double[][] drivers) {
    table = plain.table;
    target = plain.target;
    factors = plain.factors;
    weights = plain.weights;
    observations = plain.observations;
    rate = plain.rate;
    Map<String, double[]> columns = Surroundings.columnsOf(drivers, table.transitions.timeline());
    names = Stream.concat(plain.names.stream(), columns.keySet().stream()).toList();
    nuisance =
        plain.nuisance.and(columns.values().stream().map(this::weighted).toArray(double[][]::new));
    response = projected(rate);
    draws = new NuisanceDraws(nuisance, weighted(rate), this::weightedColumn);
  }

  private Nuisance nuisance(Map<String, double[]> terms) {
    return levels().and(terms.values().stream().map(this::weighted).toArray(double[][]::new));
  }

  /** An orthonormal basis of the drivers' columns, without the other own terms. */
  double[][] driverBasis() {
    return nuisance.added();
  }

  /** Columns are numbered by source, and then by feature. */
  private double[] weightedColumn(int number) {
    int width = table.features().size();
    return product(group(number / width)[number % width], factors[number % width]);
  }

  private double[][] group(int source) {
    return table.group(source, table.surroundings.shift(target, source));
  }

  /** What the target says of the drivers, given the coefficients of some columns. */
  DriverPaths.Target driven(
      int[] columns, double[] coefficients, int drivers, double noise, RandomStream random) {
    double[] remainder = weighted(rate);
    IntStream.range(0, columns.length)
        .forEach(
            n ->
                SeriesKernels.create()
                    .add(remainder, -coefficients[n], weightedColumn(columns[n])));
    return DriverPaths.Target.of(nuisance, remainder, weights, drivers, noise, random);
  }

  private Nuisance levels() {
    Timeline timeline = table.transitions.timeline();
    return new Nuisance(
        IntStream.rangeClosed(0, table.transitions.baseline().degree())
            .mapToObj(
                degree ->
                    weighted(
                        Dense.vector(
                            weights.length,
                            t -> Baseline.polynomial(degree, timeline.position(t)))))
            .toArray(double[][]::new),
        timeline.segments(table.transitions.baseline()));
  }

  /** The own terms but the levels, by name, before they are weighted. */
  private Map<String, double[]> terms(int lags) {
    Map<String, double[]> terms = new LinkedHashMap<>(table.surroundings.covariates());
    Optional.ofNullable(table.noisyColumn(target))
        .ifPresent(column -> terms.put(OwnTerm.READING, column));
    Stream.of(
            IntStream.rangeClosed(
                    1, Math.max(1, Math.min(OwnTerm.DEGREE, observations / ROWS_PER_TERM)))
                .mapToObj(degree -> OwnTerm.power(target, degree)),
            OwnTerm.ofSiblings(table, target).stream().limit(observations / (2L * ROWS_PER_TERM)),
            IntStream.rangeClosed(2, lags).mapToObj(lag -> OwnTerm.lag(target, lag)))
        .flatMap(some -> some)
        .forEach(term -> terms.put(term.name(), term.column(table)));
    return terms;
  }

  /**
   * Adds the coefficients of some columns to a draw, and draws the own terms. Columns are numbered
   * by source, and then by feature.
   */
  void draw(
      int[] columns,
      double[] coefficients,
      double noise,
      RandomStream random,
      Parameter.Builder out) {
    int width = table.features().size();
    for (int n = 0; n < columns.length; n++) {
      out.edge(
          table
              .features()
              .get(columns[n] % width)
              .name(table.surroundings.shift(target, columns[n] / width)),
          target,
          columns[n] / width,
          coefficients[n]);
    }
    NuisanceDraws.addRates(
        draws.draw(columns, coefficients, noise, random),
        List.of(OwnTerm.LEVEL),
        names,
        target,
        table.transitions.timeline(),
        out);
    out.node(Parameter.NOISE, target, noise);
  }

  private double[] weighted(double[] column) {
    return product(column, weights);
  }

  private static double[] product(double[] x, double[] y) {
    double[] product = x.clone();
    SeriesKernels.create().multiply(product, y);
    return product;
  }

  private double[] projected(double[] column) {
    return nuisance.removeFrom(weighted(column));
  }

  /** The target's last state, weighted and with only its levels taken out. */
  double[] ownState() {
    return levels().removeFrom(weighted(table.column(target, 1, 1)));
  }

  /** Weighted, and orthogonal to the own terms. The array is shared. */
  double[] response() {
    return response;
  }

  int freedom() {
    return Math.max(1, observations - nuisance.rank());
  }

  /**
   * A source's columns in the same form, with the source moved {@code shift} transitions round a
   * circle. They overwrite {@code out}.
   */
  double[][] columns(int source, int shift, double[][] out) {
    for (int k = 0; k < out.length; k++) {
      form(group(source)[k], k, shift, out[k]);
    }
    return out;
  }

  double[] column(int source, int feature) {
    return form(group(source)[feature], feature, 0, new double[weights.length]);
  }

  private double[] form(double[] column, int feature, int shift, double[] out) {
    System.arraycopy(column, shift, out, 0, out.length - shift);
    System.arraycopy(column, 0, out, out.length - shift, shift);
    SeriesKernels.create().multiply(out, factors[feature]);
    return nuisance.removeFrom(out);
  }

  /**
   * The inner products of some series of that form with the columns of some sources, end to end.
   */
  double[][] products(double[][] series, int[] sources) {
    SeriesKernels kernels = SeriesKernels.create();
    double[][][] duals = Arrays.stream(series).map(this::duals).toArray(double[][][]::new);
    double[][] products = new double[series.length][sources.length * factors.length];
    // Each column is read once, and stays in the cache for all the series.
    for (int n = 0; n < sources.length; n++) {
      double[][] group = group(sources[n]);
      for (int k = 0; k < factors.length; k++) {
        for (int s = 0; s < series.length; s++) {
          products[s][n * factors.length + k] = kernels.dot(duals[s][k], group[k]);
        }
      }
    }
    return products;
  }

  /** One of those, from the series' duals. */
  double product(double[][] duals, int source, int feature) {
    return SeriesKernels.create().dot(duals[feature], group(source)[feature]);
  }

  /**
   * For each feature, what gives those products when it is multiplied with a source's own column.
   */
  double[][] duals(double[] series) {
    double[] plain = weighted(series);
    return Dense.rows(
        table.features().size(),
        k -> table.features().get(k).alone() ? plain : product(series, factors[k]));
  }

  /**
   * A source's columns in the form of the response, if its edge acted {@code shift} steps later
   * than its features say.
   */
  double[][] delayed(int source, int shift) {
    return Dense.rows(
        table.features().size(),
        k ->
            form(
                table.column(
                    source,
                    table.features().get(k).lag() + shift,
                    table.features().get(k).degree()),
                k,
                0,
                new double[weights.length]));
  }
}
