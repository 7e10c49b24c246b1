package dev.edgewise.jobs.cli;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.export.ParameterExports;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.export.ReportedFit.Edge;
import dev.edgewise.jobs.analysis.fit.ChainTotals;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Shows the main results of a run, its warnings, and where its files are. */
record ResultPrinter(Terminal out) {
  private static final int EDGES = 8;
  private static final int SWEEP_ROWS = 30;

  /** What a sweep's table shows of a search for failed lines, and of any other run. */
  private static final List<Metric> OF_GRIDS =
      List.of(
          Metric.OUTAGE_EXACT,
          Metric.ALARMS,
          Metric.WORST_CUT_RANK,
          Metric.CUTS_CREDIBLE,
          Metric.CREDIBLE_LINES);

  private static final List<Metric> OF_NETWORKS =
      List.of(Metric.L1_ERROR, Metric.COVERAGE, Metric.DEGREE_HELLINGER, Metric.TRAIN_SECONDS);

  static <T> List<T> first(int count, List<T> all) {
    return all.subList(0, Math.min(count, all.size()));
  }

  void show(Results results, RunDirectory directory) throws IOException {
    if (results.pooled() != null) {
      show(results.pooled(), directory.pooled());
      out.paragraph("That is all seeds pooled. Each by itself:");
    } else {
      out.say("");
    }
    if (results.points() == 1) {
      verdict(results.last());
      results.results().forEach(this::method);
      ReportedFit last = results.details().get(results.details().size() - 1);
      if (last.outages().isEmpty()) {
        edges(last);
      } else {
        outages(last.outages());
      }
      constants(results.constants());
    } else {
      results.verdictCounts().forEach(out::say);
      sweep(results);
    }
    if (!results.furtherWarnings().isEmpty()) {
      out.say("");
      results.furtherWarnings().forEach(warning -> out.say("Warning: " + warning));
    }
    files(directory, ", from the method " + results.last().method());
  }

  /** Lists the files that are there. {@code whose} says which edges edges.csv holds. */
  void files(RunDirectory directory, String whose) throws IOException {
    out.paragraph("Results are in " + directory);
    for (ResultFile file : ResultFile.values()) {
      if (!file.contents.isEmpty() && directory.storage().exists(directory.path(file))) {
        String contents = file.contents + (file == ResultFile.EDGES ? whose : "");
        out.say(words("  %-26s %s", file.fileName, contents));
      }
    }
  }

  private void verdict(Results.Result result) {
    Judgement judgement = result.judgement();
    if (!judgement.likely().isEmpty()) {
      out.say(judgement.likely());
    }
    double links = result.metrics().getOrDefault(Metric.LIKELY_LINKS, 0.0);
    if (links > 0
        && result.metrics().getOrDefault(Metric.DISCOVERIES, 0.0) > links
        && result.group().index().directed()) {
      out.say("A link joins two nodes. An edge is one direction of it, so a link may have two.");
    }
    out.say("Verdict of " + result.method() + ". " + judgement.verdict().sentence());
    judgement.reasons().forEach(reason -> out.say("  " + reason));
    if (!result.metrics().containsKey(Metric.ALARMS)) {
      out.say(result.forecastSentence());
    }
    if (!judgement.assumptions().isEmpty()) {
      out.say("Assumptions:");
      judgement.assumptions().forEach(assumption -> out.say("  " + assumption));
    }
    out.say("");
  }

  private void method(Results.Result result) {
    Map<Metric, Double> metrics = result.metrics();
    ChainTotals chains = result.group().chains();
    StringBuilder line = new StringBuilder(result.method());
    line.append(chains.engine().isEmpty() ? ": " : " (" + chains.engine() + "): ");
    line.append(counted(chains.count(), "chain") + ", " + counted(chains.samples(), "sample"));
    BiConsumer<Metric, Function<Double, String>> add =
        (metric, phrase) ->
            line.append(metrics.containsKey(metric) ? phrase.apply(metrics.get(metric)) : "");
    add.accept(Metric.TRAIN_SECONDS, value -> words(", %.1f s", value));
    add.accept(Metric.L1_ERROR, value -> words("; L1 error %.3g", value));
    add.accept(Metric.RELATIVE_L1_ERROR, value -> " (" + percent(value) + ")");
    String degrees = percent(metrics.getOrDefault(Metric.DEGREE_ERROR, Double.NaN));
    add.accept(
        Metric.UNIFORM_L1_ERROR,
        value -> words(", a uniform guess %.3g; degree error %s", value, degrees));
    add.accept(Metric.UNIFORM_DEGREE_ERROR, value -> ", a uniform guess " + percent(value));
    if (!metrics.containsKey(Metric.ALARMS)) {
      add.accept(
          Metric.COVERAGE,
          value -> "; the intervals hold " + percent(value) + " of the true edges");
      add.accept(
          Metric.WORST_CUT_RANK,
          value -> words("; the cut lines rank within the first %.0f", value));
      add.accept(Metric.MAX_RHAT, value -> words("; R-hat at most %.2f", value));
      long found = metrics.getOrDefault(Metric.DISCOVERIES, 0.0).longValue();
      line.append(
          found == 0 ? "" : "; " + counted(found, "edge") + " at a 5% false discovery rate");
    }
    out.say(line + "; " + result.judgement().verdict().key().replace('_', ' '));
  }

