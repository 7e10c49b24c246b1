package dev.edgewise.jobs.result;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.posterior.Moments;
import java.util.List;
import java.util.Map;

/**
 * What the driver learns from an analysis.
 *
 * @param replicates the metrics of the points that differ only in their seed, taken together
 * @param failures the chains that did not enter any posterior
 */
public record Results(
    List<Config.Axis> axes,
    int points,
    List<Result> results,
    List<Replicates> replicates,
    List<ReportedFit> details,
    List<Outcome> failures,
    List<String> warnings,
    double analysisSeconds) {

  /** One method at one point. The steps are those of its longest chain; the samples, of all. */
  public record Result(
      int point,
      String method,
      Map<String, JsonNode> parameters,
      String engine,
      int chains,
      long steps,
      long samples,
      Map<Metric, Double> metrics) {}

  /** One method at one setting of all swept keys but the seeds. The point is the first such. */
  public record Replicates(
      int point, String method, Map<String, JsonNode> parameters, Map<Metric, Moments> metrics) {}
}
