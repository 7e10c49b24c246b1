package dev.edgewise.targets.hawkes;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Elementary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * For each source and target, the pairs of their events whose lag falls in each of some bins.
 * Events at one time count in the first bin.
 */
public final class Correlogram {
  /** The most pairs that are counted. Beyond it, only every so many events lead. */
  private static final double BUDGET = 6e8;

  private static final double NOTABLE = 9;

  /** The median size of a standard score, and the nodes from which on most pairs have no edge. */
  private static final double MEDIAN_NORMAL = 0.6745;

  private static final int FEWEST_NODES = 6;

  /** A response's shoulder is the lags between these many scales after its delay. */
  private static final double SHOULDER_FROM = 4;

  private static final double SHOULDER_TO = 12;

  private final int nodes;
  private final double[] edges;
  private final int[] counts;

  /** The bins start at the first edge, which is zero. */
  private Correlogram(EventTimes events, double[] edges) {
    this.edges = edges;
    nodes = events.nodeCount();
    int bins = edges.length - 1;
    counts = new int[nodes * nodes * bins];
    double[] times = events.times;
    int stride =
        (int) Math.ceil(times.length * (1 + edges[bins] * times.length / events.span()) / BUDGET);
    for (int n = 0, series = 0; n < times.length; n += stride) {
      while (times[n] >= events.starts[series + 1]) {
        series++;
      }
      for (int m = n + 1, bin = 0;
          m < times.length
              && times[m] - times[n] < edges[bins]
              && times[m] < events.starts[series + 1];
          m++) {
        while (times[m] - times[n] >= edges[bin + 1]) {
          bin++;
        }
        counts[(events.nodes[n] * nodes + events.nodes[m]) * bins + bin]++;
      }
    }
  }

  /** In half octaves, from far below the usual gap between a node's events up to it. */
  static Correlogram wide(EventTimes events, double tick) {
    double[] gaps =
        IntStream.range(0, events.nodeCount())
            .filter(i -> events.of(i).length > 0)
            .mapToDouble(i -> 1 / events.rate(i))
            .toArray();
    double longest = 2 * Quantiles.median(gaps);
    double shortest = Math.max(tick / 2, longest / (1 << 16));
    double end = Math.max(longest, 32 * shortest);
    DoubleStream lags = DoubleStream.iterate(shortest, lag -> lag < end, lag -> lag * Math.sqrt(2));
    DoubleStream edges = DoubleStream.concat(DoubleStream.of(0), lags.map(lag -> edge(lag, tick)));
    return new Correlogram(events, edges.distinct().toArray());
  }

  /** On a clock that rounds, every bin must hold whole ticks. */
  private static double edge(double lag, double tick) {
    return tick == 0 ? lag : tick * (Math.floor(lag / tick) + 0.5);
  }

  private int count(int target, int source, int bin) {
    return counts[(source * nodes + target) * (edges.length - 1) + bin];
  }

  /** The mean of a response over each bin but the first, up to a factor. */
  private double[] shape(double delay, double scale) {
    double[] left =
        Dense.vector(edges.length, b -> Math.exp(-Math.max(0, edges[b] - delay) / scale));
    return Dense.vector(
        edges.length - 1, b -> b == 0 ? 0 : (left[b] - left[b + 1]) / (edges[b + 1] - edges[b]));
  }

  /** By target and source, the standard score of a response against its shoulder. */
  Network.Entries scores(double delay, double scale) {
    double[] shape = shape(delay, scale);
    double[] weights = shape.clone();
    int first = HawkesRate.bin(edges, delay + SHOULDER_FROM * scale);
    int last = HawkesRate.bin(edges, delay + SHOULDER_TO * scale);
    double area = Dense.sum(first, b -> shape[b] * (edges[b + 1] - edges[b]));
    Arrays.fill(weights, first, last + 1, -area / (edges[last + 1] - edges[first]));
    return (i, j) -> {
      double sum = 0;
      double variance = Double.MIN_NORMAL;
      for (int b = 1; b <= last; b++) {
        sum += weights[b] * count(i, j, b);
        variance += weights[b] * weights[b] * (count(i, j, b) + 0.5);
      }
      return sum / Math.sqrt(variance);
    };
  }

  /** The scores of some pairs of different nodes. */
  private DoubleStream ofPairs(Network.Entries scores) {
    int stride = 1 + nodes / 200;
    return IntStream.range(0, nodes * nodes)
        .filter(n -> n / nodes % stride == 0 && n / nodes != n % nodes)
        .mapToDouble(n -> scores.get(n / nodes, n % nodes));
  }

  /**
   * How far each pair's score stands out from most pairs', which bursts widen. If {@code oneSided}
   * its reverse's is taken off, since a hidden source of two nodes' events makes a peak on both
   * sides.
   */
  Network.Entries standing(double delay, double scale, boolean oneSided) {
    Network.Entries plain = scores(delay, scale);
    Network.Entries scores =
        oneSided ? (i, j) -> (plain.get(i, j) - plain.get(j, i)) / Math.sqrt(2) : plain;
    double usual = Quantiles.median(ofPairs(scores).map(Math::abs).toArray());
    double spread = nodes < FEWEST_NODES ? 1 : Math.max(1, usual / MEDIAN_NORMAL);
    return (i, j) -> Math.abs(scores.get(i, j)) / spread;
  }

