package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Variables;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.jobs.store.LossRow;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.prepare.path.PreparedProblem;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one method at one point, once its samples have been aggregated.
 *
 * @param statistics each of the chains' named results, averaged over the chains
 * @param sketches the marginals of the strongest edges, by their key
 * @param losses those of the first few chains, if the report shows this fit
 * @param outlook likewise its forecast
 * @param someDraws likewise a few of its networks, if they are sparse
 */
public record Fit(
    SampleGroup group,
    PreparedProblem prepared,
    EdgeTable edges,
    Network estimate,
    Network mean,
    NodeBands bands,
    Map<String, double[]> statistics,
    @Nullable EdgeDetails details,
    Map<Long, MarginalSketch> sketches,
    List<LossRow> losses,
    List<Outlook> outlook,
    List<Network> someDraws) {
  public static Fit of(
      SampleGroup group,
      PreparedProblem prepared,
      EdgeTable sampled,
      NodeBands bands,
      List<StatisticRow> statistics,
      Map<Long, MarginalSketch> sketches,
      List<LossRow> losses,
      List<Outlook> outlook,
      List<Network> someDraws) {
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
        details,
        sketches,
        losses,
        outlook,
        someDraws);
  }

  /**
   * Each statistic's mean over the chains that have a value for it, in an order that is always the
   * same.
   */
  static <K> Map<K, double[]> means(
      Stream<StatisticRow> statistics, Function<StatisticRow, K> key) {
    return statistics.collect(
        Collectors.groupingBy(
            key,
            Collectors.collectingAndThen(
                Collectors.toList(),
                rows ->
                    IntStream.range(0, rows.get(0).values().length)
                        .mapToDouble(
                            n ->
                                rows.stream()
                                    .mapToDouble(row -> row.values()[n])
                                    .filter(value -> !Double.isNaN(value))
                                    .sorted()
                                    .average()
                                    .orElse(Double.NaN))
                        .toArray())));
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

  /** Of the node that has a column of the working problem. */
  public String columnName(int column) {
    Variables variables = prepared.variables();
    return problem()
        .data()
        .targets()
        .get(variables == null ? column : variables.owner(column))
        .name();
  }

  public String sourceName(EdgeSummary edge) {
    return problem().data().sources().get(edge.source()).name();
  }

  public String targetName(EdgeSummary edge) {
    return problem().data().targets().get(edge.target()).name();
  }

  /** The estimated drive: the chains' own, or else the one that fits the estimate best. */
  public double[] offsets() {
    double[] own =
        problem().family().rateNames().stream()
            .flatMapToDouble(
                rate ->
                    Arrays.stream(
                        statistics.getOrDefault(SampleSink.statisticOf(rate), new double[0])))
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
