package dev.edgewise.series;

import dev.edgewise.graph.Network;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The observations of one experiment, with what is known about its network.
 *
 * @param targets the nodes whose states are observed: the rows of the network
 * @param sources the columns of the network: the same nodes, or the origins of a bipartite model
 */
public record Dataset(
    List<Node> targets, List<Node> sources, List<Series> series, Map<Role, Network> networks)
    implements Serializable {

  /** What a known network stands for. */
  public enum Role {
    /** The network that made the data. It is used for scoring only. */
    TRUTH,
    /** The network as it was believed to be: the intact grid, or weights to test. */
    REFERENCE,
    /** Non-zero wherever an edge may exist. */
    ALLOWED
  }

  public static Dataset of(List<Node> nodes, List<Series> series) {
    return new Dataset(nodes, nodes, series, Map.of());
  }

  public int rows() {
    return targets.size();
  }

  public int columns() {
    return sources.size();
  }

  public @Nullable Network network(Role role) {
    return networks.get(role);
  }

  public Dataset with(Role role, Network network) {
    Map<Role, Network> more = new HashMap<>(networks);
    more.put(role, network);
    return new Dataset(targets, sources, series, Map.copyOf(more));
  }

  public Dataset withSeries(List<Series> other) {
    return new Dataset(targets, sources, other, networks);
  }

  /** The number of steps that can be predicted, when each needs {@code history} earlier ones. */
  public int transitions(int history) {
    return series.stream().mapToInt(s -> Math.max(0, s.length() - 1 - history)).sum();
  }

  /** Each node's mean state. */
  public double[] means() {
    return average((node, state) -> state);
  }

  /** Each node's standard deviation; 1 for a node that never changes, so that it can divide. */
  public double[] deviations() {
    double[] means = means();
    double[] variances = average((node, state) -> Math.pow(state - means[node], 2));
    return IntStream.range(0, rows())
        .mapToDouble(i -> variances[i] > 1e-24 * means[i] * means[i] ? Math.sqrt(variances[i]) : 1)
        .toArray();
  }

  private interface Statistic {
    double of(int node, double state);
  }

  private double[] average(Statistic statistic) {
    double[] sums = new double[rows()];
    int count = series.stream().mapToInt(Series::length).sum();
    for (Series one : series) {
      for (double[] state : one.states()) {
        for (int i = 0; i < sums.length; i++) {
          sums[i] += statistic.of(i, state[i]) / count;
        }
      }
    }
    return sums;
  }
}
