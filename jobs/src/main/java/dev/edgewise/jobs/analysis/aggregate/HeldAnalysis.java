package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.confidence.Findings;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Dataset;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.analysis.export.EdgeRow;
import dev.edgewise.jobs.analysis.export.PredictorRow;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.NodeBands;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.keys.KeySheets;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ChainRow;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.ParameterRow;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * The analysis of one problem whose samples are in memory: the steps of {@link Analysis}, on this
 * thread.
 */
public final class HeldAnalysis {
  private final HeldTables tables;
  private final Assessment assessment;

  /**
   * The tables have the rows of the chains, and get those of the analysis. Every method of the
   * experiment has some of the chains. The notes are what the reader of the data had to say.
   */
  public HeldAnalysis(
      Experiment experiment,
      PreparedProblem prepared,
      Map<ChainKey, List<Sample>> samples,
      HeldTables tables,
      List<String> notes)
      throws IOException {
    this.tables = tables;
    Dataset data = prepared.posed().data();
    EdgeIndex index =
        new EdgeIndex(prepared.posed().rows(), prepared.posed().columns(), experiment.directed());
    List<SampleGroup> groups = new ArrayList<>();
    List<Fit> fits = new ArrayList<>();
    for (Method method : experiment.methodsFor(data.layers())) {
      List<Outcome> chains = rows(Outcome.TABLE, method.name());
      groups.add(SampleGroup.of(groups.size(), experiment, method, index, chains, new int[1], 0));
      fits.add(fit(groups, prepared, samples));
    }
    double[] surrogates = {};
    for (int n = 0; SurrogateStage.wanted(groups) && n < SurrogateStage.REPLICATES; n++) {
      surrogates = ArrayUtils.addAll(surrogates, SurrogateStage.evidence(prepared.problem(), n));
    }
    List<ParameterRow> drawn = rows(ParameterRow.TABLE, groups.get(groups.size() - 1).method());
    ParameterSummary.Draws draws =
        action -> drawn.forEach(row -> action.accept(row.wholeChain(), row));
    assessment = new Assessment(experiment, fits, notes, surrogates, draws);
  }

  private <T extends ChainRow> List<T> rows(RunTable<T> table, String method) {
    return tables.rows(table).stream().filter(row -> row.method().equals(method)).toList();
  }

  /** Of the last group. */
  private Fit fit(
      List<SampleGroup> groups, PreparedProblem prepared, Map<ChainKey, List<Sample>> samples)
      throws IOException {
    SampleGroup group = groups.get(groups.size() - 1);
    SampleScan.Accumulator<EdgeStage.Piece> draws = EdgeStage.scatter(group);
    SampleScan.Accumulator<ProfileStage.Profiles> profiles = ProfileStage.scatter(0, group);
    for (Outcome chain : rows(Outcome.TABLE, group.method())) {
      for (Sample sample : Objects.requireNonNull(samples.get(chain.key()))) {
        draws.add(chain.chain(), sample);
        profiles.add(chain.chain(), sample);
      }
    }
    EdgeStage edges = new EdgeStage(group, prepared.posed().data(), tables.to(EdgeStage.MARGINALS));
    EdgeTable table = edges.summarise(draws.emit().get(0).value()).table();
    List<ProfileStage.Profiles> all = List.of(profiles.emit().get(0).value());
    List<NodeBands> bands =
        ProfileStage.bands(groups, all.iterator(), all.iterator(), tables.to(ProfileStage.WEIGHTS));
    return Fit.of(group, prepared, table, bands.get(0), rows(StatisticRow.TABLE, group.method()));
  }

  /**
   * Adds the other rows that a run of this problem would store, with what it would write as CSV.
   * Returns the row of the keys table. Call it once.
   */
  public KeyRow finishKey(String fingerprint) throws IOException {
    Fit last = assessment.last().fit();
    StoredData.write(tables, 0, last.problem(), true);
    assessment.write(tables.to(EdgeRow.TABLE), tables);
    for (Assessment.Judged method : assessment.methods) {
      tables.rows(SummaryTables.METRICS).add(SummaryTables.metrics(method.result()));
    }
    tables.rows(PredictorRow.TABLE).add(PredictorRow.of(last));
    KeySheets sheets = new KeySheets();
    assessment.export(sheets);
    KeyRow row = keyRow(assessment.last().result(), fingerprint);
    Dataset data = last.problem().data();
    sheets.addTo(tables, row, Stream.concat(data.targets().stream(), data.sources().stream()));
    return row;
  }

  private KeyRow keyRow(Results.Result result, String fingerprint) {
    Judgement judgement = result.judgement();
    Double likely = result.metrics().get(Metric.LIKELY_EDGES);
    // The warnings are those about the data, which the judgement does not repeat.
    List<String> warnings =
        assessment.warnings.stream()
            .filter(warning -> warning.method().isEmpty())
            .map(RunWarning::message)
            .filter(message -> !judgement.sentences().contains(message))
            .toList();
    return new KeyRow(
        judgement.verdict().key(),
        result.metrics().getOrDefault(Metric.DISCOVERIES, 0.0).intValue(),
        likely == null ? null : likely.intValue(),
        null,
        judgement.likely(),
        String.join("\n", judgement.reasons()),
        String.join("\n", judgement.assumptions()),
        String.join("\n", warnings),
        fingerprint);
  }

  /** What the confidence of the last method rests on; null if it has none. */
  public @Nullable Findings findings() {
    return assessment.last().claims().findings();
  }
}
