package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.steps.Baselines;
import dev.edgewise.targets.steps.EventLikelihood;
import dev.edgewise.targets.steps.EventLikelihood.Quadratic;
import dev.edgewise.targets.steps.EventSearch;
import dev.edgewise.targets.steps.EventTable;
import dev.edgewise.targets.steps.WorkingRows;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.TargetRows;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The targets of a model of events, with score tests for what their predictors miss. Evidence is a
 * squared standard score.
 */
final class EventTargets extends TargetModels {
  /** An edge with less than this share of its target's strongest is not fitted again. */
  private static final double FAINT = 0.1;

  private final EventTable table;

  EventTargets(EventTable table) {
    super(table.problem, table.timeline, Noise.EVENTS);
    this.table = table;
  }

  @Override
  Fits at(Network network, int[] nodes) {
    List<EventLikelihood> rows = Baselines.rows(table, network, spaced(nodes, MOST_TARGETS));
    return new Fits(
        rows.stream().map(row -> target(row, network)).toList(), noise -> rivals(rows, network));
  }

  private Target target(EventLikelihood row, Network network) {

    double least =
        FAINT * Arrays.stream(network.weights(row.target)).map(Math::abs).max().orElse(0);
    int[] strong =
        Indices.where(
            network.sources(row.target), j -> Math.abs(network.get(row.target, j)) > least);
    WorkingRows working = new WorkingRows(table, row, new int[] {0, timeline.length()});
    TargetRows rows = working.rows();
    double empty = new EventLikelihood(table, row.target).deviance();
    return new Target(rows, working.residuals(), row.deviance(), empty, () -> rows.columns(strong));
  }

  @Override
  Map<Symptom, Boolean> rivalsInLayers(Network network, List<LayerFit> fits, double noise) {
    List<EventLikelihood> rows =
        Arrays.stream(nodes()).mapToObj(i -> new EventLikelihood(table, i)).toList();
    rows.forEach(row -> row.moveTo(fits.get(row.target).predictors()));
    return rivals(rows, network);
  }

  private Map<Symptom, Boolean> rivals(List<EventLikelihood> rows, Network network) {
    IntPredicate starts = t -> timeline.seriesStart(timeline.series(t)) == t;
    // A pattern matters once it could move the edges by about their own uncertainty.
    double bar =
        Math.max(
            Math.pow(Thresholds.SIGNIFICANT, 2),
            0.3 * network.size() * rows.size() / network.rows());
    Map<Symptom, Boolean> found = new EnumMap<>(Symptom.class);
    Rival surprise =
        (row, t) ->
            starts.test(t) || row.information[t - 1] == 0
                ? 0
                : row.outcomes[t - 1] - table.model.scatter().mean(row.predictors[t - 1]);
    Rival earlier = (row, t) -> row.predictors[starts.test(t) ? t : t - 1] - row.predictors[t];
    found.put(Symptom.MEMORY, Math.max(together(rows, surprise), together(rows, earlier)) > bar);
    found.put(
        Symptom.WRONG_RESPONSE,
        together(rows, (row, t) -> row.predictors[t] * Math.abs(row.predictors[t])) > bar);
    found.put(
        Symptom.DRIFT,
        apart(rows.stream().map(row -> quadratic(row, (same, t) -> (double) t))) > bar);
    if (table.model.scatter() == Scatter.POISSON) {
      found.put(Symptom.BURSTS, bursts(rows) > bar);
      found.put(Symptom.COARSE_BINS, withinBins(rows, network));
    }
    if (!problem.directed()) {
      Function<EventLikelihood, Stream<Quadratic>> ofEdges =
          row ->
              Arrays.stream(network.sources(row.target))
                  .mapToObj(j -> row.quadratic(table.column(j)));
      found.put(Symptom.ONE_WAY_EDGES, apart(rows.stream().flatMap(ofEdges)) > bar);
    }
    return found;
  }

  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    return target -> {
      int[] candidates = table.problem.candidates(target);
      EventLikelihood row = EventSearch.run(table, new int[] {target}).get(0).row();
      return (place, shift) -> {
        EventTable.Column column = table.column(candidates[place]).rotated(shift);
        double best = row.climb(column, 0, table.lowest(), table.highest());
        double evidence = best * best * row.quadratic(column).information();
        EventLikelihood.Trial back = row.trial(column, -best);
        if (Double.isFinite(back.gain())) {
          row.accept(back);
        }
        return evidence;
      };
    };
  }

  private interface Rival {
    double at(EventLikelihood row, int transition);
  }

  /** Along a pattern, with each layer's baseline free to follow. */
  private Quadratic quadratic(EventLikelihood row, Rival rival) {
    double[] values = Dense.vector(row.slopes.length, t -> rival.at(row, t));
    double[] weighted = Columns.product(values, row.information);
    int[] starts = timeline.layerStarts();
    for (int l = 0; l < starts.length - 1; l++) {
      double weight = Arrays.stream(row.information, starts[l], starts[l + 1]).sum();
      double mean =
          Arrays.stream(weighted, starts[l], starts[l + 1]).sum() / (weight + Double.MIN_NORMAL);
      IntStream.range(starts[l], starts[l + 1]).forEach(t -> values[t] -= mean);
    }
    return row.quadratic(values);
  }

  /** The squared standard score of one coefficient for all nodes. */
  private double together(List<EventLikelihood> rows, Rival rival) {
    Quadratic sum =
        rows.stream()
            .map(row -> quadratic(row, rival))
            .reduce(new Quadratic(0, 1e-12), Quadratic::plus);
    return sum.slope() * sum.slope() / sum.information();
  }

  /** The same for a coefficient each, unless they are less than twice what chance gives. */
  private static double apart(Stream<Quadratic> quadratics) {
    var squares =
        quadratics
            .filter(each -> each.information() > 1e-9)
            .mapToDouble(each -> each.slope() * each.slope() / each.information())
            .summaryStatistics();
    return squares.getAverage() < 2
        ? 0
        : Math.pow(squares.getSum() - (double) squares.getCount(), 2)
            / (2.0 * (double) squares.getCount());
  }

  /**
   * Whether a target's surprise follows its sources' surprises in the same bin, each by its weight.
   */
  private static boolean withinBins(List<EventLikelihood> rows, Network network) {
    Map<Integer, double[]> surprises = new HashMap<>();
    rows.forEach(row -> surprises.put(row.target, Dense.difference(row.outcomes, row.predictors)));
    Quadratic sum = new Quadratic(0, Double.MIN_NORMAL);
    for (EventLikelihood row : rows) {
      double[] caused = new double[row.outcomes.length];
      for (int j : network.sources(row.target)) {
        double[] surprise = surprises.get(j);
        if (j != row.target && surprise != null) {
          SeriesKernels.create().add(caused, network.get(row.target, j), surprise);
        }
      }
      sum = sum.plus(row.quadratic(caused));
    }
    return sum.slope()
        > Math.max(
            Thresholds.SIGNIFICANT * Math.sqrt(sum.information()),
            Thresholds.WITHIN_BINS * sum.information());
  }

  /** Dean and Lawless's test. */
  private static double bursts(List<EventLikelihood> rows) {
    double excess = 0;
    double means = 0;
    double squares = 0;
    for (EventLikelihood row : rows) {
      for (int t = 0; t < row.outcomes.length; t++) {
        excess += Math.pow(row.outcomes[t] - row.predictors[t], 2) - row.outcomes[t];
        means += row.predictors[t];
        squares += row.predictors[t] * row.predictors[t];
      }
    }
    return excess > Thresholds.BURSTS * means ? excess * excess / (2 * squares) : 0;
  }
}
