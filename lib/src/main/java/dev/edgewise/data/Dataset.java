package dev.edgewise.data;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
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

  private static final int FEWEST_FREE_ROWS = 10;

  /** What a known network stands for. */
  public record Role(String name) implements Serializable, Comparable<Role> {
    /** The network that made the data. It is used for scoring only. */
    public static final Role TRUTH = new Role("truth");

    /** The network as it was believed to be: the intact grid, or weights to test. */
    public static final Role REFERENCE = new Role("reference");

    /** Non-zero wherever an edge may exist. */
    public static final Role ALLOWED = new Role("allowed");

    /** The chance of an edge, where the user has given one above zero. */
    public static final Role PRIOR = pairs("prior");

    /** It has no entries: the distances follow from the nodes' coordinates. */
    public static final Role NEAR = pairs("near");

    private static final String PAIRS = "pairs: ";

    /** A column of numbers on pairs, less its mean. */
    public static Role pairs(String column) {
      return new Role(PAIRS + column);
    }

    /** The name of such a column; null for any other network. */
    public @Nullable String column() {
      return name.startsWith(PAIRS) ? name.substring(PAIRS.length()) : null;
    }

    @Override
    public int compareTo(Role other) {
      return name.compareTo(other.name);
    }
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

  /** Whether the user has said that an edge is there. */
  public boolean required(int target, int source) {
    Network prior = network(Role.PRIOR);
    return prior != null && prior.get(target, source) == 1;
  }

  public Dataset with(Role role, Network network) {
    Map<Role, Network> more = new HashMap<>(networks);
    more.put(role, network);
    return new Dataset(targets, sources, series, Map.copyOf(more));
  }

  public Dataset withSeries(List<Series> other) {
    return new Dataset(targets, sources, other, networks);
  }

  /** With each series changed. */
  public Dataset mapped(UnaryOperator<Series> change) {
    return withSeries(series.stream().map(change).toList());
  }

  /** The number of steps that can be predicted, when each needs {@code history} earlier ones. */
  public int transitions(int history) {
    return series.stream().mapToInt(s -> Math.max(0, s.length() - 1 - history)).sum();
  }

  /** The number of its {@link Layers}; 1 without subjects or conditions. */
  public int layers() {
    int count = 1;
    for (int s = 1; s < series.size(); s++) {
      count += series.get(s).membership().equals(series.get(s - 1).membership()) ? 0 : 1;
    }
    return count;
  }

  /** One node's states in all series, end to end. */
  public double[] column(int node) {
    return series.stream().flatMapToDouble(one -> Arrays.stream(one.column(node))).toArray();
  }

  /** The same without those that are missing or infinite. */
  public DoubleStream finite(int node) {
    return Arrays.stream(column(node)).filter(Double::isFinite);
  }

  /** All nodes' states in all series, row by row. */
  public DoubleStream values() {
    return series.stream()
        .flatMap(one -> Arrays.stream(one.states()))
        .flatMapToDouble(Arrays::stream);
  }

  /** The rows in which the experimenter held a node, counted through all series. */
  public BitSet held(int node) {
    BitSet rows = new BitSet();
    int first = 0;
    for (Series one : series) {
      int offset = first;
      one.held(targets.get(node).name()).stream().forEach(row -> rows.set(offset + row));
      first += one.length();
    }
    return rows;
  }

  /** Whether the experimenter held a node so nearly throughout that nothing can be learnt of it. */
  public boolean alwaysHeld(int node) {
    BitSet rows = held(node);
    return !rows.isEmpty() && column(node).length - rows.cardinality() < FEWEST_FREE_ROWS;
  }

  public boolean has(Predicate<Break.Kind> kinds) {
    return series.stream().flatMap(one -> one.breaks().stream()).map(Break::kind).anyMatch(kinds);
  }

  /**
   * The series that a forecast continues, of those that pass a test: the last, or after a change of
   * wiring its latest piece. It is −1 if none passes.
   */
  public int latest(IntPredicate test) {
    int latest = -1;
    for (int s : Indices.where(series.size(), test)) {
      Series one = series.get(s);
      if (latest < 0
          || one.breaks().isEmpty()
          || !one.label().equals(series.get(latest).label())
          || one.times()[0] > series.get(latest).times()[0]) {
        latest = s;
      }
    }
    return latest;
  }

  /** Each node's mean state. */
  public double[] means() {
    return Dense.vector(rows(), i -> mean(column(i)));
  }

  /** Each node's standard deviation; 1 for a node that never changes, so that it can divide. */
  public double[] deviations() {
    return Dense.vector(rows(), i -> deviation(column(i)));
  }

  /** The mean of the values that are not missing. */
  public static double mean(double[] values) {
    return Arrays.stream(values).filter(x -> !Double.isNaN(x)).average().orElse(0);
  }

  /** As {@link #deviations}, for any values. */
  public static double deviation(double[] values) {
    double mean = mean(values);
    double variance = mean(Arrays.stream(values).map(x -> (x - mean) * (x - mean)).toArray());
    return variance > 1e-24 * mean * mean ? Math.sqrt(variance) : 1;
  }

  /** Whether no reading is missing. */
  public boolean complete() {
    return values().noneMatch(Double::isNaN);
  }
}
