package dev.edgewise.assess.check;

import dev.edgewise.data.Layers;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * An edge whose weight is not the same throughout a recording, by score tests on the residuals r.
 * For a part of the rows and a source's regressor g, U = gᵀr has the variance V = Σ g²r², or σ²·Σ
 * g² if that is more. An edge that is absent from the fit is tested too, since its parts may
 * cancel.
 *
 * @param score how far it is beyond chance, as a standard score
 * @param row of the data, counted through all series: about where the weight changed; −1 if that is
 *     a share of each series, or if it differs between series
 * @param share that share; else NaN
 */
public record UnsteadyEdge(int target, int source, double score, int row, double share) {
  /** A change is looked for at so many times, but not among the first and last few. */
  private static final int BINS = 50;

  private static final double MARGIN = 0.1;

  /** The most pairs times transitions for which absent edges are tested. */
  private static final double BUDGET = 1e8;

  private static final int FEWEST_ROWS = 5;

  /**
   * What the tests found, the clearest first.
   *
   * @param apart the edges that differ between series, if the series disagree
   * @param changed the edges that surely changed over time
   * @param suspected those that may have, for when the weights as a whole did
   */
  record Found(
      List<UnsteadyEdge> apart, List<UnsteadyEdge> changed, List<UnsteadyEdge> suspected) {}

  /** The sums of one source over some parts of the rows. */
  private record Scores(double[] sums, double[] variances) {
    static Scores of(double[] column, double[] left, double noise, int[] parts, int count) {
      double[][] sums = new double[3][count];
      for (int t = 0; t < parts.length; t++) {
        double product = column[t] * left[t];
        sums[0][parts[t]] += product;
        sums[1][parts[t]] += product * product;
        sums[2][parts[t]] += column[t] * column[t];
      }
      double mean =
          Arrays.stream(sums[0]).sum() / (Arrays.stream(sums[2]).sum() + Double.MIN_NORMAL);
      return new Scores(
          Dense.vector(count, n -> sums[0][n] - mean * sums[2][n]),
          Dense.vector(count, n -> Math.max(sums[1][n], noise * sums[2][n])));
    }

    /** The largest standard score of a step between two parts, and the part that follows it. */
    double[] step() {
      double total = Arrays.stream(variances).sum();
      double sum = 0;
      double variance = 0;
      double[] best = {0, 0};
      for (int n = 0; n < sums.length - 1; n++) {
        sum += sums[n];
        variance += variances[n];
        double score = Math.abs(sum) / Math.sqrt(variance * (1 - variance / total));
        best =
            Math.min(variance, total - variance) > MARGIN * total && score > best[0]
                ? new double[] {score, n + 1}
                : best;
      }
      return best;
    }
  }

  static Found of(TargetModels models, List<TargetModels.Target> targets, Network network) {
    Timeline timeline = models.timeline;
    int length = timeline.length();
    int trials = timeline.trialCount();
    int[] byTrial = IntStream.range(0, length).map(t -> timeline.segment(t, trials)).toArray();
    int[] bins =
        IntStream.range(0, length)
            .map(
                t ->
                    trials > 1
                        ? Math.min(BINS - 1, (int) (BINS * (timeline.position(t) + 1) / 2))
                        : (int) ((long) BINS * t / length))
            .toArray();
    boolean comparable = comparable(models);
    boolean absentToo = (double) targets.size() * network.columns() * length < BUDGET;
    List<UnsteadyEdge> apart = new ArrayList<>();
    List<UnsteadyEdge> changed = new ArrayList<>();
    double[] pooled = new double[2];
    double deviation = Math.sqrt(models.inflation());
    for (TargetModels.Target target : targets) {
      int i = target.node();
      double noise = target.squares() / target.observations();
      for (int j : absentToo ? models.problem.candidates(i) : network.sources(i)) {
        double[] column = target.rows().column(j);
        if (comparable) {
          Scores scores = Scores.of(column, target.residuals(), noise, byTrial, trials);
          var squares =
              IntStream.range(0, trials)
                  .filter(s -> scores.variances[s] > 0)
                  .mapToDouble(s -> Math.pow(scores.sums[s] / deviation, 2) / scores.variances[s])
                  .summaryStatistics();
          double freedom = (double) squares.getCount() - 1;
          apart.add(
              new UnsteadyEdge(i, j, beyondChance(squares.getSum(), freedom), -1, Double.NaN));
          pooled[0] += network.get(i, j) == 0 ? 0 : squares.getSum();
          pooled[1] += network.get(i, j) == 0 ? 0 : freedom;
        }
        double[] step = Scores.of(column, target.residuals(), noise, bins, BINS).step();
        int row = trials > 1 ? -1 : models.row((int) (step[1] * length / BINS));
        double share = trials > 1 ? step[1] / BINS : Double.NaN;
        changed.add(new UnsteadyEdge(i, j, step[0] / deviation, row, share));
      }
    }
    boolean disagree =
        beyondChance(pooled[0], pooled[1]) > Thresholds.SIGNIFICANT
            || !clearest(apart, Thresholds.SIGNIFICANT).isEmpty();
    List<UnsteadyEdge> named = clearest(apart, Thresholds.NAMED);
    return new Found(
        !disagree
            ? List.of()
            : named.isEmpty() ? clearest(apart, Double.NEGATIVE_INFINITY).subList(0, 1) : named,
        clearest(changed, Thresholds.STEP),
        clearest(changed, Thresholds.NAMED));
  }

  /** Whether there are series that should agree, and that are long enough to show it. */
  static boolean comparable(TargetModels models) {
    Timeline timeline = models.timeline;
    return timeline.trialCount() >= timeline.layerStarts().length
        && timeline.length() >= FEWEST_ROWS * timeline.trialCount()
        && !Layers.of(models.problem.data().series()).population();
  }

  /**
   * Wilson and Hilferty's standard score of a chi-squared sum; zero if the excess is too small to
   * matter.
   */
  private static double beyondChance(double sum, double freedom) {
    return freedom > 0 && sum > Thresholds.SERIES_SCATTER * freedom
        ? (Math.cbrt(sum / freedom) - 1 + 2 / (9 * freedom)) / Math.sqrt(2 / (9 * freedom))
        : 0;
  }

  /**
   * A source that goes with the unsteady one shows some of its change, so those far behind their
   * target's first are left out.
   */
  private static List<UnsteadyEdge> clearest(List<UnsteadyEdge> edges, double bar) {
    Map<Integer, Double> best =
        edges.stream()
            .collect(Collectors.toMap(UnsteadyEdge::target, UnsteadyEdge::score, Math::max));
    return edges.stream()
        .filter(edge -> edge.score > bar && edge.score >= 0.6 * best.getOrDefault(edge.target, 0.0))
        .sorted(Comparator.comparingDouble(edge -> -edge.score))
        .toList();
  }
}
