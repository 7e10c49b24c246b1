package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.Groups;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Variables;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.numerics.Dense;
import dev.edgewise.prepare.path.PreparedProblem;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one method at one point, once its samples have been aggregated.
 *
 * @param statistics each of the chains' named results, averaged over the chains
 */
public record Fit(
    SampleGroup group,
    PreparedProblem prepared,
    EdgeTable edges,
    Network estimate,
    Network mean,
    NodeBands bands,
    Map<String, double[]> statistics,
    @Nullable EdgeDetails details) {
  public static Fit of(
      SampleGroup group,
      PreparedProblem prepared,
      EdgeTable sampled,
      NodeBands bands,
      List<StatisticRow> statistics) {
    EdgeDetails details = EdgeDetails.of(statistics, prepared.posed());
    EdgeTable edges = details == null ? sampled : details.completed(sampled, group.index());
    return new Fit(
        group,
        prepared,
        edges,
        edges.network(group.index(), EdgeSummary::estimate),
        edges.network(group.index(), EdgeSummary::mean),
        bands,
        means(statistics.stream().filter(row -> row.target() == null), StatisticRow::name),
        details);
  }

  /**
   * Each statistic's mean over the chains that have a value for it, in an order that is always the
   * same.
   */
  static <K> Map<K, double[]> means(
      Stream<StatisticRow> statistics, Function<StatisticRow, K> key) {
    Map<K, double[]> means = new HashMap<>();
    for (Map.Entry<K, List<StatisticRow>> same : Groups.of(statistics.toList(), key).entrySet()) {
      List<StatisticRow> rows = same.getValue();
      means.put(same.getKey(), Dense.vector(rows.get(0).values().length, n -> mean(rows, n)));
    }
    return means;
  }

  private static double mean(List<StatisticRow> rows, int place) {
    DoubleStream values = rows.stream().mapToDouble(row -> row.values()[place]);
    return values.filter(value -> !Double.isNaN(value)).sorted().average().orElse(Double.NaN);
  }

  /** A statistic, or what stands in for one that the chains did not store. */
  public double[] statistic(String name, double... otherwise) {
    return statistics.getOrDefault(name, otherwise);
  }

  /** One column of the edges, as a whole network. */
  public Network network(ToDoubleFunction<EdgeSummary> column) {
    return edges.network(group.index(), column);
  }

  public long count(Predicate<EdgeSummary> which) {
    return edges.stream().filter(which).count();
  }

  /** The delay of an edge, for a method that knows it. */
  public @Nullable Integer lag(EdgeSummary edge) {
    return details == null ? null : details.lag(edge);
  }

  /** The variables that carry an edge, where nodes have several. */
  public @Nullable String carriers(EdgeSummary edge) {
    return details == null ? null : details.carriers(edge, problem().data().targets());
  }

  /** The network with which the working problem's solver predicts. */
  public Network predictor() {
    return prepared.predictor(estimate);
  }

  /** In the user's units. */
  public Problem problem() {
    return prepared.posed();
  }

  public @Nullable Network truth() {
    return problem().data().network(Dataset.Role.TRUTH);
  }

  /** An edge's weight in one of the data's networks; NaN if they have no such network. */
  public double known(Dataset.Role role, EdgeSummary edge) {
    Network network = problem().data().network(role);
    return network == null ? Double.NaN : network.get(edge.target(), edge.source());
  }

  /** Of the node that has a column of the working problem. */
  public String columnName(int column) {
    Variables variables = prepared.variables();
    return nodeName(variables == null ? column : variables.owner(column));
  }

  public String nodeName(int node) {
    return problem().data().targets().get(node).name();
  }

  public String sourceName(EdgeSummary edge) {
    return problem().data().sources().get(edge.source()).name();
  }

  public String targetName(EdgeSummary edge) {
    return nodeName(edge.target());
  }

  /** The estimated drive: the chains' own, or else the one that fits the estimate best. */
  public double[] offsets() {
    double[] own =
        problem().family().rateNames().stream()
            .flatMapToDouble(rate -> Arrays.stream(statistic(SampleSink.statisticOf(rate))))
            .toArray();
    return own.length > 0 ? own : prepared.rates(predictor());
  }

  /** The same, by the name of each rate. */
  public Map<String, double[]> rates() {
    double[] drive = offsets();
    int nodes = prepared.observed().rows();
    List<String> names = problem().family().rateNames();
    Map<String, double[]> rates = new LinkedHashMap<>();
    for (int k = 0; k < names.size(); k++) {
      rates.put(names.get(k), Arrays.copyOfRange(drive, k * nodes, (k + 1) * nodes));
    }
    return rates;
  }
}
