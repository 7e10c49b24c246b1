package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.grid.Line;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.parquet.Schema;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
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
      @Nullable Boolean cut,
      boolean inCredibleSet)
      implements Serializable {}

  private LineVerdicts() {}

  /** The bus that no set of failures explains, or −1. */
  static int unexplainedBus(Fit fit) {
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
  public static List<Row> of(List<Fit> fits) {
    Fit judge = fits.stream().filter(LineVerdicts::judges).findFirst().orElse(null);
    Network known = judge == null ? null : judge.problem().data().network(Dataset.Role.REFERENCE);
    if (judge == null || known == null) {
      return List.of();
    }
    Fit reverseEvidence =
        fits.stream()
            .filter(fit -> fit.group().kind() == SampleKind.OPTIMISER_PATH)
            .findFirst()
            .orElse(judge);
    Network tails =
        reverseEvidence
            .edges()
            .network(
                reverseEvidence.group().index(),
                edge -> known.get(edge.target(), edge.source()) == 0 ? 0 : edge.tail());
    Function<String, double[]> statistic =
        name -> Objects.requireNonNull(judge.statistics().get(name));
    List<Line> lines = Line.of(known);
    IntFunction<String> bus = index -> judge.problem().data().targets().get(index).name();
    Network truth = judge.truth();
    Set<Integer> credible =
        credible(
            statistic.apply(LineStatistics.PROBABILITY), statistic.apply(LineStatistics.SILENT));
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
                  reverseEvidence.group().method(),
                  bus.apply(line.from()),
                  bus.apply(line.to()),
                  line.from(),
                  line.to(),
                  probability,
                  tails.get(line.to(), line.from()),
                  relativeChange(reverseEvidence, known, line),
                  status,
                  twin < 0
                      ? ""
                      : bus.apply(lines.get(twin).from()) + "-" + bus.apply(lines.get(twin).to()),
                  truth == null ? null : truth.get(line.to(), line.from()) == 0,
                  credible.contains(e));
            })
        .sorted(
            Comparator.comparingDouble(Row::probFailed)
                .thenComparingDouble(Row::relativeChange)
                .reversed())
        .toList();
  }

  /**
   * The fewest lines that hold 90% of the probability; none if less than half a failure is
   * expected. What a silent line has from the prior alone does not count.
   */
  private static Set<Integer> credible(double[] chances, double[] silent) {
    List<Integer> order =
        IntStream.range(0, chances.length)
            .filter(e -> silent[e] == 0 || chances[e] > 0.05)
            .boxed()
            .sorted(Comparator.comparingDouble(e -> -chances[e]))
            .toList();
    double total = order.stream().mapToDouble(e -> chances[e]).sum();
    Set<Integer> credible = new HashSet<>();
    double held = 0;
    for (int n = 0; total >= 0.5 && held < 0.9 * total; n++) {
      credible.add(order.get(n));
      held += chances[order.get(n)];
    }
    return credible;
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
      card.put(
          Metric.CREDIBLE_LINES, (double) verdicts.stream().filter(Row::inCredibleSet).count());
      card.put(
          Metric.FAILURE_TIME,
          fit.statistics().getOrDefault(LineStatistics.TIME, new double[] {Double.NaN})[0]);
      card.put(
          Metric.PROB_POWER_CHANGED,
          Arrays.stream(
                  fit.statistics()
                      .getOrDefault(LineStatistics.POWER_CHANGED, new double[] {Double.NaN}))
              .sum());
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
      if (judged && cuts.length > 0) {
        card.put(
            Metric.CUTS_CREDIBLE,
            verdicts.stream()
                    .noneMatch(
                        verdict -> Boolean.TRUE.equals(verdict.cut) && !verdict.inCredibleSet)
                ? 1
                : 0);
      }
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
  public static boolean judges(Fit fit) {
    return fit.statistics().containsKey(LineStatistics.PROBABILITY);
  }

  /** What happened and when, in plain sentences. */
  static List<String> account(Fit fit, List<Row> verdicts) {

    double time = fit.statistics().getOrDefault(LineStatistics.TIME, new double[] {Double.NaN})[0];
    String when =
        Double.isNaN(time)
            ? "before the recording began"
            : String.format(Locale.ROOT, "%.2f s after the first reading", time);
    List<String> credible =
        verdicts.stream()
            .filter(Row::inCredibleSet)
            .map(line -> line.source + "-" + line.target)
            .toList();
    List<String> sentences = new ArrayList<>();
    if (!credible.isEmpty()) {
      sentences.add(
          "The failure was "
              + when
              + ". These lines hold 90% of the probability: "
              + Readings.few(credible)
              + ".");
    }
    double[] changed = fit.statistics().getOrDefault(LineStatistics.POWER_CHANGED, new double[0]);
    if (Arrays.stream(changed).sum() > 0.05) {
      int bus =
          IntStream.range(0, changed.length).reduce(0, (a, b) -> changed[b] > changed[a] ? b : a);
      sentences.add(
          String.format(
              Locale.ROOT,
              "With probability %.2f no line failed, and a load or a generator changed %s, at or"
                  + " near bus %s.",
              Arrays.stream(changed).sum(),
              when,
              fit.problem().data().targets().get(bus).name()));
    }
    return sentences.isEmpty()
        ? List.of("No line that these buses can speak for appears to have failed.")
        : sentences;
  }
}
