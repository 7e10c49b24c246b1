package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.confidence.Findings;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.analysis.export.EdgeRow;
import dev.edgewise.jobs.analysis.export.PredictorRow;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.NodeBands;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.analysis.verdict.StudySummary;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.HeldChain;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The analysis of one problem whose samples are in memory: the steps of {@link Analysis}, on this
 * thread.
 */
public final class HeldAnalysis {
  private final HeldTables tables = new HeldTables();
  private final List<HeldChain> chains;
  private final List<Fit> fits = new ArrayList<>();
  private final Assessment assessment;

  /**
   * Every method of the experiment has some of the chains. The notes are what the reader of the
   * data had to say.
   */
  public HeldAnalysis(
      Experiment experiment, PreparedProblem prepared, List<HeldChain> chains, List<String> notes)
      throws IOException {
    this.chains = chains;
    List<SampleGroup> groups = new ArrayList<>();
    EdgeIndex index =
        new EdgeIndex(prepared.posed().rows(), prepared.posed().columns(), experiment.directed());
    for (Method method : experiment.methodsFor(prepared.posed().data().layers())) {
      groups.add(
          SampleGroup.of(
              groups.size(),
              0,
              experiment,
              method,
              index,
              experiment.chainsOf(method),
              new int[1],
              0));
      fits.add(fit(groups, prepared));
    }
    assessment =
        new Assessment(
            experiment,
            fits,
            notes,
            IntStream.range(0, SurrogateStage.wanted(groups) ? SurrogateStage.REPLICATES : 0)
                .boxed()
                .flatMapToDouble(n -> Arrays.stream(SurrogateStage.evidence(prepared.problem(), n)))
                .toArray(),
            draws());
  }

  /** Those of the last method. */
  private ParameterSummary.Draws draws() {
    return action ->
        chainsOf(fits.get(fits.size() - 1).group().method())
            .flatMap(HeldChain::parameters)
            .forEach(row -> action.accept(row.chain(), row));
  }

  private Stream<HeldChain> chainsOf(String method) {
    return chains.stream().filter(chain -> chain.key().method().equals(method));
  }

  /** Of the last group. */
  private Fit fit(List<SampleGroup> groups, PreparedProblem prepared) throws IOException {
    SampleGroup group = groups.get(groups.size() - 1);
    SampleScan.Accumulator<EdgeStage.Piece> draws = EdgeStage.scatter(group);
    SampleScan.Accumulator<ProfileStage.Profiles> profiles = ProfileStage.scatter(0, group);
    chainsOf(group.method())
        .forEach(
            chain ->
                chain
                    .samples()
                    .forEach(
                        sample -> {
                          draws.add(chain.key().chain(), sample);
                          profiles.add(chain.key().chain(), sample);
                        }));
    EdgeStage.Summaries summaries =
        new EdgeStage(
                group, prepared.posed().data(), tables.rows("marginals", EdgeStage.MARGINALS)::add)
            .summarise(draws.emit().get(0).value());
    List<ProfileStage.Profiles> all = List.of(profiles.emit().get(0).value());
    NodeBands bands =
        ProfileStage.bands(
                groups,
                all.iterator(),
                all.iterator(),
                tables.rows("sample_weights", ProfileStage.WEIGHTS)::add)
            .iterator()
            .next();
    return Fit.of(
        group,
        prepared,
        summaries.table(),
        bands,
        chainsOf(group.method()).flatMap(chain -> chain.statistics().stream()).toList(),
        Map.of(),
        List.of(),
        List.of(),
        List.of());
  }

  /**
   * The rows that a run of this problem would store. What it would write as CSV goes to the sheets.
   * Call it once.
   */
  public HeldTables tables(List<Outcome> outcomes, Sheets sheets) throws IOException {
    Fit last = fits.get(fits.size() - 1);
    tables.add(last.problem());
    IntStream.range(0, chains.size()).forEach(n -> chains.get(n).addTo(tables, outcomes.get(n)));
    assessment.writeEdges(tables.rows("edges", EdgeRow.SCHEMA)::add);
    tables.rows("distributions", PointStage.DISTRIBUTIONS).addAll(assessment.distributions());
    for (Assessment.Scored scored : assessment.scores()) {
      tables
          .rows("metrics", SummaryTables.METRICS)
          .add(
              SummaryTables.metrics(
                  Analysis.result(
                      scored,
                      Map.of(),
                      outcomes.stream()
                          .filter(outcome -> outcome.method().equals(scored.method()))
                          .toList())));
    }
    tables.rows("predictors", PredictorRow.SCHEMA).add(PredictorRow.of(last));
    assessment.export(sheets);
    if (last.problem().data().layers() > 1) {
      tables.rows("subjects", StudySummary.SUBJECTS).addAll(assessment.study().subjectRows());
      tables
          .rows("differences", StudySummary.DIFFERENCES)
          .addAll(assessment.study().differenceRows());
    }

    return tables;
  }

  /** That of the last method. */
  public Judgement judgement() {
    return assessment.scores().get(fits.size() - 1).judgement();
  }

  public Map<Metric, Double> metrics() {
    return assessment.scores().get(fits.size() - 1).metrics();
  }

  /** Those about the data, which the judgement does not repeat. */
  public List<String> warnings() {
    return assessment.warnings().stream()
        .filter(warning -> warning.method().isEmpty())
        .map(RunWarning::message)
        .filter(
            message ->
                !judgement().assumptions().contains(message)
                    && !judgement().reasons().contains(message))
        .toList();
  }

  /** What the confidence of the last method rests on; null if it has none. */
  public @Nullable Findings findings() {
    return assessment.findings();
  }
}