  private static String counted(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  private static String percent(double share) {
    return share < 0.1 ? words("%.2g%%", 100 * share) : words("%.0f%%", 100 * share);
  }

  private void edges(ReportedFit fit) {
    out.paragraph(
        words(
            "Strongest edges of the %s network, surest first, by %s, with 90%% intervals%s:",
            fit.directed() ? "directed" : "undirected",
            fit.method(),
            fit.kind() == SampleKind.OPTIMISER_PATH
                ? " (the spread of an optimiser's path, not a probability)"
                : ""));
    Set<Set<Integer>> links = new HashSet<>();
    // Likely edges come first, and then likely links, each once.
    List<Edge> notable =
        fit.edges().stream()
            .filter(edge -> edge.estimate() != 0 || likely(edge.linkConfidence()))
            .filter(edge -> fit.bipartite() || edge.source() != edge.target())
            .sorted(
                Comparator.comparing((Edge edge) -> !likely(edge.confidence()))
                    .thenComparing(edge -> !likely(edge.linkConfidence()))
                    .thenComparingDouble(edge -> -Math.rint(100 * edge.confidence()))
                    .thenComparingDouble(edge -> -edge.score()))
            .filter(
                edge ->
                    !likely(edge.linkConfidence())
                        || links.add(Set.of(edge.source(), edge.target()))
                        || likely(edge.confidence()))
            .toList();
    first(EDGES, notable).forEach(edge -> out.say(line(fit, edge)));
    if (notable.size() > EDGES) {
      out.say("  and more in edges.csv");
    }
  }

  private static String line(ReportedFit fit, Edge edge) {
    boolean link = likely(edge.linkConfidence()) && !likely(edge.confidence());
    String source = (fit.bipartite() ? fit.sources() : fit.targets()).get(edge.source()).name();
    String target = fit.targets().get(edge.target()).name();
    String arrow = fit.directed() && !link ? " -> " : " -- ";
    String line = words("  %-32s %8.4g", source + arrow + target, edge.estimate());
    if (!Double.isNaN(edge.lower())) {
      line += words("  [%.4g, %.4g]", edge.lower(), edge.upper());
      line += edge.lag() == null ? "" : "  lag " + edge.lag();
      line += edge.carriers() == null ? "" : ", " + edge.carriers();
    }
    if (Double.isNaN(edge.confidence())) {
      return line;
    }
    return link
        ? line + words("  confidence %.2f, in either direction", edge.linkConfidence())
        : line + words("  confidence %.2f", edge.confidence());
  }

  private static boolean likely(double confidence) {
    return confidence >= Thresholds.LIKELY;
  }

  private void constants(List<ParameterExports.Constant> constants) {
    if (!constants.isEmpty()) {
      out.paragraph("Constants of the equations, with 90% intervals:");
    }
    for (ParameterExports.Constant one : constants) {
      String name = one.name() + (one.node().isEmpty() ? "" : " of " + one.node());
      out.say(words("  %-32s %8.4g  [%.4g, %.4g]", name, one.estimate(), one.lower(), one.upper()));
    }
  }

  private void outages(List<LineVerdicts.Row> lines) {
    List<LineVerdicts.Row> suspects =
        lines.stream().filter(line -> line.probFailed() > 0.05).toList();
    out.paragraph(
        suspects.isEmpty()
            ? "No line appears to have failed."
            : "Suspect lines, with their probability of failure:");
    for (LineVerdicts.Row line : first(SWEEP_ROWS, suspects)) {
      String name = line.source() + " -- " + line.target();
      String twin = line.confusableWith().isEmpty() ? "" : " from " + line.confusableWith();
      out.say(words("  %-24s %.3f  %s%s", name, line.probFailed(), line.status(), twin));
    }
    long silent = lines.stream().filter(line -> line.status().equals("no_flow")).count();
    if (silent > 0) {
      String share = silent + " of the " + lines.size();
      out.say("The data cannot speak for " + share + " lines, which carry too little flow.");
    }
  }

  private void sweep(Results results) {
    List<Results.Replicates> groups = results.replicates();
    List<Metric> shown =
        new ArrayList<>(
            results.last().metrics().containsKey(Metric.ALARMS) ? OF_GRIDS : OF_NETWORKS);
    shown.removeIf(
        metric -> groups.stream().noneMatch(group -> group.metrics().containsKey(metric)));
    List<Config.Axis> axes =
        results.config().axes().stream().filter(axis -> axis.free() && !axis.replicates()).toList();
    List<String> header = new ArrayList<>(axes.stream().map(Config.Axis::column).toList());
    header.add("method");
    shown.forEach(metric -> header.add(metric.column()));
    List<List<String>> rows = new ArrayList<>(List.of(header));
    for (Results.Replicates group : first(SWEEP_ROWS, groups)) {
      List<String> row = new ArrayList<>();
      axes.forEach(
          axis -> row.add(String.valueOf(group.parameters().get(axis.path())).replace("\"", "")));
      row.add(group.method());
      shown.forEach(metric -> row.add(moments(group.metrics().getOrDefault(metric, Moments.NONE))));
      rows.add(row);
    }
    out.say(results.points() + " points; means over seeds, with standard deviations:");
    out.table(rows);
    if (groups.size() > SWEEP_ROWS) {
      out.say("  and " + (groups.size() - SWEEP_ROWS) + " more rows in the report");
    }
  }

  private static String moments(Moments moments) {
    String mean = moments.count() == 0 ? "" : words("%.3g", moments.mean());
    return moments.count() > 1 ? mean + words(" (%.2g)", moments.deviation()) : mean;
  }
}
