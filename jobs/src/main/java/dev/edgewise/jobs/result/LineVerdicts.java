package dev.edgewise.jobs.result;

import dev.edgewise.graph.Network;
import dev.edgewise.grid.Line;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.method.SampleKind;
import dev.edgewise.series.Dataset;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on each line of a grid, with the paper's evidence beside it where that was computed.
 */
public final class LineVerdicts {
  public static final Schema<Row> SCHEMA = Schema.of(Row.class);

  /**
   * One row of the outages table.
   *
   * @param method the method that gave the p-value and the relative change
   * @param status failed, intact, uncertain, indistinguishable, no_flow or poor_fit
   * @param cut whether the line was really cut; null where that is unknown
   */
  public record Row(
      int point,
      String method,
      String source,
      String target,
      int sourceIndex,
      int targetIndex,
      double probFailed,
      double pValue,
      double relativeChange,
      String status,
      String confusableWith,
      @Nullable Boolean cut)
      implements Serializable {}

  private LineVerdicts() {}

  /** The bus that no set of failures explains, or −1. */
  private static int unexplainedBus(Fit fit) {
    return (int) fit.statistics().getOrDefault(LineStatistics.UNEXPLAINED, new double[] {-1})[0];
  }

  private static String status(double probability, boolean twinned, boolean silent) {
    if (twinned) {
      return "indistinguishable";
    } else if (probability >= 0.95) {
      return "failed";
    }
    return silent ? "no_flow" : probability > 0.05 ? "uncertain" : "intact";
  }

  /** The likeliest failures first; none if no method gave a verdict. */
  static List<Row> of(List<Fit> fits) {
    Fit judge = fits.stream().filter(LineVerdicts::judges).findFirst().orElse(null);
    Network known = judge == null ? null : judge.problem().data().network(Dataset.Role.REFERENCE);
    if (judge == null || known == null) {
      return List.of();
    }
    Fit witness =
        fits.stream()
            .filter(fit -> fit.group().kind() == SampleKind.OPTIMISER_PATH)
            .findFirst()
            .orElse(judge);
    Network tails =
        witness
            .edges()
            .network(
                witness.group().index(),
                edge -> known.get(edge.target(), edge.source()) == 0 ? 0 : edge.tail());
    Function<String, double[]> statistic =
        name -> Objects.requireNonNull(judge.statistics().get(name));
    List<Line> lines = Line.of(known);
    IntFunction<String> bus = index -> judge.problem().data().targets().get(index).name();
    Network truth = judge.truth();
    return IntStream.range(0, lines.size())
        .mapToObj(
            e -> {
              Line line = lines.get(e);
              double probability = statistic.apply(LineStatistics.PROBABILITY)[e];
              int twin = (int) statistic.apply(LineStatistics.TWIN)[e];
              String status =
                  unexplainedBus(judge) >= 0
                      ? "poor_fit"
                      : status(
                          probability, twin >= 0, statistic.apply(LineStatistics.SILENT)[e] > 0);
              return new Row(
                  judge.group().point(),
                  witness.group().method(),
                  bus.apply(line.from()),
                  bus.apply(line.to()),
                  line.from(),
                  line.to(),
                  probability,
                  tails.get(line.to(), line.from()),
                  relativeChange(witness, known, line),
                  status,
                  twin < 0
                      ? ""
                      : bus.apply(lines.get(twin).from()) + "-" + bus.apply(lines.get(twin).to()),
                  truth == null ? null : truth.get(line.to(), line.from()) == 0);
            })
        .sorted(
            Comparator.comparingDouble(Row::probFailed)
                .thenComparingDouble(Row::relativeChange)
                .reversed())
        .toList();
  }

  private static double relativeChange(Fit fit, Network known, Line line) {
    return Math.abs(
        fit.estimate().get(line.to(), line.from()) / known.get(line.to(), line.from()) - 1);
  }

  /**
   * The verdict's alarms are lines more likely failed than not; any other method's are its ranks.
   */
  static void score(Fit fit, List<Row> verdicts, Scorecard card) {
    Network known = fit.problem().data().network(Dataset.Role.REFERENCE);
    if (verdicts.isEmpty() || known == null) {
      return;
    }
    boolean judged = judges(fit);
    if (judged) {
      card.put(
          Metric.ALARMS,
          (double) verdicts.stream().filter(verdict -> verdict.probFailed > 0.5).count());
    }
    if (fit.truth() != null) {
      ToDoubleFunction<Row> score =
          verdict ->
              judged
                  ? verdict.probFailed
                  : relativeChange(fit, known, new Line(verdict.sourceIndex, verdict.targetIndex));
      double[] cuts =
          verdicts.stream()
              .filter(verdict -> Boolean.TRUE.equals(verdict.cut))
              .mapToDouble(score)
              .sorted()
              .toArray();
      double rank =
          cuts.length == 0
              ? Double.NaN
              : (double)
                  verdicts.stream()
                      .filter(verdict -> score.applyAsDouble(verdict) >= cuts[0])
                      .count();
      card.put(Metric.WORST_CUT_RANK, rank);
      boolean exact =
          judged
              ? verdicts.stream()
                  .allMatch(
                      verdict -> Boolean.valueOf(verdict.probFailed > 0.5).equals(verdict.cut))
              : rank == cuts.length;
      card.put(Metric.OUTAGE_EXACT, judged || cuts.length > 0 ? (exact ? 1 : 0) : Double.NaN);
    }
  }

  /** Whether a fit gives each line a probability of failure. */
  static boolean judges(Fit fit) {
    return fit.statistics().containsKey(LineStatistics.PROBABILITY);
  }

  static List<Doubt> doubts(Fit fit) {
    int bus = unexplainedBus(fit);
    return bus < 0
        ? List.of()
        : List.of(
            Doubt.of(
                "poor fit",
                "the verdict cannot be trusted: no set of failed lines explains the recording,"
                    + " least of all at bus %s. Check the units of the weights and powers, --kappa,"
                    + " --alpha, --beta and the bus names, and that the recording starts after the"
                    + " failure. If the weights are only roughly known, raise"
                    + " Outages.weight_tolerance",
                fit.problem().data().targets().get(bus).name()));
  }
}