  /** The delay and the scale that the pairs show most clearly. */
  double[] usualResponse() {
    double[] oneSided = usualResponse(true);
    return oneSided[2] > 2 * NOTABLE ? oneSided : usualResponse(false);
  }

  private double[] usualResponse(boolean oneSided) {
    double[] best = {edges[1], edges[edges.length - 1] / 64, 0};
    for (int b = 2; edges[b] * SHOULDER_FROM < edges[edges.length - 1]; b++) {
      for (double share : new double[] {0, 0.5, 2}) {
        double delay = Math.max(edges[1], share * edges[b]);
        double sum =
            ofPairs(standing(delay, edges[b], oneSided))
                .map(score -> Math.max(0, Math.pow(score, 2) - NOTABLE - 2 * Math.log(nodes)))
                .sum();
        best = sum > best[2] ? new double[] {delay, edges[b], sum} : best;
      }
    }
    return best;
  }

  /** The same with no fit, about the response that the pairs show most clearly. */
  public static List<Network.Entries> evidence(Dataset data) {
    EventTimes events = new EventTimes(data);
    double[] usual = wide(events, events.tick()).usualResponse();
    List<Hawkes.Target> plain = Collections.nCopies(data.rows(), new Hawkes.Target(List.of(), 0));
    return evidence(data, new Hawkes(plain, usual[0], usual[1]));
  }

  /**
   * For the confidence: numbers on each ordered pair that show whether its peak is sharp, late and
   * one-sided, as a response is.
   */
  public static List<Network.Entries> evidence(Dataset data, Hawkes model) {
    EventTimes events = new EventTimes(data);
    double tick = events.tick();
    double scale = model.scale();
    double[] edges =
        DoubleStream.of(
                0,
                Math.max(model.delay(), scale / 8),
                model.delay() + scale / 2,
                model.delay() + 1.5 * scale,
                model.delay() + SHOULDER_FROM * scale,
                model.delay() + SHOULDER_TO * scale,
                model.delay() + 40 * scale)
            .map(lag -> lag == 0 ? lag : edge(lag, tick))
            .toArray();
    IntStream.range(1, edges.length)
        .forEach(b -> edges[b] = Math.max(edges[b], edges[b - 1] + tick));
    Correlogram near = new Correlogram(events, edges);
    int far = edges.length - 2;
    List<Network.Entries> numbers = new ArrayList<>();
    for (int b = 0; b < far; b++) {
      int bin = b;
      numbers.add((i, j) -> near.excess(i, j, bin, bin + 1, far, false));
      numbers.add((i, j) -> near.excess(i, j, bin, bin + 1, bin + 1, true));
      numbers.add((i, j) -> imbalance(near.count(i, j, bin), near.count(j, i, bin)));
    }
    // The whole response against its shoulder, and against what lies beyond.
    for (int other : new int[] {far - 1, far}) {
      numbers.add((i, j) -> 2 * near.excess(i, j, 1, far - 1, other, false));
      numbers.add((i, j) -> 2 * near.excess(i, j, 1, far - 1, other, true));
    }
    numbers.add((i, j) -> Math.log((1 + events.of(j).length) / 500.0));
    numbers.add((i, j) -> Math.log(0.01 + 100 * events.rate(j) * scale));
    numbers.add((i, j) -> Math.log(1 + events.of(j).length * events.rate(i) * scale));
    numbers.add((i, j) -> Math.log(0.1 + model.delay() / scale));
    ToDoubleFunction<Hawkes.Term> late =
        term -> Math.log((term.delay() + 0.1 * scale) / (model.delay() + 0.1 * scale));
    numbers.add((i, j) -> responses(model, i, j).mapToDouble(late).sum());
    numbers.add(
        (i, j) -> responses(model, i, j).mapToDouble(term -> Math.log(term.scale() / scale)).sum());
    return numbers;
  }

  private static Stream<Hawkes.Term> responses(Hawkes model, int target, int source) {
    return model.targets().get(target).terms().stream()
        .filter(term -> term.kind() == Hawkes.Kind.EDGE && term.source() == source);
  }

  private static double imbalance(int forth, int back) {
    return Elementary.squeezed((forth - back) / Math.sqrt(forth + back + 1.0));
  }

  /** How far the density of some bins is above another's: as a log ratio, or {@code standard}. */
  private double excess(int target, int source, int from, int to, int other, boolean standard) {
    double here = IntStream.range(from, to).map(bin -> count(target, source, bin)).sum() + 0.5;
    double there = count(target, source, other) + 0.5;
    double share = (edges[to] - edges[from]) / (edges[other + 1] - edges[other]);
    return standard
        ? Elementary.squeezed((here - share * there) / Math.sqrt(share * (here + there)))
        : Math.log((here + 2) / (share * there + 2));
  }
}
