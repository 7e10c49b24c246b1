package dev.edgewise.jobs.analysis.aggregate;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.assess.posterior.Weighting;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.Predictor;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.store.Outcome;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the driver learns from an analysis.
 *
 * @param replicates the metrics of the points that differ only in their seed, taken together
 * @param failures the chains that did not enter any posterior
 * @param pooled the results with the seeds on the same data pooled, if there are such
 */
public record Results(
    List<Config.Axis> axes,
    int points,
    List<Result> results,
    List<Replicates> replicates,
    List<ReportedFit> details,
    List<Outcome> failures,
    List<String> warnings,
    double analysisSeconds,
    @Nullable Results pooled) {

  public Results with(Results seeds) {
    return new Results(
        axes, points, results, replicates, details, failures, warnings, analysisSeconds, seeds);
  }

  /** One method at one point. The steps are those of its longest chain; the samples, of all. */
  public record Result(
      int point,
      String method,
      Map<String, JsonNode> parameters,
      String engine,
      int chains,
      long steps,
      long samples,
      Map<Metric, Double> metrics,
      Judgement judgement,
      Predictor predictor,
      boolean directed,
      Weighting weighting) {
    /** How well it forecasts rows that it was not fitted on. */
    public String forecastSentence() {
      double ratio =
          metrics.getOrDefault(Metric.HELD_OUT_SD, Double.NaN)
              / metrics.getOrDefault(Metric.OWN_PAST_SD, Double.NaN);
      return !Double.isFinite(ratio)
          ? "Its forecasts were not tested: that takes a model with terms, of events or auto, and"
              + " three rows for each edge into a node."
          : Judgement.Finding.words(
              "With the edges fitted to the first four fifths of the rows, one-step errors on the"
                  + " last fifth are %s from each node's own past alone.",
              Math.abs(ratio - 1) < 0.005
                  ? "the same as"
                  : ratio < 0.01
                      ? "over 99% smaller than"
                      : Math.round(100 * Math.abs(ratio - 1))
                          + (ratio < 1 ? "% smaller than" : "% larger than"));
    }
  }

  /** One method at one setting of all swept keys but the seeds. The point is the first such. */
  public record Replicates(
      int point, String method, Map<String, JsonNode> parameters, Map<Metric, Moments> metrics) {}

  /** The warnings that a reader of the verdict of a single run has not seen there already. */
  public List<String> furtherWarnings() {
    List<String> said =
        points > 1 || results.isEmpty()
            ? List.of()
            : Stream.of(results.get(results.size() - 1).judgement())
                .flatMap(
                    last -> Stream.concat(last.reasons().stream(), last.assumptions().stream()))
                .toList();
    return warnings.stream()
        .filter(
            warning ->
                said.stream()
                    .noneMatch(
                        sentence -> warning.contains(sentence.substring(1, sentence.length() - 1))))
        .toList();
  }

  /** A sentence for each method of a sweep, on how its points were judged. */
  public List<String> verdictCounts() {
    return results.stream()
        .collect(
            Collectors.groupingBy(
                Result::method,
                LinkedHashMap::new,
                Collectors.groupingBy(
                    result -> result.judgement().verdict(), TreeMap::new, Collectors.counting())))
        .entrySet()
        .stream()
        .map(
            method ->
                "Verdicts of "
                    + method.getKey()
                    + ": "
                    + method.getValue().entrySet().stream()
                        .map(
                            count ->
                                count.getValue() + " " + count.getKey().key().replace('_', ' '))
                        .collect(Collectors.joining(", "))
                    + ".")
        .toList();
  }
}
