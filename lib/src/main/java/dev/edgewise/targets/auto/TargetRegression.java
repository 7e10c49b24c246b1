package dev.edgewise.targets.auto;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Parameter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.DriverPaths;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.NuisanceDraws;
import dev.edgewise.targets.terms.TargetRows;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one target does next, once its own terms are taken out. Those have a flat prior: its level,
 * a cubic in its state (and in its node's other variables), and as many of its own lags as the
 * Bayesian information criterion wants. Rows have Huber's weights from that fit, so that wild steps
 * count for less.
 */
public final class TargetRegression {

  /** In robust deviations. */
  private static final double HUBER = 2.5;

  private static final int ROWS_PER_TERM = 5;

  /** In shorter layers, taking out the level would pass for a memory. */
  private static final int LAYER_ROWS_PER_LAG = 20;

  final FeatureTable table;
  final int target;

  /** By feature: what it is multiplied by, if anything; and that times the weights. */
  private final double[] @Nullable [] partners;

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
    int[] seen = Indices.where(weights.length, t -> weights[t] > 0);
    observations = seen.length;
    double[] next = table.column(target, 0, 1);
    rate = Dense.vector(next.length, t -> (next[t] - state[t]) / table.steps[t]);
    int most = mostLags(timeline);
    // The lags come last, so one orthogonal basis serves every number of them.
    double[] squares = nuisance(terms(most)).squaresLeft(weighted(rate));
    IntToDoubleFunction criterion =
        tried ->
            observations * Math.log(squares[squares.length - 1 - most + tried])
                + tried * Math.log(observations);
    int lags =
        Dense.argMax(IntStream.rangeClosed(1, most), tried -> -criterion.applyAsDouble(tried));
    Map<String, double[]> terms = terms(lags);
    double[] left = nuisance(terms).removeFrom(weighted(rate));
    double knee =
        HUBER * Quantiles.robustDeviation(Dense.vector(seen.length, n -> left[seen[n]]), 0);
    // Where most residuals are nil, as with sparse counts, the others are not wild.
    if (knee > 0.1 * Math.sqrt(Columns.squares(left) / observations)) {
      Arrays.setAll(weights, t -> weights[t] * Math.sqrt(Math.min(1, knee / Math.abs(left[t]))));
    }
    partners =
        table.features().stream()
            .map(
                feature ->
                    switch (feature.partner()) {
                      case NONE -> null;
                      case TARGET -> state;
                      case INPUT -> table.input(target);
                    })
            .toArray(double[][]::new);
    factors =
        Dense.rows(partners.length, k -> partners[k] == null ? weights : weighted(partners[k]));
    names = List.copyOf(terms.keySet());
    nuisance = nuisance(terms);
    response = projected(rate);
    draws = new NuisanceDraws(nuisance, weighted(rate), this::weightedColumn);
  }

  /** With some hidden drivers among the own terms. */
  TargetRegression(TargetRegression plain, double[][] drivers) {
    table = plain.table;
    target = plain.target;
    partners = plain.partners;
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

  private int mostLags(Timeline timeline) {
    int most = Math.min(OwnTerm.MOST_LAGS, observations / ROWS_PER_TERM - OwnTerm.DEGREE);
    if (timeline.layered()) {
      most =
          Math.min(most, observations / (timeline.layerStarts().length - 1) / LAYER_ROWS_PER_LAG);
    }
    // A filtered state holds what its sources did, so its lags would stand in for their edges.
    return table.surroundings.filtered().length > 0 ? 1 : Math.max(1, most);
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
    return Columns.product(group(number / width)[number % width], factors[number % width]);
  }

  private double[][] group(int source) {
    return table.group(source, table.surroundings.shift(target, source));
  }

  /** What the target says of the drivers, given the coefficients of some columns. */
  DriverPaths.Target driven(
      int[] columns, double[] coefficients, int drivers, double noise, RandomStream random) {
    double[] remainder =
        Columns.less(weighted(rate), coefficients, n -> weightedColumn(columns[n]));
    return DriverPaths.Target.of(nuisance, remainder, weights, drivers, noise, random);
  }

  private Nuisance levels() {
    Timeline timeline = table.transitions.timeline();
    Baseline baseline = table.transitions.baseline();
    Dense.Entries course =
        (degree, t) -> Baseline.polynomial(degree, timeline.position(t)) * weights[t];
    return new Nuisance(
        Dense.matrix(baseline.degree() + 1, weights.length, course), timeline.segments(baseline));
  }

  /** The own terms but the levels, by name, before they are weighted. */
  private Map<String, double[]> terms(int lags) {
    Map<String, double[]> terms = new LinkedHashMap<>(table.surroundings.covariates());
    if (table.surroundings.filtered().length > 0) {
      terms.put(OwnTerm.READING, table.lagged(table.readings(target), 1));
    }
    int degree = Math.max(1, Math.min(OwnTerm.DEGREE, observations / ROWS_PER_TERM));
    OwnTerm.all(table, target, degree, observations / (2 * ROWS_PER_TERM), lags)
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
      int source = columns[n] / width;
      FeatureTable.Feature feature = table.features().get(columns[n] % width);
      out.edge(
          feature.name(table.surroundings.shift(target, source)), target, source, coefficients[n]);
    }
    double[][] drawn = draws.draw(columns, coefficients, noise, random);
    NuisanceDraws.addRates(
        drawn, List.of(OwnTerm.LEVEL), names, target, table.transitions.timeline(), out);
    out.node(Parameter.NOISE, target, noise);
  }

  /**
   * The same with the own terms that suit them best. {@code memory} is that of {@link #ownState}.
   */
  public void describe(int[] columns, double[] coefficients, double memory, Parameter.Builder out) {
    draw(columns, coefficients, 0, new RandomStream(0, "unused"), out);
    out.node(OwnTerm.power(target, 1).name(), target, memory);
  }

  double[] weighted(double[] column) {
    return Columns.product(column, weights);
  }

  private double[] projected(double[] column) {
    return nuisance.removeFrom(weighted(column));
  }

  /** The target's last state, weighted and with only its levels taken out. */
  public double[] ownState() {
    return levels().removeFrom(weighted(table.column(target, 1, 1)));
  }

  /** Weighted, and orthogonal to the own terms. The array is shared. */
  double[] response() {
    return response;
  }

  /** A plain edge is the source's last state. */
  public TargetRows rows() {
    return new TargetRows(
        target, t -> table.complete(target, t), freedom(), response::clone, j -> column(j, 0));
  }

  int freedom() {
    return Math.max(1, observations - nuisance.rank());
  }

  /**
   * A source's columns in the same form, with the source moved {@code shift} transitions round a
   * circle. They overwrite {@code out}.
   */
  double[][] columns(int source, int shift, double[][] out) {
    return formed(group(source), shift, out);
  }

  /** The same for some columns, which are numbered by source, and then by feature. */
  double[][] columns(int... numbers) {
    return nuisance.removeFromAll(Dense.rows(numbers, this::weightedColumn));
  }

  public double[] column(int source, int feature) {
    return nuisance.removeFrom(weightedColumn(source * factors.length + feature));
  }

  private double[][] formed(double[][] group, int shift, double[][] out) {
    for (int k = 0; k < out.length; k++) {
      System.arraycopy(group[k], shift, out[k], 0, weights.length - shift);
      System.arraycopy(group[k], 0, out[k], weights.length - shift, shift);
      SeriesKernels.create().multiply(out[k], factors[k]);
    }
    return nuisance.removeFromAll(out);
  }

  /**
   * The inner products of some series of that form with the columns of some sources, end to end.
   * The series must be {@link #weighted} once more.
   */
  double[][] products(double[][] series, int[] sources) {
    SeriesKernels kernels = SeriesKernels.create();
    double[][] products = new double[series.length][sources.length * factors.length];
    for (int n = 0; n < sources.length; n++) {
      double[][] group = group(sources[n]);
      double[][] found =
          kernels.products(
              series,
              Dense.rows(
                  group.length,
                  k -> partners[k] == null ? group[k] : Columns.product(group[k], partners[k])));
      for (int s = 0; s < series.length; s++) {
        System.arraycopy(found[s], 0, products[s], n * group.length, group.length);
      }
    }
    return products;
  }

  /**
   * For each feature, what gives those products when it is multiplied with a source's own column.
   */
  double[][] duals(double[] series) {
    return Dense.rows(factors.length, k -> Columns.product(series, factors[k]));
  }

  /**
   * A source's columns in the form of the response, if its edge acted {@code shift} steps later
   * than its features say.
   */
  double[][] delayed(int source, int shift) {
    double[][] group = table.delayed(source, shift);
    return formed(group, 0, new double[group.length][weights.length]);
  }
}
