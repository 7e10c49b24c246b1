package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.confidence.Findings;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.Weighting;
import dev.edgewise.data.Readings;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.jobs.analysis.export.EdgeRow;
import dev.edgewise.jobs.analysis.export.Exports;
import dev.edgewise.jobs.analysis.export.ParameterExports;
import dev.edgewise.jobs.analysis.export.ReportedBand;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.Predictor;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.verdict.Claims;
import dev.edgewise.jobs.analysis.verdict.Judge;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.analysis.verdict.Judgement.Finding;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.analysis.verdict.NetworkJudge;
import dev.edgewise.jobs.analysis.verdict.OutageJudge;
import dev.edgewise.jobs.analysis.verdict.Scorecard;
import dev.edgewise.jobs.analysis.verdict.StudySummary;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.prepare.breaks.NamedBreak;
import dev.edgewise.prepare.path.Preparation;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The metrics, verdicts, warnings and report of one point, from the posteriors of its methods. */
final class Assessment {
  /**
   * One method at one point.
   *
   * @param detail null unless the report shows it
   */
  public record Scored(
      int point,
      String method,
      Map<Metric, Double> metrics,
      Judgement judgement,
      Predictor predictor,
      boolean directed,
      Weighting weighting,
      @Nullable ReportedFit detail)
      implements Serializable {}

  /** One row of the distributions table. */
  public record DistributionRow(
      int point,
      String method,
      String statistic,
      double x,
      double density,
      double sd,
      double trueDensity) {}

  private final List<Fit> fits;
  private final ParameterSummary.Draws draws;
  private final int point;
  private final Judge judge;
  private final List<String> assumptions;
  private final List<Claims> claims = new ArrayList<>();
  private final List<Scored> scores = new ArrayList<>();
  private final List<RunWarning> warnings = new ArrayList<>();
  private final List<DistributionRow> curves = new ArrayList<>();

  /**
   * The notes are what the source of the data had to say of them, and the surrogates the evidence
   * of shifted sources. The draws are those of the last method.
   */
  public Assessment(
      Experiment experiment,
      List<Fit> fits,
      List<String> notes,
      double[] surrogates,
      ParameterSummary.Draws draws)
      throws IOException {
    this.fits = fits;
    this.draws = draws;
    point = fits.get(0).group().point();
    Problem problem = fits.get(0).prepared().problem();
    List<LineVerdicts.Row> lines = LineVerdicts.of(fits);
    judge =
        lines.isEmpty()
            ? new NetworkJudge(
                experiment,
                fits,
                Sampling.of(problem.dimensions()).targets(problem),
                surrogates,
                experiment.bounded())
            : new OutageJudge(lines, new NetworkJudge(experiment, fits, null, surrogates, false));
    notes.stream()
        .filter(note -> !Layout.is(note))
        .forEach(
            note ->
                warnings.add(new RunWarning(point, "", note.replaceAll("[\\d.e-]+", ""), note)));
    Preparation preparation = fits.get(0).prepared().preparation();
    Map<String, String> anomalies =
        preparation.path() == null ? Map.of() : preparation.path().anomalies();
    anomalies.forEach((kind, sentence) -> warnings.add(new RunWarning(point, "", kind, sentence)));
    PairPrior known = Sampling.knowledge(problem);
    List<String> unsupported =
        known.unsupported().stream()
            .map(
                pair ->
                    fits.get(0).columnName(pair.source())
                        + " to "
                        + fits.get(0).columnName(pair.target()))
            .toList();
    if (!unsupported.isEmpty()) {
      warnings.add(
          new RunWarning(
              point,
              "",
              "required",
              "The data show no sign of these required edges: " + Readings.few(unsupported) + "."));
    }
    assumptions =
        Stream.of(
                notes.stream().filter(Layout::is),
                Stream.ofNullable(fits.get(0).problem().family().typed()).map(Equations::written),
                NamedBreak.sentences(fits.get(0).problem().data().series()).stream(),
                preparation.assumptions().stream(),
                known.sentences().stream(),
                anomalies.values().stream())
            .flatMap(each -> each)
            .toList();
    judge
        .shortfalls()
        .forEach(found -> warnings.add(new RunWarning(point, "", found.check(), found.sentence())));
    for (Fit fit : fits) {
      assess(fit, new StudySummary(fit, draws));
    }
  }

  private void assess(Fit fit, StudySummary study) {
    SampleGroup group = fit.group();
    Scorecard card = new Scorecard(fit);
    Claims made = judge.claims(fit, study);
    Judgement judgement =
        judge.judge(
            fit,
            made,
            card,
            Stream.concat(study.assumptions().stream(), assumptions.stream()).toList());
    claims.add(made);
    judgement.checks().stream()
        .filter(Finding::failed)
        .forEach(
            found ->
                warnings.add(new RunWarning(point, group.method(), found.check(), found.reason())));
    List<ReportedBand> bands = ReportedBand.of(fit);
    for (ReportedBand band : bands) {
      IntStream.range(0, band.x().length)
          .forEach(
              bin ->
                  curves.add(
                      new DistributionRow(
                          point,
                          group.method(),
                          band.name(),
                          band.x()[bin],
                          band.best()[bin],
                          band.deviation()[bin],
                          band.truth() == null ? Double.NaN : band.truth()[bin])));
    }
    scores.add(
        new Scored(
            point,
            group.method(),
            card.values(),
            judgement,
            Predictor.of(fit, group.reported() > 0),
            group.index().directed(),
            group.settings().weighting(),
            group.reported() == 0
                ? null
                : ReportedFit.of(
                    fit, made, bands, lines(), judgement.verdict() == Verdict.TRUSTED)));
  }

  public List<Scored> scores() {
    return scores;
  }

  public List<RunWarning> warnings() {
    return warnings;
  }

  public List<DistributionRow> distributions() {
    return curves;
  }

  /** The verdict on each line of a grid; empty for any other run. */
  public List<LineVerdicts.Row> lines() {
    return judge.lines();
  }

  /** Adds the edges of all methods to their table. */
  public void writeEdges(RowSink<EdgeRow> table) throws IOException {
    for (int n = 0; n < fits.size(); n++) {
      for (EdgeSummary edge : fits.get(n).edges()) {
        table.write(EdgeRow.of(fits.get(n), claims.get(n), edge));
      }
    }
  }

  /** Of the last method. */
  StudySummary study() {
    return claims.get(fits.size() - 1).study();
  }

  /** Writes the files that people open, from the last method. */
  public void export(RunDirectory out) throws IOException {
    Exports.write(out, fits.get(fits.size() - 1), claims.get(fits.size() - 1), lines());
    export(Sheets.in(out));
  }

  /** Those of them that are tables, which a key has too. */
  void export(Sheets sheets) throws IOException {
    Exports.edges(sheets, fits.get(fits.size() - 1), claims.get(fits.size() - 1));
    Exports.breaks(sheets, fits.get(0).problem().data());
    ParameterExports.write(sheets, draws, fits.get(fits.size() - 1));
  }

  /** Null unless the last method has a confidence. */
  @Nullable Findings findings() {
    return claims.get(fits.size() - 1).findings();
  }
}
