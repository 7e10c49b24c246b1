package dev.edgewise.jobs.result;

import dev.edgewise.check.GramRank;
import dev.edgewise.check.ModelCheck;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.method.Problem;
import dev.edgewise.regression.Design;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The metrics, warnings and report of one point, from the posteriors of its methods. */
public final class Assessment {
  /** The forecast time that Gram ranks may take for one point, unless all were asked for. */
  private static final double RANK_SECONDS = 1.5;

  /** The metrics of one method at one point, with its detail if the report shows it. */
  public record Scored(
      int point, String method, Map<Metric, Double> metrics, @Nullable ReportedFit detail)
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
  private final List<LineVerdicts.Row> lines;
  private final Diagnosis diagnosis;
  private final @Nullable Design design;
  private final @Nullable GramRank ranks;
  private final List<Scored> scores = new ArrayList<>();
  private final List<DistributionRow> curves = new ArrayList<>();

  /** The notes are what the source of the data had to say of them. */
  public Assessment(Experiment experiment, List<Fit> fits, List<String> notes) {
    this.experiment = experiment;
    this.fits = fits;
    Problem problem = fits.get(0).working().problem();
    lines = LineVerdicts.of(fits);
    // A verdict on a known grid asks nothing of the ranks, and allows for measurement noise itself.
    design =
        Design.obstacle(problem.dimensions()) == null && lines.isEmpty()
            ? new Design(problem)
            : null;
    ranks =
        design == null
            ? null
            : GramRank.of(design, experiment.allRanks() ? Double.POSITIVE_INFINITY : RANK_SECONDS);
    diagnosis = new Diagnosis(fits.get(0).group().point());
    diagnosis.notes(notes);
    diagnosis.determinacy(problem, ranks);
    fits.forEach(this::assess);
  }

  private void assess(Fit fit) {
    Scorecard card = new Scorecard(fit);
    LineVerdicts.score(fit, lines, card);
    SampleGroup group = fit.group();
    if (design != null && ranks != null) {
      card.put(Metric.CONVEXITY, ranks.convexity());
      card.put(Metric.RANKED_NODES, ranks.ranks().length);
      ModelCheck check =
          ModelCheck.of(design, fit.working().inward(fit.estimate()), group.kind().markovChain());
      card.put(Metric.RESIDUAL_SD, check.noise());
      card.put(Metric.HELD_OUT_SD, check.heldOutNoise());
      card.put(Metric.EXPLAINED, check.explained());
      card.put(Metric.RESIDUAL_AUTOCORRELATION, check.autocorrelation());
      diagnosis.model(fit, check);
    }
    if (fit.statistics().containsKey(LineStatistics.PROBABILITY)) {
      diagnosis.verdict(fit);
    } else {
      diagnosis.samples(fit, card, experiment.bounded() && lines.isEmpty());
    }
    List<ReportedFit.Band> bands = ReportedFit.bands(fit);
    for (ReportedFit.Band band : bands) {
      IntStream.range(0, band.x().length)
          .forEach(
              bin ->
                  curves.add(
                      new DistributionRow(
                          group.point(),
                          group.method(),
                          band.name(),
                          band.x()[bin],
                          band.best()[bin],
                          band.deviation()[bin],
                          band.truth() == null ? Double.NaN : band.truth()[bin])));
    }
    scores.add(
        new Scored(
            group.point(),
            group.method(),
            card.values(),
            group.reported() == 0
                ? null
                : ReportedFit.of(fit, card.get(Metric.DISCOVERY_THRESHOLD), bands, lines)));
  }

  public List<Scored> scores() {
    return scores;
  }

  public List<RunWarning> warnings() {
    return diagnosis.warnings();
  }

  public List<DistributionRow> distributions() {
    return curves;
  }

  /** The verdict on each line of a grid; empty for any other run. */
  public List<LineVerdicts.Row> lines() {
    return lines;
  }

  /** Writes the files that people open, from the last method. */
  public void export(RunDirectory out) throws IOException {
    Exports.write(out, fits.get(fits.size() - 1), lines);
  }
}
