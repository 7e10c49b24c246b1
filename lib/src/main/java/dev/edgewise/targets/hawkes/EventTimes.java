package dev.edgewise.targets.hawkes;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A recording whose rows are single events, with its series laid end to end on one axis. A row's
 * event is of the first node whose state is not zero. A node that has none is an input, whose level
 * holds from each row to the next.
 */
public final class EventTimes {
  /** Of all events in order. */
  final double[] times;

  final int[] nodes;

  /** Where each series starts on the axis, and where the last ends. */
  final double[] starts;

  private final double[][] byNode;
  private final Map<Integer, double[]> levels = new HashMap<>();

  public EventTimes(Dataset data) {
    List<Series> all = data.series();
    starts = new double[all.size() + 1];
    times = new double[all.stream().mapToInt(Series::length).sum()];
    nodes = new int[times.length];
    int at = 0;
    for (int s = 0; s < all.size(); s++) {
      Series series = all.get(s);
      for (int t = 0; t < series.length(); t++, at++) {
        times[at] = starts[s] + (series.times()[t] - series.times()[0]);
        nodes[at] = nodeOf(series.states()[t]);
      }
      starts[s + 1] = Math.nextUp(times[at - 1]);
    }
    List<DoubleStream.Builder> own =
        Stream.generate(DoubleStream::builder).limit(data.rows()).toList();
    IntStream.range(0, times.length).forEach(n -> own.get(nodes[n]).add(times[n]));
    byNode = own.stream().map(builder -> builder.build().toArray()).toArray(double[][]::new);
    IntStream.range(0, byNode.length)
        .filter(j -> byNode[j].length == 0)
        .forEach(j -> levels.put(j, data.column(j)));
  }

  public static int nodeOf(double[] row) {
    int node = 0;
    while (row[node] == 0) {
      node++;
    }
    return node;
  }

  public int nodeCount() {
    return byNode.length;
  }

  /** A node's events. The array is shared. */
  public double[] of(int node) {
    return byNode[node];
  }

  public double span() {
    return starts[starts.length - 1];
  }

  /** Where a series starts on the axis, or the last one ends. */
  public double start(int series) {
    return starts[series];
  }

  /** The number of the first event from some time on. */
  public int after(double time) {
    int found = Arrays.binarySearch(times, time);
    return Math.min(times.length - 1, found < 0 ? -found - 1 : found);
  }

  public double rate(int node) {
    return byNode[node].length / span();
  }

  /** An input's level from each event on; null for a node with events. */
  double @Nullable [] level(int node) {
    return levels.get(node);
  }

  /** The tick of a clock that rounds, which shows in events that share a time; else zero. */
  double tick() {
    int ties = Indices.where(times.length - 1, n -> times[n + 1] == times[n]).length;
    return ties > 2 ? leastGap(times) : 0;
  }

  /** That between two successive times which differ by more than rounding; else zero. */
  private double leastGap(double[] sorted) {
    DoubleStream gaps =
        IntStream.range(1, sorted.length).mapToDouble(n -> sorted[n] - sorted[n - 1]);
    return gaps.filter(gap -> gap > 1e-12 * span()).min().orElse(0);
  }

  /**
   * The time after each of a node's events in which it has no other, if chance would have put many
   * there; else zero.
   */
  double dead(int node, double tick) {
    double silent = leastGap(byNode[node]) - tick;
    return silent * rate(node) * byNode[node].length > 10 ? silent : 0;
  }

  /** A source's events moved round the axis, so that they can have no effect. */
  double[] rotated(int node, double share) {
    return Arrays.stream(byNode[node])
        .map(time -> (time + share * span()) % span())
        .sorted()
        .toArray();
  }
}
