package dev.edgewise.jobs.result;

import dev.edgewise.dynamics.Expansion;
import dev.edgewise.graph.Network;
import dev.edgewise.jobs.store.LossRow;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleSink;
import dev.edgewise.path.WorkingProblem;
import dev.edgewise.posterior.EdgeSummary;
import dev.edgewise.posterior.EdgeTable;
import dev.edgewise.series.Dataset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one method at one point, once its samples have been aggregated.
 *
 * @param statistics each of the chains' named results, averaged over the chains
 * @param sketches the marginals of the strongest edges, by their key
 * @param losses those of the first few chains, if the report shows this fit
 */
public record Fit(
    SampleGroup group,
    WorkingProblem working,
    EdgeTable edges,
    Network estimate,
    Network mean,
    NodeBands bands,
    Map<String, double[]> statistics,
    Map<Long, MarginalSketch> sketches,
    List<LossRow> losses) {
  public static Fit of(
      SampleGroup group,
      WorkingProblem working,
      EdgeTable edges,
      NodeBands bands,
      Map<String, double[]> statistics,
      Map<Long, MarginalSketch> sketches,
      List<LossRow> losses) {
    return new Fit(
        group,
        working,
        edges,
        edges.network(group.index(), EdgeSummary::estimate),
        edges.network(group.index(), EdgeSummary::mean),
        bands,
        statistics,
        sketches,
        losses);
  }

  /** In the user's units. */
  Problem problem() {
    return working.given();
  }

  @Nullable Network truth() {
    return problem().data().network(Dataset.Role.TRUTH);
  }

  String sourceName(EdgeSummary edge) {
    return problem().data().sources().get(edge.source()).name();
  }

  String targetName(EdgeSummary edge) {
    return problem().data().targets().get(edge.target()).name();
  }

  /** The estimated drive: the chains' own, or else the one that fits the estimate best. */
  double[] offsets() {
    double[] own =
        Expansion.rateNames(problem().dynamics()).stream()
            .flatMapToDouble(
                rate ->
                    Arrays.stream(
                        statistics.getOrDefault(SampleSink.statisticOf(rate), new double[0])))
            .toArray();
    return own.length > 0 ? own : working.rates(estimate);
  }

  /** The same, by the name of each rate. */
  Map<String, double[]> rates() {
    double[] drive = offsets();
    int nodes = problem().rows();
    List<String> names = Expansion.rateNames(problem().dynamics());
    Map<String, double[]> rates = new LinkedHashMap<>();
    for (int k = 0; k < names.size(); k++) {
      rates.put(names.get(k), Arrays.copyOfRange(drive, k * nodes, (k + 1) * nodes));
    }
    return rates;
  }
}
