package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.steps.Baselines;
import dev.edgewise.targets.steps.EventLikelihood;
import dev.edgewise.targets.steps.EventLikelihood.Quadratic;
import dev.edgewise.targets.steps.EventSearch;
import dev.edgewise.targets.steps.EventTable;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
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

  EventTargets(Problem problem) {
    super(problem);
    table = new EventTable(problem);
  }

  /** Each event needs some cause, so doubtful edges count with their share. */
  @Override
  public Network checked(Network estimate, Network mean) {
    return mean;
  }

  @Override
  public double stepError(double noise) {
    return Double.NaN;
  }

  @Override
  Timeline timeline() {
    return table.timeline;
  }

  @Override
  Fitted at(Network network, int[] nodes) {
    int[] some = spaced(nodes);
    List<EventLikelihood> rows = Baselines.rows(table, network, some);
    return new Fitted(
        some,
        rows.stream().map(row -> target(row, network)).toList(),
        noise -> rivals(rows, network));
  }

  private Target target(EventLikelihood row, Network network) {
    double[] roots = Arrays.stream(row.information).map(Math::sqrt).toArray();
    Function<IntToDoubleFunction, double[]> series =
        value -> Dense.vector(roots.length, t -> roots[t] > 0 ? value.applyAsDouble(t) : 0);
    int observations = (int) Arrays.stream(roots).filter(root -> root > 0).count();
    double least =
        FAINT * Arrays.stream(network.weights(row.target)).map(Math::abs).max().orElse(0);
    Nuisance baseline =
        new Nuisance(new double[][] {roots.clone()}, roots.length).and(table.cycles(roots));
    IntFunction<double[]> regressor =
        j -> baseline.removeFrom(series.apply(t -> roots[t] * table.column(j).values()[t]));
    return new Target(
        series.apply(t -> row.slopes[t] / roots[t]),
        t -> roots[t] > 0,
        observations,
        observations - 1 - table.cycles.size(),
        row.deviance(),
        new EventLikelihood(table, row.target).deviance(),
        () ->
            Arrays.stream(network.sources(row.target))
                .filter(j -> Math.abs(network.get(row.target, j)) > least)
                .mapToObj(regressor)
                .toArray(double[][]::new),
        regressor,
        () ->
            baseline.removeFrom(
                series.apply(t -> roots[t] * row.predictors[t] + row.slopes[t] / roots[t])));
  }

  @Override
  Map<Symptom, Boolean> rivalsInLayers(Network network, List<LayerFit> fits, double noise) {
    List<EventLikelihood> rows =
        Arrays.stream(nodes()).mapToObj(i -> new EventLikelihood(table, i)).toList();
    rows.forEach(row -> row.moveTo(fits.get(row.target).predictors()));
    return rivals(rows, network);
  }

  private Map<Symptom, Boolean> rivals(List<EventLikelihood> rows, Network network) {
    BitSet starts = new BitSet();
    IntStream.range(0, timeline().seriesCount())
        .forEach(s -> starts.set(timeline().seriesStart(s)));
    // A pattern matters once it could move the edges by about their own uncertainty.
    double bar =
        Math.max(
            Math.pow(Thresholds.SIGNIFICANT, 2),
            0.3 * network.size() * rows.size() / network.rows());
    Map<Symptom, Boolean> found = new EnumMap<>(Symptom.class);
    Rival surprise =
        (row, t) ->
            starts.get(t) || row.information[t - 1] == 0
                ? 0
                : row.outcomes[t - 1] - table.model.scatter().mean(row.predictors[t - 1]);
    Rival earlier = (row, t) -> row.predictors[starts.get(t) ? t : t - 1] - row.predictors[t];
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
      found.put(
          Symptom.ONE_WAY_EDGES,
          apart(
                  rows.stream()
                      .flatMap(
                          row ->
                              Arrays.stream(network.sources(row.target))
                                  .mapToObj(j -> row.quadratic(table.column(j)))))
              > bar);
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
    SeriesKernels kernels = SeriesKernels.create();
    double[] values = Dense.vector(row.slopes.length, t -> rival.at(row, t));
    int[] starts = timeline().layerStarts();
    for (int l = 0; l < starts.length - 1; l++) {
      double mean =
          IntStream.range(starts[l], starts[l + 1])
                  .mapToDouble(t -> values[t] * row.information[t])
                  .sum()
              / (Arrays.stream(row.information, starts[l], starts[l + 1]).sum()
                  + Double.MIN_NORMAL);
      IntStream.range(starts[l], starts[l + 1]).forEach(t -> values[t] -= mean);
    }
    return new Quadratic(
        kernels.dot(values, row.slopes), kernels.weightedSquares(values, row.information));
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
    Map<Integer, double[]> surprises =
        rows.stream()
            .collect(
                Collectors.toMap(
                    row -> row.target,
                    row ->
                        Dense.vector(
                            row.outcomes.length, t -> row.outcomes[t] - row.predictors[t])));
    SeriesKernels kernels = SeriesKernels.create();
    Quadratic sum = new Quadratic(0, Double.MIN_NORMAL);
    for (EventLikelihood row : rows) {
      double[] caused = new double[row.outcomes.length];
      Arrays.stream(network.sources(row.target))
          .filter(j -> j != row.target && surprises.containsKey(j))
          .forEach(
              j ->
                  kernels.add(
                      caused,
                      network.get(row.target, j),
                      Objects.requireNonNull(surprises.get(j))));
      sum =
          sum.plus(
              new Quadratic(
                  kernels.dot(caused, row.slopes),
                  kernels.weightedSquares(caused, row.information)));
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
