package dev.edgewise.jobs.result;

import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.parquet.TableWriter;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleKind;
import dev.edgewise.path.WorkingProblem;
import dev.edgewise.posterior.EdgeSummary;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The metrics, verdicts, warnings and report of one point, from the posteriors of its methods. */
public final class Assessment {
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

  private final Experiment experiment;
  private final List<Fit> fits;
  private final int point;
  private final double[] surrogates;
  private final List<LineVerdicts.Row> lines;
  private final @Nullable PointEvidence evidence;
  private final List<Claims> claims = new ArrayList<>();
  private final List<Scored> scores = new ArrayList<>();
  private final List<RunWarning> warnings = new ArrayList<>();
  private final List<DistributionRow> curves = new ArrayList<>();

  /**
   * The notes are what the source of the data had to say of them, and the surrogates the evidence
   * of shifted sources.
   */
  public Assessment(
      Experiment experiment, List<Fit> fits, List<String> notes, double[] surrogates) {
    this.surrogates = surrogates;
    this.experiment = experiment;
    this.fits = fits;
    point = fits.get(0).group().point();
    WorkingProblem working = fits.get(0).working();
    lines = LineVerdicts.of(fits);
    // A verdict on a known grid asks nothing of the ranks, and allows for measurement noise itself.
    evidence = lines.isEmpty() ? PointEvidence.of(fits, experiment.allRanks()) : null;
    notes.forEach(
        note -> warnings.add(new RunWarning(point, "", note.replaceAll("[\\d.e-]+", ""), note)));
    working
        .anomalies()
        .forEach(
            found ->
                warnings.add(
                    new RunWarning(point, "", found.substring(0, found.indexOf('(')), found)));
    Doubt shortfall = shortfall();
    if (shortfall != null) {
      warnings.add(new RunWarning(point, "", shortfall.kind(), shortfall.sentence()));
    }
    fits.forEach(this::assess);
  }

  private @Nullable Doubt shortfall() {
    Problem problem = fits.get(0).problem();
    if (problem.dynamics().scaleFree()) {
      return Doubt.of(
          "degrees only",
          "series of this model determine the destinations' weighted degrees, but not the %d single"
              + " weights, which may be no better than a uniform guess",
          problem.dimensions().entries());
    }
    return evidence == null ? null : evidence.shortfall();
  }

  private void assess(Fit fit) {
    SampleGroup group = fit.group();
    Scorecard card = new Scorecard(fit);
    LineVerdicts.score(fit, lines, card);
    Claims made = new Claims(fit, surrogates);
    List<Doubt> doubts =
        new ArrayList<>(evidence == null ? List.of() : evidence.examine(fit, made, card));
    doubts.addAll(made.doubts());
    if (made.testable() && surrogates.length > 0) {
      card.put(Metric.CHANCE_DISCOVERIES, made.chanceDiscoveries());
    }
    doubts.addAll(
        LineVerdicts.judges(fit)
            ? LineVerdicts.doubts(fit)
            : SamplerDoubts.of(fit, card, experiment.bounded() && lines.isEmpty()));
    doubts.forEach(
        doubt -> warnings.add(new RunWarning(point, group.method(), doubt.kind(), doubt.text())));
    Judgement judgement = judge(fit, made, doubts);
    made.settle(judgement.verdict());
    claims.add(made);
    if (group.kind() == SampleKind.SPARSE_DRAWS || judgement.verdict() == Verdict.TRUSTED) {
      card.put(Metric.DISCOVERIES, (double) fit.edges().stream().filter(made::found).count());
      card.put(Metric.DISCOVERY_THRESHOLD, made.leastProbability());
    }
    List<ReportedFit.Band> bands = ReportedFit.bands(fit);
    for (ReportedFit.Band band : bands) {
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
            group.reported() == 0 ? null : ReportedFit.of(fit, made, bands, lines)));
  }

  private Judgement judge(Fit fit, Claims standing, List<Doubt> doubts) {
    List<String> reasons = new ArrayList<>(doubts.stream().map(Doubt::sentence).toList());
    if (!standing.testable()) {
      reasons.add(
          fit.group().kind() == SampleKind.OPTIMISER_PATH
              ? "This method's intervals are the spread of an optimiser's path, and not"
                  + " probabilities."
              : "This method gives no standard error for some weights.");
    } else if (!LineVerdicts.judges(fit) && (evidence == null || !evidence.checked(fit))) {
      reasons.add(
          "The model could not be checked against the data: that needs a model with terms, and a"
              + " sparse fit of it.");
    }
    Doubt shortfall = shortfall();
    // A sparse posterior allows for what the data leave open.
    boolean passed =
        reasons.isEmpty() && (shortfall == null || fit.group().kind() == SampleKind.SPARSE_DRAWS);
    if (shortfall != null) {
      reasons.add(shortfall.sentence());
    }
    boolean structure =
        standing.testable()
            ? fit.edges().stream().anyMatch(standing::standsOut)
            : evidence == null || !evidence.empty();
    if (!structure) {
      reasons.add(
          0,
          "No edge is stronger than chance would make it. More data, or data that vary more, may"
              + " show some.");
    } else if (passed) {
      reasons.add(
          0,
          "The fit leaves only noise"
              + (surrogates.length == 0
                  ? "."
                  : ", and sources that were shifted in time seldom pass for edges."));
    }
    reasons.addAll(0, LineVerdicts.account(fit, lines));
    if ((!structure || !doubts.isEmpty()) && evidence != null && !fit.working().unitless()) {
      reasons.add("If the equations behind these data are not known, try --model auto.");
    }
    return new Judgement(
        !structure ? Verdict.NO_EVIDENCE : passed ? Verdict.TRUSTED : Verdict.RANKING_ONLY,
        reasons,
        Stream.concat(fit.working().assumptions().stream(), fit.working().anomalies().stream())
            .toList());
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
    return lines;
  }

  /** Adds the edges of all methods to their table. */
  public void writeEdges(TableWriter<EdgeRow> table) throws IOException {
    for (int n = 0; n < fits.size(); n++) {
      for (EdgeSummary edge : fits.get(n).edges()) {
        table.write(EdgeRow.of(fits.get(n), claims.get(n), edge));
      }
    }
  }

  /** Writes the files that people open, from the last method. */
  public void export(RunDirectory out) throws IOException {
    Exports.write(out, fits.get(fits.size() - 1), claims.get(fits.size() - 1), lines);
  }
}
