package dev.edgewise.jobs.report;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.data.Readings;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.formula.Equations;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.export.ReportedSetting;
import dev.edgewise.jobs.analysis.fit.ChainTotals;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.keys.KeyResults;
import dev.edgewise.jobs.analysis.verdict.FragileEdges;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.model.Family;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A paragraph for a paper, from what a run really did. */
final class MethodsText {
  private static final String PAPER =
      "Gaskin, T., Pavliotis, G. A. and Girolami, M. (2024). Inferring networks from time series: a"
          + " neural approach. PNAS Nexus 3(4), pgae063. doi:10.1093/pnasnexus/pgae063";

  private static final Map<String, String> METHODS =
      Map.of(
          "calibrated", "The posterior was sampled by Markov chain Monte Carlo",
          "ensemble",
              "Each draw from the posterior was a separate fit to the data plus fresh noise, in a"
                  + " form of the neural method of Gaskin et al. (2024)",
          "neural",
              "A neural network was trained against a differentiable solver, as by Gaskin et al."
                  + " (2024), and the samples are the path of its optimiser",
          "mala",
              "The posterior under a flat prior was sampled by the Metropolis-adjusted Langevin"
                  + " algorithm",
          "ols", "The weights were estimated by ordinary least squares",
          "bounded_ls", "The weights were estimated by least squares within bounds",
          "outages",
              "Each line was given a probability of failure, by comparing sets of failed lines on"
                  + " the recording");

  private final Config config;
  private final Experiment experiment;
  private final Manifest manifest;
  private final RunDirectory out;
  private final List<String> sentences = new ArrayList<>();

  private MethodsText(Config config, RunDirectory out) throws IOException {
    this.config = config;
    this.out = out;
    experiment = config.points().get(0);
    manifest = Objects.requireNonNull(out.manifest());
  }

  /** Writes methods.md for the last method, and returns its paragraphs. */
  static List<String> write(Results results, RunDirectory out) throws IOException {
    if (results.results().isEmpty()) {
      return List.of();
    }
    MethodsText text = new MethodsText(results.config(), out);
    Results.Result last = results.last();
    if (results.points() > 1) {
      List<String> axes = results.config().axes().stream().map(Config.Axis::path).toList();
      text.opening(
          ", at " + results.points() + " points of a sweep over " + String.join(" and ", axes));
      text.method(last.method(), "");
      text.sentences.addAll(results.verdictCounts());
      return text.finish(true);
    }
    ReportedFit fit = results.details().get(results.details().size() - 1);
    ReportedSetting size = fit.setting();
    String rows = size.rows() + (size.events() ? " events" : " rows");
    text.opening(words(" (%d nodes; %s in %d series)", fit.targets().size(), rows, size.series()));
    last.judgement().assumptions().stream()
        .filter(said -> !Layout.is(said))
        .forEach(text.sentences::add);
    ChainTotals chains = last.group().chains();
    String from = chains.count() + (chains.count() == 1 ? " chain" : " chains");
    text.method(
        last.method(),
        chains.samples() > 1 ? words(" (%d samples from %s)", chains.samples(), from) : "");
    if (out.storage().exists(out.path(ResultFile.CONSTANTS))) {
      text.sentences.add("The equations' unknown constants were estimated with the network.");
    }
    text.verdict(last.judgement());
    return text.finish(last.metrics().containsKey(Metric.LIKELY_EDGES));
  }

  static List<String> write(KeyResults results, Config config, RunDirectory out)
      throws IOException {
    MethodsText text = new MethodsText(config, out);
    text.opening(", for each " + String.join(" and ", results.by()) + " separately");
    text.method(text.experiment.methods().get(text.experiment.methods().size() - 1).name(), "");
    text.sentences.add("The verdicts of the checks were, for " + results.sentence());
    return text.finish(true);
  }

