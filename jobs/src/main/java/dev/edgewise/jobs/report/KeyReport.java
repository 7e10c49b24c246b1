package dev.edgewise.jobs.report;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.analysis.keys.KeyResults;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes report.html and summary.json for a run of keys. */
public final class KeyReport {
  private KeyReport() {}

  public static void write(KeyResults results, Config config, RunDirectory out) throws IOException {
    Experiment experiment = config.points().get(0);
    Map<String, Object> data = new LinkedHashMap<>();

    data.put("sentence", results.sentence());
    data.put("keys", results);

    data.put("model", experiment.solver().dynamics().name());
    data.put("directed", experiment.directed());

    data.put("methods", MethodsText.write(results, config, out));
    Report.write(data, config, "keys.js", "", out);
    ObjectNode summary = Json.MAPPER.valueToTree(results);
    summary.remove("listed");
    summary.putArray("results");
    summary.putArray("warnings");
    summary.put("edges_method", experiment.methods().get(experiment.methods().size() - 1).name());
    summary.put("likely_from", Thresholds.LIKELY);
    experiment.methods().stream().map(Method::name).forEach(summary.putArray("methods")::add);
    summary.put("directed", experiment.directed());
    summary.put("sentence", results.sentence());
    summary.set("verdict_sentences", Json.MAPPER.valueToTree(Report.verdicts()));
    Json.publish(out.storage(), out.path(ResultFile.SUMMARY), summary);
  }
}
