package dev.edgewise.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.fit.ChainTotals;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.List;
import java.util.Locale;

/** Writes summary.json. */
public final class Summary {
  /** These are always present, and null where the truth is unknown. */
  private static final List<Metric> ALWAYS =
      List.of(Metric.TRAIN_SECONDS, Metric.L1_ERROR, Metric.DEGREE_ERROR);

  private Summary() {}

  public static void write(Results results, RunDirectory out) throws IOException {
    ObjectNode summary = Json.MAPPER.createObjectNode();
    ArrayNode rows = summary.putArray("results");
    results.results().forEach(result -> rows.add(row(result, results.config())));
    if (results.points() == 1 && !results.results().isEmpty()) {
      summary.put("edges_method", results.last().method());
    }
    if (results.pooled() != null) {
      summary.put("pooled", out.pooled().root().getName());
    }
    summary.put("likely_from", Thresholds.LIKELY);
    summary.set("failures", failures(results.failures()));
    summary.set("warnings", Json.MAPPER.valueToTree(results.warnings()));
    summary.put("analysis_seconds", results.analysisSeconds());
    Json.publish(out.storage(), out.path(ResultFile.SUMMARY), summary);
  }

  static ObjectNode row(Results.Result result, Config config) {
    ChainTotals chains = result.group().chains();
    ObjectNode row = Json.MAPPER.createObjectNode();
    row.put("point", result.point()).put("method", result.method());
    row.put("engine", chains.engine().isEmpty() ? null : chains.engine());
    row.put("chains", chains.count()).put("steps", chains.steps()).put("samples", chains.samples());
    ALWAYS.forEach(metric -> row.putNull(metric.column()));
    result.metrics().forEach((metric, value) -> row.put(metric.column(), value));
    row.putObject("parameters").setAll(config.parameters(result.point()));
    row.put("verdict", result.judgement().verdict().key());
    row.set("reasons", Json.MAPPER.valueToTree(result.judgement().reasons()));
    row.set("assumptions", Json.MAPPER.valueToTree(result.judgement().assumptions()));
    row.put("verdict_sentence", result.judgement().verdict().sentence());
    row.put("likely_sentence", result.judgement().likely());
    row.put("forecast_sentence", result.forecastSentence());
    row.put("directed", result.group().index().directed());
    row.put("weighting", result.group().settings().weighting().name().toLowerCase(Locale.ROOT));
    ObjectNode checks = row.putObject("checks");
    result.judgement().checks().forEach(found -> checks.put(found.check(), found.status()));
    return row;
  }

  static JsonNode failures(List<Outcome> failures) {
    ArrayNode rows = Json.MAPPER.valueToTree(failures);
    rows.forEach(row -> ((ObjectNode) row).retain("point", "method", "chain", "status", "message"));
    return rows;
  }
}
