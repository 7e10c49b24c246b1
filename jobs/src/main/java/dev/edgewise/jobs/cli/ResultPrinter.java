package dev.edgewise.jobs.cli;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.data.Node;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Shows the main results of a run, its warnings, and where its files are. */
record ResultPrinter(PrintWriter out) {
  private static final int EDGES = 8;
  private static final int SWEEP_ROWS = 30;

  void show(Results results, RunDirectory directory) throws IOException {
    if (results.pooled() != null) {
      show(results.pooled(), directory.pooled());
      out.printf("%nThat is all seeds pooled. Each by itself:");
    }
    out.println();
    if (results.points() == 1) {
      verdict(results.results().get(results.results().size() - 1));
      results.results().forEach(this::method);
      ReportedFit last = results.details().get(results.details().size() - 1);
      if (last.outages().isEmpty()) {
        edges(last);
      } else {
        outages(last);
      }
    } else {
      results.verdictCounts().forEach(out::println);
      sweep(results);
    }
    if (!results.furtherWarnings().isEmpty()) {
      out.println();
      results
          .furtherWarnings()
          .forEach(warning -> out.println("Warning: " + Terminal.plain(warning)));
    }
    files(
        directory,
        "each edge, from the method "
            + results.results().get(results.results().size() - 1).method());
  }

  /** Lists the files that are there. {@code edges} says what edges.csv holds. */
  void files(RunDirectory directory, String edges) throws IOException {
    out.println();
    out.println("Results are in " + directory);
    Map<String, String> files = new LinkedHashMap<>();
    files.put("report.html", "plots and tables");
    files.put("outages.csv", "each line's probability of failure");
    files.put(RunDirectory.KEYS, "the verdict of each key, or why it failed");
    files.put(RunDirectory.EDGES, edges);
    files.put(RunDirectory.SUBJECTS, "each subject's own weights");
    files.put(RunDirectory.DIFFERENCES, "how each edge differs between conditions");
    files.put(RunDirectory.COMMON_EDGES, "how common each edge is");
    files.put(RunDirectory.CONSTANTS, "the unknown constants of the equations");
    files.put(RunDirectory.BREAKS, "where the recording is not the same throughout");
    files.put(RunDirectory.PAIR_EFFECTS, "how what is known of pairs bears on the edges");
    files.put(RunDirectory.FREQUENCIES, "the constant of each node");
    files.put(RunDirectory.NODE_PARAMETERS, "what was inferred of each node");
    files.put(RunDirectory.EFFECTS, "each effect by its lag, those of a node on itself too");
    files.put(RunDirectory.DRIVERS, "the paths of the hidden drivers");
    files.put(RunDirectory.METHODS, "a paragraph for a paper");
    files.put("summary.json", "metrics and warnings; the folders are Parquet tables");
    for (Map.Entry<String, String> file : files.entrySet()) {
      if (directory.storage().exists(directory.path(file.getKey()))) {
        out.printf("  %-26s %s%n", file.getKey(), file.getValue());
      }
    }
  }

  private void verdict(Results.Result result) {
    Judgement judgement = result.judgement();
    if (!judgement.likely().isEmpty()) {
      out.println(judgement.likely());
    }
    out.println("Verdict of " + result.method() + ". " + judgement.verdict().sentence());
    judgement.reasons().forEach(reason -> out.println("  " + Terminal.plain(reason)));
    if (!result.metrics().containsKey(Metric.ALARMS)) {
      out.println(result.forecastSentence());
    }
    if (!judgement.assumptions().isEmpty()) {
      out.println("Assumptions:");
      judgement.assumptions().forEach(assumption -> out.println("  " + Terminal.plain(assumption)));
    }
    out.println();
  }

