package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Node;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.numerics.Dense;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The {@link EdgeParameters} of a fit, for a method that stores them, averaged over its chains. */
public final class EdgeDetails {
  private static final double NORMAL_95 = 1.645;

  /** Keeps the log odds of a certain edge finite. */
  private static final double LEAST_DOUBT = 1e-9;

  /**
   * What a source at each state {@code x} adds to its target in a step, give or take a margin. For
   * a {@code response}, what an event adds to the rate at each lag.
   */
  public record EffectCurve(
      int source, int target, boolean response, double[] x, double[] mean, double[] margin)
      implements Serializable {}

  private final Map<List<Object>, double[]> values;
  private final int[][] candidates;
  private final boolean directed;

  private EdgeDetails(Map<List<Object>, double[]> values, Problem problem) {
    this.values = values;
    directed = problem.directed();
    candidates = new int[problem.rows()][];
    for (int i = 0; i < candidates.length; i++) {
      double[] listed = values.get(List.of(EdgeParameters.CANDIDATES, i, EdgeParameters.ALL));
      candidates[i] =
          listed == null
              ? problem.candidates(i)
              : Arrays.stream(listed).mapToInt(source -> (int) Math.round(source)).toArray();
    }
  }

  /** Null if the chains stored none. */
  static @Nullable EdgeDetails of(List<StatisticRow> rows, Problem problem) {
    Map<List<Object>, double[]> values =
        Fit.means(rows.stream().filter(row -> row.target() != null), EdgeDetails::key);
    return values.isEmpty() ? null : new EdgeDetails(values, problem);
  }

  private static List<Object> key(StatisticRow row) {
    int source = Objects.requireNonNullElse(row.source(), EdgeParameters.ALL);
    return List.of(row.name(), Objects.requireNonNull(row.target()), source);
  }

  /**
   * Whether the chains looked at an edge. They did not if it is forbidden, was screened out, or is
   * that of an input under equations.
   */
  public boolean has(EdgeSummary edge) {
    return place(edge.target(), edge.source()) >= 0;
  }

  private int place(int target, int source) {
    return values.containsKey(List.of(EdgeParameters.PROBABILITY, target, EdgeParameters.ALL))
        ? Arrays.binarySearch(candidates[target], source)
        : -1;
  }

  /** An edge's share of a parameter of its target's candidates; zero if it is none of them. */
  private double[] get(String name, EdgeSummary edge) {
    return get(name, edge.target(), edge.source());
  }

  private double[] get(String name, int target, int source) {
    int place = place(target, source);
    if (place < 0) {
      return new double[1];
    }
    double[] all = Objects.requireNonNull(values.get(List.of(name, target, EdgeParameters.ALL)));
    int each = all.length / candidates[target].length;
    return Arrays.copyOfRange(all, each * place, each * (place + 1));
  }

  /** The target and the source of an edge; of an undirected one, in its stronger direction. */
  private int[] ends(EdgeSummary edge) {
    int[] listed = {edge.target(), edge.source()};
    int[] reversed = {edge.source(), edge.target()};
    return !directed && strength(reversed) > strength(listed) ? reversed : listed;
  }

  private double strength(int[] ends) {
    return Arrays.stream(get(EdgeParameters.LAGS, ends[0], ends[1])).sum();
  }

  /** A table with a row for every candidate, since each has a score even if no sample holds it. */
  EdgeTable completed(EdgeTable sampled, EdgeIndex index) {
    SortedMap<Long, EdgeSummary> byKey = new TreeMap<>();
    sampled.forEach(edge -> byKey.put(index.of(edge.target(), edge.source()), edge));
    for (int i = 0; i < candidates.length; i++) {
      for (int j : candidates[i]) {
        if (index.lists(i, j) && place(i, j) >= 0) {
          byKey.putIfAbsent(index.of(i, j), EdgeSummary.ofEstimate(i, j, 0, 0, Double.NaN));
        }
      }
    }
    return EdgeTable.of(List.copyOf(byKey.values()));
  }

  /**
   * The log odds of the mean probability. The mean log odds decide among edges that are certain.
   */
  public double score(EdgeSummary edge) {
    double probability = Math.min(1, get(EdgeParameters.PROBABILITY, edge)[0]);
    return Math.log(Math.max(probability, Double.MIN_NORMAL) / (1 - probability + LEAST_DOUBT))
        + Math.log1p(Math.max(0, get(EdgeParameters.LOG_ODDS, edge)[0])) / 100;
  }

  public double evidence(EdgeSummary edge) {
    return get(EdgeParameters.EVIDENCE, edge)[0];
  }

  /** The delay that explains most; null for an edge that no sample holds. */
  @Nullable Integer lag(EdgeSummary edge) {
    int[] ends = ends(edge);
    double[] shares = get(EdgeParameters.LAGS, ends[0], ends[1]);
    int lag = Dense.argMax(shares.length, n -> shares[n]);
    return shares[lag] > 0 && edge.present() > 0 ? lag : null;
  }

  /** The learnt curve with its 90% band; null for an edge that is too doubtful to have one. */
  public @Nullable EffectCurve effect(EdgeSummary edge, PreparedProblem prepared) {
    int[] ends = ends(edge);
    double[] moments = values.get(List.of(EdgeParameters.EFFECT, ends[0], ends[1]));
    if (moments == null) {
      return null;
    }
    int points = moments.length / 3;
    double[] mean = Arrays.copyOfRange(moments, points, 2 * points);
    return new EffectCurve(
        ends[1],
        ends[0],
        prepared.problem().family().exactTimes(),
        Arrays.stream(moments, 0, points).map(state -> prepared.outward(ends[1], state)).toArray(),
        mean,
        Dense.vector(points, n -> margin(mean[n], moments[2 * points + n])));
  }

  /** Half the width of a normal 90% band, from a mean and a mean square. */
  public static double margin(double mean, double square) {
    return NORMAL_95 * Math.sqrt(Math.max(0, square - mean * mean));
  }

  /** The pairs of variables that carry an edge, as "x1 to y2"; null unless nodes have several. */
  @Nullable String carriers(EdgeSummary edge, List<Node> nodes) {
    double[] chances = values.get(List.of(EdgeParameters.CARRIERS, edge.target(), edge.source()));
    if (chances == null || edge.present() == 0) {
      return null;
    }
    List<String> sources = nodes.get(edge.source()).variables();
    List<String> targets = nodes.get(edge.target()).variables();
    double bar = Math.min(0.5, Arrays.stream(chances).max().orElse(0));
    return IntStream.range(0, chances.length)
        .filter(n -> chances[n] >= bar)
        .mapToObj(n -> sources.get(n % sources.size()) + " to " + targets.get(n / sources.size()))
        .collect(Collectors.joining(", "));
  }
}
