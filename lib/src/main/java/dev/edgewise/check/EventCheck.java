package dev.edgewise.check;

import dev.edgewise.events.Baselines;
import dev.edgewise.events.EventRow;
import dev.edgewise.events.EventRow.Tangent;
import dev.edgewise.events.EventTable;
import dev.edgewise.graph.Network;
import dev.edgewise.likelihood.Scatter;
import dev.edgewise.simd.SeriesKernels;
import dev.edgewise.transition.Timeline;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Score tests of a fitted model of events. Each looks for one pattern in what the predictors
 * missed.
 *
 * @param explained the share of the deviance without edges that the network explains
 * @param noise how far the nodes' surprises come together
 */
public record EventCheck(double explained, Set<Symptom> symptoms, SharedNoise noise) {
  /** Of a larger network, so many evenly spaced targets are looked at. */
  private static final int MOST_TARGETS = 300;

  /** The share by which the variance of counts may exceed their mean. */
  private static final double MATERIAL = 0.2;

  /** A way in which the events contradict the model. */
  public enum Symptom {
    /** A node's events depend on its own last one, or on earlier inputs. */
    MEMORY,
    /** Inputs do not add up as the model says. */
    WRONG_RESPONSE,
    /** The baselines change over time. */
    DRIFT,
    /** Counts vary more than Poisson's do. */
    BURSTS,
    /** The two ends of an undirected edge disagree. */
    ONE_WAY_EDGES
  }

  public static EventCheck of(EventTable table, Network network) {
    int count = Math.min(MOST_TARGETS, network.rows());
    List<EventRow> rows =
        Baselines.rows(
            table,
            network,
            IntStream.range(0, count)
                .map(n -> (int) ((long) n * network.rows() / count))
                .toArray());
    Timeline timeline = table.timeline;
    BitSet starts = new BitSet();
    IntStream.range(0, timeline.seriesCount()).forEach(s -> starts.set(timeline.seriesStart(s)));
    // A pattern matters once it could move the edges by about their own uncertainty.
    double bar =
        Math.max(
            Math.pow(ModelCheck.SIGNIFICANT, 2), 0.3 * network.size() * count / network.rows());
    Set<Symptom> symptoms = EnumSet.noneOf(Symptom.class);
    Map.<Symptom, Double>of(
            Symptom.MEMORY,
                Math.max(
                    together(
                        rows,
                        (row, t) ->
                            starts.get(t) || row.information[t - 1] == 0
                                ? 0
                                : row.outcomes[t - 1]
                                    - table.model.scatter().mean(row.predictors[t - 1])),
                    together(
                        rows,
                        (row, t) -> row.predictors[starts.get(t) ? t : t - 1] - row.predictors[t])),
            Symptom.WRONG_RESPONSE,
                together(rows, (row, t) -> row.predictors[t] * Math.abs(row.predictors[t])),
            Symptom.DRIFT, apart(rows.stream().map(row -> tangent(row, (same, t) -> (double) t))),
            Symptom.BURSTS, table.model.scatter() == Scatter.POISSON ? bursts(rows) : 0,
            Symptom.ONE_WAY_EDGES,
                table.problem.directed()
                    ? 0
                    : apart(
                        rows.stream()
                            .flatMap(
                                row ->
                                    Arrays.stream(network.sources(row.target))
                                        .mapToObj(j -> row.tangent(table.column(j))))))
        .forEach(
            (symptom, score) -> {
              if (score > bar) {
                symptoms.add(symptom);
              }
            });
    double empty =
        rows.stream().mapToDouble(row -> new EventRow(table, row.target).deviance()).sum();
    return new EventCheck(
        1 - rows.stream().mapToDouble(EventRow::deviance).sum() / empty,
        symptoms,
        SharedNoise.of(
            rows.stream()
                .map(
                    row ->
                        IntStream.range(0, row.slopes.length)
                            .mapToDouble(
                                t ->
                                    row.information[t] == 0
                                        ? 0
                                        : row.slopes[t] / Math.sqrt(row.information[t]))
                            .toArray())
                .toArray(double[][]::new)));
  }

  private interface Rival {
    double at(EventRow row, int transition);
  }

  /** Along a pattern, with the baseline free to follow. */
  private static Tangent tangent(EventRow row, Rival rival) {
    SeriesKernels kernels = SeriesKernels.create();
    double[] values =
        IntStream.range(0, row.slopes.length).mapToDouble(t -> rival.at(row, t)).toArray();
    double mean =
        kernels.dot(values, row.information)
            / (Arrays.stream(row.information).sum() + Double.MIN_NORMAL);
    Arrays.setAll(values, t -> values[t] - mean);
    return new Tangent(
        kernels.dot(values, row.slopes), kernels.weightedSquares(values, row.information));
  }

  /** The squared standard score of one coefficient for all nodes. */
  private static double together(List<EventRow> rows, Rival rival) {
    Tangent sum =
        rows.stream().map(row -> tangent(row, rival)).reduce(new Tangent(0, 1e-12), Tangent::plus);
    return sum.slope() * sum.slope() / sum.information();
  }

  /** The same for a coefficient each, unless they are less than twice what chance gives. */
  private static double apart(Stream<Tangent> tangents) {
    var squares =
        tangents
            .filter(each -> each.information() > 1e-9)
            .mapToDouble(each -> each.slope() * each.slope() / each.information())
            .summaryStatistics();
    return squares.getAverage() < 2
        ? 0
        : Math.pow(squares.getSum() - (double) squares.getCount(), 2)
            / (2.0 * (double) squares.getCount());
  }

  /** Dean and Lawless's test. */
  private static double bursts(List<EventRow> rows) {
    double excess = 0;
    double means = 0;
    double squares = 0;
    for (EventRow row : rows) {
      for (int t = 0; t < row.outcomes.length; t++) {
        excess += Math.pow(row.outcomes[t] - row.predictors[t], 2) - row.outcomes[t];
        means += row.predictors[t];
        squares += row.predictors[t] * row.predictors[t];
      }
    }
    return excess > MATERIAL * means ? excess * excess / (2 * squares) : 0;
  }
}
