package dev.edgewise.jobs.analysis.verdict;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.grid.Line;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.verdict.Judgement.Finding;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts.Row;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Judges a search for failed lines. It asks nothing of ranks or residuals, since it knows the grid
 * and allows for measurement noise itself.
 */
public final class OutageJudge {
  private OutageJudge() {}

  /** Of a fit that gives each line a probability of failure. */
  public static Judgement judge(Fit fit, Claims claims, List<Row> lines, List<String> assumptions) {
    int bus = LineVerdicts.unexplainedBus(fit);
    Verdict verdict = bus < 0 ? Verdict.TRUSTED : Verdict.RANKING_ONLY;
    claims.settle(verdict);
    if (bus < 0) {
      List<Finding> checks = List.of(Finding.noFailure("poor_fit", true));
      return new Judgement(verdict, account(fit, lines), assumptions, checks, "");
    }
    String reason =
        "the verdict cannot be trusted: no set of failed lines explains the recording, least of all"
            + " at bus "
            + fit.nodeName(bus)
            + ". Check the units of the weights and powers, --kappa, --alpha, --beta and the bus"
            + " names. If the weights are only roughly known, raise Outages.weight_tolerance";
    Finding poor = Finding.failure("poor_fit", reason);
    return new Judgement(verdict, List.of(poor.sentence()), assumptions, List.of(poor), "");
  }

  /** What happened and when, in plain sentences. */
  private static List<String> account(Fit fit, List<Row> lines) {
    double time = fit.statistic(LineStatistics.TIME, Double.NaN)[0];
    String when =
        Double.isNaN(time)
            ? "before the recording began"
            : words("%.2f s after the first reading", time);
    List<String> credible =
        lines.stream()
            .filter(Row::inCredibleSet)
            .map(line -> line.source() + "-" + line.target())
            .toList();
    List<String> sentences = new ArrayList<>();
    if (!credible.isEmpty()) {
      sentences.add(
          words(
              "The failure was %s. These lines hold 90%% of the probability: %s.",
              when, Readings.few(credible)));
    }
    double[] changed = fit.statistic(LineStatistics.POWER_CHANGED);
    double chance = Arrays.stream(changed).sum();
    if (chance > 0.05) {
      sentences.add(
          words(
              "With probability %.2f no line failed, and a load or a generator changed %s, at or"
                  + " near bus %s.",
              chance, when, fit.nodeName(Dense.argMax(changed.length, bus -> changed[bus]))));
    }
    return sentences.isEmpty()
        ? List.of("No line that these buses can speak for appears to have failed.")
        : sentences;
  }

  /**
   * The verdict's alarms are lines more likely failed than not; any other method's are its ranks.
   */
  public static void score(Fit fit, List<Row> lines, Scorecard card) {
    Network known = fit.problem().data().network(Dataset.Role.REFERENCE);
    if (lines.isEmpty() || known == null) {
      return;
    }
    boolean judged = LineVerdicts.judges(fit);
    List<Row> alarms = lines.stream().filter(line -> line.probFailed() > 0.5).toList();
    if (judged) {
      card.put(Metric.ALARMS, alarms.size());
      card.put(Metric.CREDIBLE_LINES, (double) lines.stream().filter(Row::inCredibleSet).count());
      card.put(Metric.FAILURE_TIME, fit.statistic(LineStatistics.TIME, Double.NaN)[0]);
      double[] changed = fit.statistic(LineStatistics.POWER_CHANGED, Double.NaN);
      card.put(Metric.PROB_POWER_CHANGED, Arrays.stream(changed).sum());
    }
    List<Row> cuts = lines.stream().filter(line -> Boolean.TRUE.equals(line.cut())).toList();
    if (judged && fit.truth() != null) {
      card.put(Metric.OUTAGE_EXACT, alarms.equals(cuts) ? 1 : 0);
    }
    if (cuts.isEmpty()) {
      return;
    }
    ToDoubleFunction<Row> score =
        line ->
            judged
                ? line.probFailed()
                : LineVerdicts.relativeChange(
                    fit, known, new Line(line.sourceIndex(), line.targetIndex()));
    double least = cuts.stream().mapToDouble(score).min().orElseThrow();
    long rank = lines.stream().mapToDouble(score).filter(each -> each >= least).count();
    card.put(Metric.WORST_CUT_RANK, (double) rank);
    if (judged) {
      card.put(Metric.CUTS_CREDIBLE, cuts.stream().allMatch(Row::inCredibleSet) ? 1 : 0);
    } else {
      card.put(Metric.OUTAGE_EXACT, rank == cuts.size() ? 1 : 0);
    }
  }
}
