package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.hawkes.HawkesRate;
import dev.edgewise.targets.hawkes.HawkesTable;
import dev.edgewise.targets.hawkes.Intensity;
import dev.edgewise.targets.terms.Nuisance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The targets of events at exact times. For the checks alone, time is cut into bins, and a residual
 * is a bin's count less the integral of the rate over it. That has a mean of zero however wide the
 * bin is. Evidence is twice a gain of log likelihood.
 */
final class HawkesTargets extends TargetModels {
  /** The most bins times nodes, and the fewest and the most bins. */
  private static final double BUDGET = 4e6;

  private static final int FEWEST_BINS = 200;
  private static final int MOST_BINS = 50_000;

  private final HawkesTable table;
  private final double[] edges;
  private final Timeline timeline;

  HawkesTargets(Problem problem) {
    super(problem);
    table = HawkesTable.of(problem);
    double width =
        table.events.span()
            / Math.max(
                FEWEST_BINS,
                Math.min(
                    Math.min(MOST_BINS, BUDGET / problem.rows()),
                    table.events.span() / table.model.scale()));
    List<Series> bins = new ArrayList<>();
    DoubleStream.Builder all = DoubleStream.builder().add(0);
    for (int s = 0; s < problem.data().series().size(); s++) {
      double start = table.events.start(s);
      double span = table.events.start(s + 1) - start;
      int count = (int) Math.ceil(span / width);
      double[] own =
          IntStream.rangeClosed(0, count).mapToDouble(b -> start + span * b / count).toArray();
      own[count] = table.events.start(s + 1);
      Arrays.stream(own).skip(1).forEach(all);
      bins.add(new Series(Integer.toString(s), own, new double[own.length][0], null));
    }
    edges = all.build().toArray();
    timeline = new Timeline(bins, 0);
  }

  @Override
  public Network checked(Network estimate, Network mean) {
    return mean;
  }

  @Override
  public double stepError(double noise) {
    return Double.NaN;
  }

  @Override
  List<Integer> sharingASource(Fitted fitted, Network network) {
    return NodePatterns.sharingASource(fitted, network, false, true);
  }

  @Override
  Timeline timeline() {
    return timeline;
  }

  @Override
  public int row(int transition) {
    return table.events.after(edges[transition]);
  }

  @Override
  Fitted at(Network network, int[] nodes) {
    int[] some = spaced(Arrays.stream(nodes).filter(i -> !table.terms(i).isEmpty()).toArray());
    List<Target> targets = Arrays.stream(some).mapToObj(i -> target(i, network)).toList();
    return new Fitted(
        some,
        targets,
        noise ->
            Map.of(
                Symptom.MEMORY,
                targets.stream().anyMatch(HawkesTargets::remembers),
                Symptom.SILENCED,
                table.model.silenced().length > 0));
  }

  /** Whether one bin's surprise says something of the next one's. */
  private static boolean remembers(Target target) {
    double[] products =
        IntStream.range(1, target.residuals().length)
            .mapToDouble(b -> target.residuals()[b] * target.residuals()[b - 1])
            .toArray();
    double sum = Math.abs(Arrays.stream(products).sum());
    SeriesKernels kernels = SeriesKernels.create();
    return sum > Thresholds.SIGNIFICANT * Math.sqrt(kernels.dot(products, products))
        && sum > Thresholds.AUTOCORRELATION * kernels.dot(target.residuals(), target.residuals());
  }

  private Target target(int node, Network network) {
    HawkesRate target = table.target(node);
    List<Hawkes.Term> terms = table.terms(node);
    double[] coefficients = table.coefficients(node, network);
    int bins = timeline.length();
    double[] counts = new double[bins];
    Arrays.stream(table.events.of(node)).forEach(time -> counts[HawkesRate.bin(edges, time)]++);
    double[] ahead = new double[bins];
    IntStream.range(0, coefficients.length)
        .filter(k -> coefficients[k] != 0)
        .forEach(
            k -> SeriesKernels.create().add(ahead, coefficients[k], ahead(target, terms.get(k))));
    // A weight that is known before its bin keeps the residual's mean at zero.
    double[] weights =
        Dense.vector(
            bins,
            b -> 1 / Math.sqrt(Math.max(ahead[b], target.rate() * (edges[b + 1] - edges[b]))));
    double[] expected = target.expected(terms, coefficients, edges);
    double[] residuals = Dense.vector(bins, b -> weights[b] * (counts[b] - expected[b]));
    Nuisance level =
        new Nuisance(
            new double[][] {Dense.vector(bins, b -> weights[b] * (edges[b + 1] - edges[b]))}, bins);
    UnaryOperator<double[]> weighted =
        series -> level.removeFrom(Dense.vector(bins, b -> weights[b] * series[b]));
    double[] response = weighted.apply(counts);
    SeriesKernels kernels = SeriesKernels.create();
    return new Target(
        residuals,
        b -> true,
        bins,
        bins - 1,
        kernels.dot(residuals, residuals),
        kernels.dot(response, response),
        () ->
            IntStream.range(1, coefficients.length)
                .filter(k -> coefficients[k] != 0)
                .mapToObj(k -> weighted.apply(ahead(target, terms.get(k))))
                .toArray(double[][]::new),
        j -> weighted.apply(ahead(target, edge(node, j))),
        () -> response);
  }

  /** A term at the start of each bin, times the bin's width. */
  private double[] ahead(HawkesRate target, Hawkes.Term term) {
    double[] values = target.course(term).apply(edges).values();
    return Dense.vector(timeline.length(), b -> values[b] * (edges[b + 1] - edges[b]));
  }

  /** With its own response if it is a candidate, and else the usual one. */
  private Hawkes.Term edge(int node, int source) {
    return table.terms(node).stream()
        .filter(term -> term.kind() == Hawkes.Kind.EDGE && term.source() == source)
        .findAny()
        .orElse(
            new Hawkes.Term(
                Hawkes.Kind.EDGE,
                source,
                table.model.delay(),
                table.model.scale(),
                0,
                0,
                -table.events.rate(node) * table.model.scale()));
  }

  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    return node -> {
      HawkesRate target = table.target(node);
      Intensity intensity = table.intensity(node, table.coefficients(node, null));
      int[] candidates = problem.candidates(node);
      return (place, shift) -> {
        Hawkes.Term term = edge(node, candidates[place]);
        return 2
            * intensity
                .peak(
                    target.shifted(term, (double) shift / timeline.length()),
                    0,
                    0,
                    term.lowest(),
                    problem.maxWeight())
                .gain();
      };
    };
  }
}
