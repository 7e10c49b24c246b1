package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.hawkes.HawkesRate;
import dev.edgewise.targets.hawkes.HawkesTable;
import dev.edgewise.targets.hawkes.Intensity;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.TargetRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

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

  HawkesTargets(Problem problem) {
    this(problem, bins(problem, HawkesTable.of(problem)));
  }

  private HawkesTargets(Problem problem, List<Series> bins) {
    super(problem, new Timeline(bins, 0), Noise.EVENTS);
    table = HawkesTable.of(problem);
    DoubleStream ends = bins.stream().flatMapToDouble(own -> Arrays.stream(own.times()).skip(1));
    edges = DoubleStream.concat(DoubleStream.of(0), ends).toArray();
  }

  /** For each series, one whose times are the edges of its bins. */
  private static List<Series> bins(Problem problem, HawkesTable table) {
    double whole = table.events.span();
    double most = Math.min(MOST_BINS, BUDGET / problem.rows());
    double width = whole / Math.max(FEWEST_BINS, Math.min(most, whole / table.model.scale()));
    List<Series> bins = new ArrayList<>();
    for (int s = 0; s < problem.data().series().size(); s++) {
      double start = table.events.start(s);
      double span = table.events.start(s + 1) - start;
      int count = (int) Math.ceil(span / width);
      double[] own = Dense.vector(count + 1, b -> start + span * b / count);
      own[count] = table.events.start(s + 1);
      bins.add(new Series(Integer.toString(s), own, new double[own.length][0], null));
    }
    return bins;
  }

  @Override
  List<Integer> sharingASource(List<Target> targets, Network network) {
    return NodePatterns.sharingASource(targets, network, false, true);
  }

  @Override
  public int row(int transition) {
    return table.events.after(edges[transition]);
  }

  @Override
  Fits at(Network network, int[] nodes) {
    int[] some = spaced(Indices.where(nodes, i -> !table.terms(i).isEmpty()), MOST_TARGETS);
    List<Target> targets = Arrays.stream(some).mapToObj(i -> target(i, network)).toList();
    return new Fits(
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
    double[] own = target.residuals();
    double[] products = Dense.vector(own.length - 1, b -> own[b + 1] * own[b]);
    double sum = Math.abs(Arrays.stream(products).sum());
    return sum > Thresholds.SIGNIFICANT * Math.sqrt(Columns.squares(products))
        && sum > Thresholds.AUTOCORRELATION * target.squares();
  }

  private Target target(int node, Network network) {
    HawkesRate target = table.target(node);
    List<Hawkes.Term> terms = table.terms(node);
    double[] coefficients = table.coefficients(node, network);
    int bins = timeline.length();
    double[] counts = new double[bins];
    Arrays.stream(table.events.of(node)).forEach(time -> counts[HawkesRate.bin(edges, time)]++);
    double[] ahead = new double[bins];
    int[] present = Indices.where(coefficients.length, k -> coefficients[k] != 0);
    for (int k : present) {
      SeriesKernels.create().add(ahead, coefficients[k], ahead(target, terms.get(k)));
    }
    double[] widths = Dense.vector(bins, b -> edges[b + 1] - edges[b]);
    // A weight that is known before its bin keeps the residual's mean at zero.
    double[] weights =
        Dense.vector(bins, b -> 1 / Math.sqrt(Math.max(ahead[b], target.rate() * widths[b])));
    double[] expected = target.expected(terms, coefficients, edges);
    double[] residuals = Dense.vector(bins, b -> weights[b] * (counts[b] - expected[b]));
    Nuisance level = new Nuisance(new double[][] {Columns.product(weights, widths)}, bins);
    UnaryOperator<double[]> weighted = series -> level.removeFrom(Columns.product(weights, series));
    Function<Hawkes.Term, double[]> column = term -> weighted.apply(ahead(target, term));
    return Target.ofSquares(
        new TargetRows(
            node,
            b -> true,
            bins - 1,
            () -> weighted.apply(counts),
            j -> column.apply(edge(node, j))),
        residuals,
        () -> Dense.rows(Indices.where(present, k -> k > 0), k -> column.apply(terms.get(k))));
  }

  /** A term at the start of each bin, times the bin's width. */
  private double[] ahead(HawkesRate target, Hawkes.Term term) {
    double[] values = target.course(term).apply(edges).values();
    return Dense.vector(timeline.length(), b -> values[b] * (edges[b + 1] - edges[b]));
  }

  /** With its own response if it is a candidate, and else the usual one. */
  private Hawkes.Term edge(int node, int source) {
    double scale = table.model.scale();
    double lowest = -table.events.rate(node) * scale;
    return table.terms(node).stream()
        .filter(term -> term.kind() == Hawkes.Kind.EDGE && term.source() == source)
        .findAny()
        .orElse(
            new Hawkes.Term(Hawkes.Kind.EDGE, source, table.model.delay(), scale, 0, 0, lowest));
  }

  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    return node -> {
      HawkesRate target = table.target(node);
      Intensity intensity = table.intensity(node, table.coefficients(node, null));
      int[] candidates = problem.candidates(node);
      return (place, shift) -> {
        Hawkes.Term term = edge(node, candidates[place]);
        HawkesRate.Column column = target.shifted(term, (double) shift / timeline.length());
        return 2 * intensity.peak(column, 0, 0, term.lowest(), problem.maxWeight()).gain();
      };
    };
  }
}
