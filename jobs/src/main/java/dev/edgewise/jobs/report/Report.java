package dev.edgewise.jobs.report;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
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
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Writes report.html: one page with its data, its script and Apache ECharts inside it. */
public final class Report {
  private static final String CHARTS =
      "/META-INF/resources/webjars/echarts/5.3.1/dist/echarts.min.js";
  private static final Pattern IMPORT =
      Pattern.compile("(?m)^import [^;]* from \"\\./(\\w+\\.js)\";\n");

  /** Rows of results, and settings of a sweep, beyond which the page shows only the first. */
  private static final int MOST_ROWS = 1500;

  private Report() {}

  public static void write(Results results, Config config, RunDirectory out) throws IOException {
    Map<String, Object> data = new LinkedHashMap<>();
    data.put("title", out.root().getName());
    data.put("files", files(config));
    data.put("points", results.points());
    data.put("likely_from", Thresholds.LIKELY);
    data.put("axes", results.axes());
    data.put("warnings", results.furtherWarnings());
    data.put("verdicts", verdicts());
    data.put(
        "metrics",
        Arrays.stream(Metric.values())
            .collect(
                Collectors.toMap(
                    Metric::column, metric -> List.of(metric.title(), metric.meaning()))));
    data.put("verdict_counts", results.verdictCounts());
    data.put("failures", Summary.failures(results.failures().stream().limit(MOST_ROWS).toList()));
    data.put("result_count", results.results().size());
    Set<Integer> featured =
        results.details().stream().map(ReportedFit::point).collect(Collectors.toSet());
    data.put(
        "results",
        IntStream.range(0, results.results().size())
            .filter(n -> n < MOST_ROWS || featured.contains(results.results().get(n).point()))
            .mapToObj(n -> Summary.row(results.results().get(n)))
            .toList());
    data.put("replicate_count", results.replicates().size());
    data.put(
        "replicates",
        results.replicates().stream().limit(MOST_ROWS).map(Report::replicates).toList());
    data.put("details", results.details());
    data.put("methods", MethodsText.write(results, config, out));
    write(data, "page.js", resource(CHARTS), out);
  }

  /**
   * The names of the recordings, with their folder only if they say nothing without it; none if the
   * data were simulated.
   */
  static List<String> files(Config config) {
    JsonNode data = config.given().path("Data");
    return Stream.of("series", "directory", "load_from_dir")
        .map(data::path)
        .flatMap(
            names ->
                names.isArray()
                    ? StreamSupport.stream(names.spliterator(), false)
                    : Stream.of(names))
        .filter(name -> !name.isMissingNode() && !name.isNull())
        .map(
            name ->
                name.isValueNode()
                    ? name.asText()
                        .replaceFirst("/+$", "")
                        .replaceFirst(".*/(?!(series|data)\\.\\w+$)", "")
                        // Where the Python client puts a DataFrame.
                        .replaceFirst("^(\\..*-inputs|.*-edgewise-inputs|edgewise-\\w+)/", "")
                    : "several recordings")
        .toList();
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
  static void write(Map<String, Object> data, String module, String library, RunDirectory out)
      throws IOException {
    StringBuilder script = new StringBuilder();
    link(module, new HashSet<>(), script);
    Map<String, String> parts =
        Map.of(
            "style",
            resource("report.css"),
            "charts",
            library,
            "script",
            script.toString(),
            "data",
            json(data));
    // One pass, so that nothing in the data can be taken for a placeholder.
    String page =
        Pattern.compile("\\{\\{(\\w+)}}")
            .matcher(resource("report.html"))
            .replaceAll(slot -> Matcher.quoteReplacement(parts.getOrDefault(slot.group(1), "")));
    out.storage().publishText(out.path("report.html"), text -> text.write(page));
  }

  private static Map<String, Object> replicates(Results.Replicates group) {
    Map<String, double[]> metrics = new LinkedHashMap<>();
    group
        .metrics()
        .forEach(
            (metric, moments) ->
                metrics.put(
                    metric.column(),
                    new double[] {moments.mean(), moments.deviation(), (double) moments.count()}));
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
              double unit = Math.pow(10, Math.floor(Math.log10(Math.abs(value))) - 5);
              writeNumber(
                  unit < Double.MIN_NORMAL
                      ? "0"
                      : BigDecimal.valueOf(
                              Math.round(value / unit), (int) -Math.round(Math.log10(unit)))
                          .stripTrailingZeros()
                          .toString());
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

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
