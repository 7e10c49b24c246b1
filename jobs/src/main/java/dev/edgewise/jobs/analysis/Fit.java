package dev.edgewise.jobs.analysis;

import dev.edgewise.dynamics.LinearInNetwork;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleSink;
import dev.edgewise.posterior.EdgeSummary;
import dev.edgewise.posterior.EdgeTable;
import dev.edgewise.regression.Design;
import dev.edgewise.series.Dataset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that is known of one method at one point, once its samples have been aggregated.
 *
 * @param statistics each of the chains' named results, averaged over the chains
 */
record Fit(
    AnalysisPlan.Group group,
    Problem problem,
    EdgeTable edges,
    Network estimate,
    Network mean,
    ProfileStage.Bands bands,
    Map<String, double[]> statistics) {

  static Fit of(
      AnalysisPlan.Group group,
      Problem problem,
      EdgeTable edges,
      ProfileStage.Bands bands,
      Map<String, double[]> statistics) {
    return new Fit(
        group,
        problem,
        edges,
        edges.network(group.index(), EdgeSummary::estimate),
        edges.network(group.index(), EdgeSummary::mean),
        bands,
        statistics);
  }

  @Nullable Network truth() {
    return problem.data().network(Dataset.Role.TRUTH);
  }

  String sourceName(EdgeSummary edge) {
    return problem.data().sources().get(edge.source()).name();
  }

  String targetName(EdgeSummary edge) {
    return problem.data().targets().get(edge.target()).name();
  }

  /** The estimated offsets: the chains' own, or else those that fit the estimate best. */
  double[] offsets() {
    double[] own = statistics.get(SampleSink.OFFSETS);
    return own != null
        ? own
        : problem.estimatesOffsets() && problem.dynamics() instanceof LinearInNetwork
            ? new Design(problem).offsets(estimate)
            : problem.uncoupledOffsets();
  }
}
