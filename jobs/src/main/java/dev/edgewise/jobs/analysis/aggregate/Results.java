package dev.edgewise.jobs.analysis.aggregate;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.Groups;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.jobs.analysis.export.ParameterExports;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.Predictor;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.store.Outcome;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the driver learns from an analysis.
 *
 * @param replicates the metrics of the points that differ only in their seed, taken together
 * @param details those of the results that the report shows in full
 * @param constants the unknowns of typed equations, as far as they are few
 * @param failures the chains that did not enter any posterior
 * @param pooled the results with the seeds on the same data pooled, if there are such
 */
public record Results(
    Config config,
    List<Result> results,
    List<Replicates> replicates,
    List<ReportedFit> details,
    List<ParameterExports.Constant> constants,
    List<Outcome> failures,
    List<String> warnings,
    double analysisSeconds,
    @Nullable Results pooled) {

  public Results with(Results seeds) {
    return new Results(
        config,
        results,
        replicates,
        details,
        constants,
        failures,
        warnings,
        analysisSeconds,
        seeds);
  }

  public int points() {
    return config.points().size();
  }

  /** That of the last method, at the last point. */
  public Result last() {
    return results.get(results.size() - 1);
  }

  /** One method at one point. */
  public record Result(
      SampleGroup group, Map<Metric, Double> metrics, Judgement judgement, Predictor predictor)
      implements Serializable {
    public int point() {
      return group.point();
    }

    public String method() {
      return group.method();
    }

    /** How well it forecasts rows that it was not fitted on. */
    public String forecastSentence() {
      double ratio =
          metrics.getOrDefault(Metric.HELD_OUT_SD, Double.NaN)
              / metrics.getOrDefault(Metric.OWN_PAST_SD, Double.NaN);
      if (!Double.isFinite(ratio)) {
        return "Its forecasts were not tested: that takes a model with terms, of events or auto,"
            + " and three rows for each edge into a node.";
      }
      String share =
          ratio < 0.01 ? "over 99" : Long.toString(Math.round(100 * Math.abs(ratio - 1)));
      String unlike = share + (ratio < 1 ? "% smaller than" : "% larger than");
      return "With the edges fitted to the first four fifths of the rows, one-step errors on the"
          + " last fifth are "
          + (Math.abs(ratio - 1) < 0.005 ? "the same as" : unlike)
          + " from each node's own past alone.";
    }
  }

  /** One method at one setting of all swept keys but the seeds. The point is the first such. */
  public record Replicates(
      int point, String method, Map<String, JsonNode> parameters, Map<Metric, Moments> metrics) {}

  /** The warnings that a reader of the verdict of a single run has not seen there already. */
  public List<String> furtherWarnings() {
    List<String> further = new ArrayList<>(warnings);
    if (points() == 1 && !results.isEmpty()) {
      for (String said : last().judgement().sentences()) {
        further.removeIf(warning -> warning.contains(said.substring(1, said.length() - 1)));
      }
    }
    return further;
  }

  /** A sentence for each method of a sweep, on how its points were judged. */
  public List<String> verdictCounts() {
    List<String> sentences = new ArrayList<>();
    for (List<Result> same : Groups.of(results, Result::method).values()) {
      Map<Verdict, Integer> counts = new TreeMap<>();
      same.forEach(result -> counts.merge(result.judgement.verdict(), 1, Integer::sum));
      StringJoiner words =
          new StringJoiner(", ", "Verdicts of " + same.get(0).method() + ": ", ".");
      counts.forEach((verdict, count) -> words.add(count + " " + verdict.key().replace('_', ' ')));
      sentences.add(words.toString());
    }
    return sentences;
  }
}