  private void method(Results.Result result) {
    Map<Metric, Double> metrics = result.metrics();
    StringBuilder line =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "%s%s: %d chain%s, %d sample%s, %.1f s",
                result.method(),
                result.engine().isEmpty() ? "" : " (" + result.engine() + ")",
                result.chains(),
                result.chains() == 1 ? "" : "s",
                result.samples(),
                result.samples() == 1 ? "" : "s",
                metrics.getOrDefault(Metric.TRAIN_SECONDS, 0.0)));
    BiConsumer<Metric, Function<Double, String>> add =
        (metric, words) ->
            line.append(metrics.containsKey(metric) ? words.apply(metrics.get(metric)) : "");
    add.accept(Metric.L1_ERROR, value -> String.format(Locale.ROOT, "; L1 error %.3g", value));
    add.accept(Metric.RELATIVE_L1_ERROR, value -> " (" + percent(value) + ")");
    add.accept(
        Metric.UNIFORM_L1_ERROR,
        value ->
            String.format(
                Locale.ROOT,
                ", a uniform guess %.3g; degree error %s",
                value,
                percent(metrics.getOrDefault(Metric.DEGREE_ERROR, Double.NaN))));
    add.accept(Metric.UNIFORM_DEGREE_ERROR, value -> ", a uniform guess " + percent(value));
    if (!metrics.containsKey(Metric.ALARMS)) {
      add.accept(
          Metric.WORST_CUT_RANK,
          value -> "; the cut lines rank within the first " + value.longValue());
      add.accept(
          Metric.MAX_RHAT, value -> String.format(Locale.ROOT, "; R-hat at most %.2f", value));
      add.accept(
          Metric.DISCOVERIES,
          value ->
              value == 0 ? "" : "; " + value.longValue() + " edges at a 5% false discovery rate");
    }
    out.println(line + "; " + result.judgement().verdict().key().replace('_', ' '));
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, share < 0.1 ? "%.2g%%" : "%.0f%%", 100 * share);
  }

  private void edges(ReportedFit detail) {
    out.printf(
        "%nStrongest edges of the %s network, surest first, by %s, with 90%% intervals%s:%n",
        detail.directed() ? "directed" : "undirected",
        detail.method(),
        detail.kind() == SampleKind.OPTIMISER_PATH
            ? " (the spread of an optimiser's path, not a probability)"
            : "");
    List<Node> sources = detail.bipartite() ? detail.sources() : detail.targets();
    Set<Set<Integer>> unoriented = new HashSet<>();
    // Likely edges come first, and then likely links, each once.
    detail.edges().stream()
        .filter(
            edge ->
                (edge.estimate() != 0 || likely(edge.linkConfidence()))
                    && (detail.bipartite() || edge.source() != edge.target()))
        .sorted(
            Comparator.comparing((ReportedFit.Edge edge) -> !likely(edge.confidence()))
                .thenComparing(edge -> !likely(edge.linkConfidence()))
                .thenComparingDouble(edge -> -Math.rint(100 * edge.confidence()))
                .thenComparingDouble(edge -> -edge.score()))
        .filter(
            edge ->
                !likely(edge.linkConfidence())
                    || unoriented.add(Set.of(edge.source(), edge.target()))
                    || likely(edge.confidence()))
        .limit(EDGES)
        .forEach(
            edge -> {
              boolean link = likely(edge.linkConfidence()) && !likely(edge.confidence());
              out.printf(
                  Locale.ROOT,
                  "  %-32s %8.4g%s%s%n",
                  Terminal.plain(
                      sources.get(edge.source()).name()
                          + (detail.directed() && !link ? " -> " : " -- ")
                          + detail.targets().get(edge.target()).name()),
                  edge.estimate(),
                  Double.isNaN(edge.lower())
                      ? ""
                      : String.format(Locale.ROOT, "  [%.4g, %.4g]", edge.lower(), edge.upper())
                          + (edge.lag() == null ? "" : "  lag " + edge.lag())
                          + (edge.carriers() == null ? "" : ", " + Terminal.plain(edge.carriers())),
                  Double.isNaN(edge.confidence())
                      ? ""
                      : String.format(
                          Locale.ROOT,
                          "  confidence %.2f%s",
                          link ? edge.linkConfidence() : edge.confidence(),
                          link ? ", in either direction" : ""));
            });
  }

  private static boolean likely(double confidence) {
    return confidence >= Thresholds.LIKELY;
  }

  private void outages(ReportedFit detail) {
    List<LineVerdicts.Row> suspects =
        detail.outages().stream().filter(line -> line.probFailed() > 0.05).toList();
    out.println(
        suspects.isEmpty()
            ? "\nNo line appears to have failed."
            : "\nSuspect lines, with their probability of failure:");
    suspects.stream()
        .limit(SWEEP_ROWS)
        .forEach(
            line ->
                out.printf(
                    Locale.ROOT,
                    "  %-24s %.3f  %s%s%n",
                    Terminal.plain(line.source() + " -- " + line.target()),
                    line.probFailed(),
                    line.status(),
                    line.confusableWith().isEmpty()
                        ? ""
                        : " from " + Terminal.plain(line.confusableWith())));
    long silent = detail.outages().stream().filter(line -> line.status().equals("no_flow")).count();
    if (silent > 0) {
      out.println(
          "The data cannot speak for "
              + silent
              + " of the "
              + detail.outages().size()
              + " lines, which carry too little flow.");
    }
  }

  private void sweep(Results results) {
    boolean grid =
        results.results().get(results.results().size() - 1).metrics().containsKey(Metric.ALARMS);
    List<Metric> shown =
        (grid
                ? Stream.of(
                    Metric.OUTAGE_EXACT,
                    Metric.ALARMS,
                    Metric.WORST_CUT_RANK,
                    Metric.CUTS_CREDIBLE,
                    Metric.CREDIBLE_LINES)
                : Stream.of(
                    Metric.L1_ERROR,
                    Metric.COVERAGE,
                    Metric.DEGREE_HELLINGER,
                    Metric.TRAIN_SECONDS))
            .filter(
                metric ->
                    results.replicates().stream()
                        .anyMatch(group -> group.metrics().containsKey(metric)))
            .toList();
    List<Config.Axis> axes =
        results.axes().stream().filter(axis -> axis.free() && !axis.replicates()).toList();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        Stream.of(
                axes.stream().map(Config.Axis::column),
                Stream.of("method"),
                shown.stream().map(Metric::column))
            .flatMap(cells -> cells)
            .toList());
    results.replicates().stream()
        .limit(SWEEP_ROWS)
        .forEach(
            group ->
                rows.add(
                    Stream.of(
                            axes.stream()
                                .map(
                                    axis ->
                                        Terminal.plain(
                                            String.valueOf(group.parameters().get(axis.path()))
                                                .replace("\"", ""))),
                            Stream.of(group.method()),
                            shown.stream()
                                .map(
                                    metric ->
                                        moments(
                                            group.metrics().getOrDefault(metric, Moments.NONE))))
                        .flatMap(cells -> cells)
                        .toList()));
    out.println(results.points() + " points; means over seeds, with standard deviations:");
    table(rows);
    if (results.replicates().size() > SWEEP_ROWS) {
      out.println(
          "  and " + (results.replicates().size() - SWEEP_ROWS) + " more rows in the report");
    }
  }

  /** In columns. */
  void table(List<List<String>> rows) {
    for (List<String> row : rows) {
      out.println(
          IntStream.range(0, row.size())
              .mapToObj(
                  c ->
                      row.get(c)
                          + " "
                              .repeat(
                                  rows.stream()
                                          .mapToInt(other -> other.get(c).length())
                                          .max()
                                          .orElse(0)
                                      - row.get(c).length()))
              .collect(Collectors.joining("  ", "  ", ""))
              .stripTrailing());
    }
  }

  private static String moments(Moments moments) {
    return moments.count() == 0
        ? ""
        : String.format(Locale.ROOT, "%.3g", moments.mean())
            + (moments.count() == 1
                ? ""
                : String.format(Locale.ROOT, " (%.2g)", moments.deviation()));
  }
}
