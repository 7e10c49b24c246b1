package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.assess.posterior.Ranking;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.grid.Line;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on each line of a grid, with the paper's evidence beside it where that was computed.
 */
public final class LineVerdicts {
  public static final RunTable<Row> TABLE = RunTable.of("outages", Row.class);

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
    return (int) fit.statistic(LineStatistics.UNEXPLAINED, -1)[0];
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
    Stream<Fit> paths =
        fits.stream().filter(fit -> fit.group().kind() == SampleKind.OPTIMISER_PATH);
    Fit reverseEvidence = paths.findFirst().orElse(judge);
    Network tails =
        reverseEvidence.network(
            edge -> known.get(edge.target(), edge.source()) == 0 ? 0 : edge.tail());
    double[] chances = judge.statistic(LineStatistics.PROBABILITY);
    double[] silent = judge.statistic(LineStatistics.SILENT);
    List<Line> lines = Line.of(known);
    Network truth = judge.truth();
    Set<Integer> credible = credible(chances, silent);
    List<Row> rows = new ArrayList<>();
    for (int e = 0; e < lines.size(); e++) {
      Line line = lines.get(e);
      int place = (int) judge.statistic(LineStatistics.TWIN)[e];
      Line twin = place < 0 ? null : lines.get(place);
      rows.add(
          new Row(
              judge.group().point(),
              reverseEvidence.group().method(),
              judge.nodeName(line.from()),
              judge.nodeName(line.to()),
              line.from(),
              line.to(),
              chances[e],
              tails.get(line.to(), line.from()),
              relativeChange(reverseEvidence, known, line),
              unexplainedBus(judge) >= 0
                  ? "poor_fit"
                  : status(chances[e], twin != null, silent[e] > 0),
              twin == null ? "" : judge.nodeName(twin.from()) + "-" + judge.nodeName(twin.to()),
              truth == null ? null : truth.get(line.to(), line.from()) == 0,
              credible.contains(e)));
    }
    rows.sort(
        Comparator.comparingDouble(Row::probFailed)
            .thenComparingDouble(Row::relativeChange)
            .reversed());
    return rows;
  }

  /**
   * The fewest lines that hold 90% of the probability; none if less than half a failure is
   * expected. What a silent line has from the prior alone does not count.
   */
  private static Set<Integer> credible(double[] chances, double[] silent) {
    IntStream audible =
        IntStream.range(0, chances.length).filter(e -> silent[e] == 0 || chances[e] > 0.05);
    int[] order = Ranking.descending(audible, e -> chances[e]);
    double total = Dense.sum(order.length, n -> chances[order[n]]);
    Set<Integer> credible = new HashSet<>();
    double held = 0;
    for (int n = 0; total >= 0.5 && held < 0.9 * total; n++) {
      credible.add(order[n]);
      held += chances[order[n]];
    }
    return credible;
  }

  static double relativeChange(Fit fit, Network known, Line line) {
    return Math.abs(
        fit.estimate().get(line.to(), line.from()) / known.get(line.to(), line.from()) - 1);
  }

  /** Whether a fit gives each line a probability of failure. */
  public static boolean judges(Fit fit) {
    return fit.statistics().containsKey(LineStatistics.PROBABILITY);
  }
}
