package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Readings;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.jobs.analysis.export.EdgeRow;
import dev.edgewise.jobs.analysis.export.Exports;
import dev.edgewise.jobs.analysis.export.ParameterExports;
import dev.edgewise.jobs.analysis.export.ReportedBand;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.Predictor;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.verdict.Claims;
import dev.edgewise.jobs.analysis.verdict.Judgement;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.analysis.verdict.NetworkJudge;
import dev.edgewise.jobs.analysis.verdict.OutageJudge;
import dev.edgewise.jobs.analysis.verdict.Scorecard;
import dev.edgewise.jobs.analysis.verdict.StudySummary;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.prepare.breaks.NamedBreak;
import dev.edgewise.prepare.path.Preparation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The metrics, verdicts and warnings of one point, from the posteriors of its methods. */
final class Assessment {
  /** One method's fit, with what is claimed of it. */
  record Judged(Fit fit, Claims claims, List<ReportedBand> bands, Results.Result result) {}

  /** One row of the distributions table. */
  record DistributionRow(
      int point,
      String method,
      String statistic,
      double x,
      double density,
      double sd,
      double trueDensity) {}

  private static final RunTable<DistributionRow> DISTRIBUTIONS =
      RunTable.of("distributions", DistributionRow.class);

  final List<Judged> methods = new ArrayList<>();
  final List<RunWarning> warnings = new ArrayList<>();

  /** The verdict on each line of a grid; empty for any other run. */
  final List<LineVerdicts.Row> lines;

  private final ParameterSummary.Draws draws;
  private final int point;
  private final NetworkJudge judge;
  private final List<String> assumptions = new ArrayList<>();

  /**
   * The notes are what the source of the data had to say of them, and the surrogates the evidence
   * of shifted sources. The draws are those of the last method.
   */
  Assessment(
      Experiment experiment,
      List<Fit> fits,
      List<String> notes,
      double[] surrogates,
      ParameterSummary.Draws draws)
      throws IOException {
    this.draws = draws;
    point = fits.get(0).group().point();
    lines = LineVerdicts.of(fits);
    judge = new NetworkJudge(experiment, fits, surrogates, !lines.isEmpty());
    describe(fits.get(0), notes);
    if (lines.isEmpty()) {
      judge.shortfalls().forEach(found -> warn("", found.check(), found.sentence()));
    }
    for (Fit fit : fits) {
      assess(fit, new StudySummary(fit, draws));
    }
  }

  private void warn(String method, String kind, String message) {
    warnings.add(new RunWarning(point, method, kind, message));
  }

  /** The assumptions and the warnings that are about the data, and so hold for every method. */
  private void describe(Fit fit, List<String> notes) {
    for (String note : notes) {
      if (Layout.is(note)) {
        assumptions.add(note);
      } else {
        warn("", note.replaceAll("[\\d.e-]+", ""), note);
      }
    }
    Equations typed = fit.problem().family().typed();
    if (typed != null) {
      assumptions.add(typed.written());
    }
    Preparation preparation = fit.prepared().preparation();
    PairPrior known = Sampling.knowledge(fit.prepared().problem());
    assumptions.addAll(NamedBreak.sentences(fit.problem().data().series()));
    assumptions.addAll(preparation.assumptions());
    assumptions.addAll(known.sentences());
    if (preparation.path() != null) {
      assumptions.addAll(preparation.path().anomalies().values());
      preparation.path().anomalies().forEach((kind, sentence) -> warn("", kind, sentence));
    }
    List<String> unsupported =
        known.unsupported().stream()
            .map(pair -> fit.columnName(pair.source()) + " to " + fit.columnName(pair.target()))
            .toList();
    if (!unsupported.isEmpty()) {
      String edges = Readings.few(unsupported);
      warn("", "required", "The data show no sign of these required edges: " + edges + ".");
    }
  }

  private void assess(Fit fit, StudySummary study) {
    SampleGroup group = fit.group();
    Scorecard card = new Scorecard(fit);
    Claims claims = judge.claims(fit, study);
    List<String> assumed =
        Stream.concat(study.assumptions().stream(), assumptions.stream()).toList();
    OutageJudge.score(fit, lines, card);
    Judgement judgement =
        !lines.isEmpty() && LineVerdicts.judges(fit)
            ? OutageJudge.judge(fit, claims, lines, assumed)
            : judge.judge(fit, claims, card, assumed);
    judgement.failures().forEach(found -> warn(group.method(), found.check(), found.reason()));
    Predictor predictor = Predictor.of(fit, group.reported() > 0);
    Results.Result result = new Results.Result(group, card.values(), judgement, predictor);
    methods.add(new Judged(fit, claims, ReportedBand.of(fit), result));
  }

  /** The method whose results people open. */
  Judged last() {
    return methods.get(methods.size() - 1);
  }

  /** Adds the rows of all methods to their tables. The edges may be too many to hold. */
  void write(RowSink<EdgeRow> edges, HeldTables others) throws IOException {
    List<DistributionRow> curves = others.rows(DISTRIBUTIONS);
    for (Judged judged : methods) {
      for (EdgeSummary edge : judged.fit.edges()) {
        edges.write(EdgeRow.of(judged.fit, judged.claims, edge));
      }
      String method = judged.result.method();
      for (ReportedBand band : judged.bands) {
        for (int n = 0; n < band.x().length; n++) {
          double truth = band.truth() == null ? Double.NaN : band.truth()[n];
          curves.add(
              new DistributionRow(
                  point,
                  method,
                  band.name(),
                  band.x()[n],
                  band.best()[n],
                  band.deviation()[n],
                  truth));
        }
      }
    }
    last().claims.study().addTo(others);
  }

  /** Writes the tables that people open, and returns the constants of typed equations. */
  List<ParameterExports.Constant> export(Sheets sheets) throws IOException {
    Exports.write(sheets, last().fit, last().claims);
    return ParameterExports.write(sheets, draws, last().fit);
  }
}
