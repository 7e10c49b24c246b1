package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The shortest paths of a network, in steps. It is written on arrays, since it runs for every node
 * of every draw. It serves one thread.
 */
final class ShortestPaths {
  /**
   * In a larger network, betweenness is estimated from the paths that start at {@link #SAMPLED}
   * nodes.
   */
  static final int MOST_EXACT = 1000;

  static final int SAMPLED = 200;

  private final int[] starts;
  private final int[] targets;
  private final int[] order;
  private final int[] steps;
  private final int[] before;
  private final double[] counts;
  private int reached;

  ShortestPaths(Network network) {
    Network bySource = network.transposed();
    starts = bySource.rowStart();
    targets = bySource.sources();
    order = new int[network.rows()];
    steps = new int[order.length];
    before = new int[order.length];
    counts = new double[order.length];
  }

  /**
   * By node, the one before it on a shortest path from a source; −1 if there is none. The array is
   * used again.
   */
  int[] from(int source) {
    Arrays.fill(steps, -1);
    Arrays.fill(before, -1);
    Arrays.fill(counts, 0);
    order[0] = source;
    steps[source] = 0;
    counts[source] = 1;
    reached = 1;
    for (int n = 0; n < reached; n++) {
      int node = order[n];
      for (int at = starts[node]; at < starts[node + 1]; at++) {
        int next = targets[at];
        if (steps[next] < 0) {
          steps[next] = steps[node] + 1;
          before[next] = node;
          order[reached++] = next;
        }
        counts[next] += steps[next] == steps[node] + 1 ? counts[node] : 0;
      }
    }
    return before;
  }

  /**
   * By Brandes' algorithm: the mean, over the ordered pairs of other nodes, of the share of their
   * shortest paths that pass through each node.
   */
  double[] betweenness(RandomStream random) {
    int size = order.length;
    int[] sources =
        size <= MOST_EXACT
            ? IntStream.range(0, size).toArray()
            : Arrays.copyOf(random.permutation(size), SAMPLED);
    double scale = (double) size / sources.length / Math.max(1, (size - 1.0) * (size - 2));
    double[] total = new double[size];
    double[] onward = new double[size];
    for (int source : sources) {
      from(source);
      for (int n = reached - 1; n > 0; n--) {
        int node = order[n];
        double sum = 0;
        for (int at = starts[node]; at < starts[node + 1]; at++) {
          sum += steps[targets[at]] == steps[node] + 1 ? onward[targets[at]] : 0;
        }
        onward[node] = 1 / counts[node] + sum;
        total[node] += scale * counts[node] * sum;
      }
    }
    return total;
  }
}
