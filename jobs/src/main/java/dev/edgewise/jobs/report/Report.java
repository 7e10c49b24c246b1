package dev.edgewise.jobs.report;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes report.html: one page with its data, its script and Apache ECharts inside it. */
public final class Report {
  private static final String CHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
  private static final Pattern IMPORT =
      Pattern.compile("(?m)^import [^;]* from \"\\./(\\w+\\.js)\";\n");

  /** Rows of results, and settings of a sweep, beyond which the page shows only the first. */
  private static final int MOST_ROWS = 1500;

  private Report() {}

  public static void write(Results results, RunDirectory out) throws IOException {
    Map<String, Object> data = new LinkedHashMap<>();

    data.put("points", results.points());
    data.put("likely_from", Thresholds.LIKELY);
    data.put("axes", results.config().axes());
    data.put("warnings", results.furtherWarnings());
    Map<String, List<String>> metrics = new HashMap<>();
    for (Metric metric : Metric.values()) {
      metrics.put(metric.column(), List.of(metric.title(), metric.meaning()));
    }
    data.put("metrics", metrics);
    data.put("verdict_counts", results.verdictCounts());
    data.put("failures", Summary.failures(results.failures().stream().limit(MOST_ROWS).toList()));
    data.put("result_count", results.results().size());
    Set<Integer> featured =
        results.details().stream().map(ReportedFit::point).collect(Collectors.toSet());
    data.put(
        "results",
        IntStream.range(0, results.results().size())
            .filter(n -> n < MOST_ROWS || featured.contains(results.results().get(n).point()))
            .mapToObj(n -> Summary.row(results.results().get(n), results.config()))
            .toList());
    data.put("replicate_count", results.replicates().size());
    data.put(
        "replicates",
        results.replicates().stream().limit(MOST_ROWS).map(Report::replicates).toList());
    data.put("details", results.details());
    data.put("methods", MethodsText.write(results, out));
    write(data, results.config(), "page.js", resource(CHARTS), out);
  }

  /**
   * The names of the recordings; none if the data were simulated. A name that says nothing keeps
   * its folder, unless that is hidden.
   */
  static List<String> files(Config config) {
    List<String> files = new ArrayList<>();
    for (String key : List.of("series", "directory", "load_from_dir")) {
      JsonNode names = config.given().path("Data").path(key);
      for (JsonNode name : names.isArray() ? names : List.of(names)) {
        if (name.isContainerNode()) {
          files.add("several recordings");
        } else if (!name.isMissingNode() && !name.isNull()) {
          String path = name.asText().replaceFirst("/+$", "");
          files.add(
              path.replaceFirst(".*/(?!(series|data)\\.\\w+$)", "")
                  .replaceFirst("^\\.[^./][^/]*/", ""));
        }
      }
    }
    return files;
  }

  /**
   * A module after those that it imports, as one script, since a page that is a single file can
   * import nothing.
   */
  private static void link(String module, Set<String> linked, StringBuilder script)
      throws IOException {
    if (linked.add(module)) {
      String text = resource(module);
      for (MatchResult imported : IMPORT.matcher(text).results().toList()) {
        link(imported.group(1), linked, script);
      }
      script.append(IMPORT.matcher(text).replaceAll("").replaceAll("(?m)^export ", ""));
    }
  }

  static Map<String, String> verdicts() {
    return Arrays.stream(Verdict.values())
        .collect(Collectors.toMap(Verdict::key, Verdict::sentence));
  }

  /** A page that a module of ours draws from its data, after the text of a library. */
  static void write(
      Map<String, Object> data, Config config, String module, String library, RunDirectory out)
      throws IOException {
    data.put("title", out.root().getName());
    data.put("files", files(config));
    data.put("verdicts", verdicts());
    StringBuilder script = new StringBuilder();
    link(module, new HashSet<>(), script);
    String style = resource("report.css");
    Map<String, String> parts =
        Map.of("style", style, "charts", library, "script", script.toString(), "data", json(data));
    // One pass, so that nothing in the data can be taken for a placeholder.
    String page =
        Pattern.compile("\\{\\{(\\w+)}}")
            .matcher(resource("report.html"))
            .replaceAll(slot -> Matcher.quoteReplacement(parts.getOrDefault(slot.group(1), "")));
    out.storage().publishText(out.path(ResultFile.REPORT), text -> text.write(page));
  }

  private static Map<String, Object> replicates(Results.Replicates group) {
    Map<String, double[]> metrics = new LinkedHashMap<>();
    for (Map.Entry<Metric, Moments> metric : group.metrics().entrySet()) {
      Moments seeds = metric.getValue();
      double[] cells = {seeds.mean(), seeds.deviation(), (double) seeds.count()};
      metrics.put(metric.getKey().column(), cells);
    }
    return Map.of("method", group.method(), "parameters", group.parameters(), "metrics", metrics);
  }

  /**
   * With six digits to a number, null for NaN, and no character that could end the script element.
   */
  private static String json(Object data) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator generator =
        new JsonGeneratorDelegate(Json.MAPPER.createGenerator(text), false) {
          @Override
          public void writeNumber(double value) throws IOException {
            if (Double.isFinite(value)) {
              writeNumber(sixDigits(value));
            } else {
              writeNull();
            }
          }

          @Override
          public void writeArray(double[] values, int from, int length) throws IOException {
            writeStartArray();
            for (int n = from; n < from + length; n++) {
              writeNumber(values[n]);
            }
            writeEndArray();
          }
        }) {
      Json.MAPPER.writeValue(generator, data);
    }
    return text.toString().replace("<", "\\u003c");
  }

  private static String sixDigits(double value) {
    double unit = Math.pow(10, Math.floor(Math.log10(Math.abs(value))) - 5);
    if (unit < Double.MIN_NORMAL) {
      return "0";
    }
    int scale = (int) -Math.round(Math.log10(unit));
    return BigDecimal.valueOf(Math.round(value / unit), scale).stripTrailingZeros().toString();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