  private void opening(String extent) {
    List<String> files = Report.files(config);
    Dynamics model = experiment.solver().dynamics();
    Family family = Family.of(model);
    Equations typed = family.typed();
    String kind = experiment.directed() ? "a directed" : "an undirected";
    String data = files.isEmpty() ? "simulated data" : Readings.few(files);
    String version = manifest.software().get("edgewise");
    sentences.add(
        "We inferred %s network from %s with Edgewise %s%s."
            .formatted(kind, data, version, extent));
    if (typed == null) {
      StringJoiner constants = new StringJoiner(", ", " (", ")").setEmptyValue("");
      new TreeMap<>(model.parameters())
          .forEach(
              (name, value) -> constants.add((name + " = " + value).replaceFirst("\\.0$", "")));
      sentences.add("The model was Edgewise's " + model.name() + constants + ".");
    } else if (config.points().size() > 1 || experiment.keyed() != null) {
      sentences.add(typed.written());
    }
  }

  private void method(String name, String extent) {
    sentences.add(METHODS.get(name) + extent + ".");
    if (experiment.methods().stream()
        .anyMatch(method -> method.name().equals(name) && method.kind().sparse())) {
      sentences.add(
          "The prior was a spike and slab: an edge is absent or has a normal effect, and the share"
              + " of the edges that are present is learnt from the data. Estimates are posterior"
              + " medians, with central 90% intervals.");
      sentences.add(
          words(
              "An edge is found if the run passed all checks and the edge is among those with a"
                  + " false discovery rate of %.0f%%, unless its confidence is low, or its %s.",
              100 * Thresholds.DISCOVERY_RATE, FragileEdges.FAULT));
    }
  }

  private void verdict(Judgement judgement) {
    List<String> failed = judgement.failures().stream().map(Judgement.Finding::check).toList();
    long made = judgement.checks().stream().filter(Judgement.Finding::applies).count();
    String which = failed.isEmpty() ? "none failed" : "these failed: " + String.join(", ", failed);
    sentences.add("Of the " + made + " checks that applied, " + which + ".");
    sentences.add(
        switch (judgement.verdict()) {
          case TRUSTED -> "The verdict was that the probabilities and intervals can be trusted.";
          case RANKING_ONLY ->
              "The verdict was that the result is only a ranking, so no edge is claimed by the"
                  + " model's own probabilities, and its intervals are not to be relied on.";
          case NO_EVIDENCE -> "The verdict was that no edge stands out from chance.";
        });
  }

  private List<String> finish(boolean confidence) throws IOException {
    if (confidence) {
      sentences.add(
          "Where an edge has a confidence, that is the chance that it is real by a classifier that"
              + " was trained on simulated recordings, and the edge is likely from "
              + Thresholds.LIKELY
              + ".");
    }
    String again =
        manifest.pooled().isEmpty()
            ? "edgewise run " + quoted(Storage.shown(out.path("run.json"))) + " --out again"
            : "edgewise analyse " + quoted(Storage.shown(out.root()));
    List<String> paragraphs =
        List.of(
            String.join(" ", sentences),
            "Edgewise implements and extends: " + PAPER,
            "To repeat the run, from the folder in which it was started:",
            again);
    // Names are the user's text, and must not become markup.
    String prose =
        paragraphs.subList(0, 3).stream()
            .map(paragraph -> paragraph.replaceAll("[\\\\`*<\\[]|(?<!\\w)_", "\\\\$0"))
            .map(paragraph -> paragraph.replaceAll("\\p{Cc}", " "))
            .collect(Collectors.joining("\n\n"));
    String page = "# Methods\n\n" + prose + "\n\n    " + again + "\n";
    out.storage().publishText(out.path(ResultFile.METHODS), text -> text.write(page));
    return paragraphs;
  }

  private static String quoted(String word) {
    return word.matches("[\\w./:-]+")
        ? word
        : "'" + word.replace("'", "'\\''").replaceAll("\\p{Cc}", "?") + "'";
  }
}
