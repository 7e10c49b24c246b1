package dev.edgewise.prepare.surroundings;

import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.auto.GroupSelection;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Lets each edge find a long delay of its own. One inner product for each lag names a pair's best,
 * and only that is tried in full, so the cost grows with the longest delay and not with its square.
 */
final class Delays {
  /** The standard score at which a lag is tried. */
  private static final double PROMISING = 3.8;

  private static final int ROUNDS = 4;

  private final QuickFit.OfGroups fit;
  private final int window;
  private final int longest;

  /** By source, by lag beyond the window, and by place among some targets: a standard score. */
  private final double[][][] scores;

  private Delays(QuickFit.OfGroups fit, int[] places, int longest) {
    this.fit = fit;
    this.longest = longest;
    window = fit.problem.family().delays().window();
    double[][] residuals =
        Dense.rows(places, n -> QuickFit.standard(fit.selections.get(n).residuals()));
    scores = new double[fit.problem.rows()][][];
    Arrays.setAll(scores, source -> scores(source, residuals));
  }

  /** In rounds, until no target wants other delays. */
  static QuickFit fitted(QuickFit.OfGroups start, int longest) {
    QuickFit.OfGroups fit = start;
    int[] open = IntStream.range(0, fit.targets.length).toArray();
    for (int round = 0; round < ROUNDS && open.length > 0; round++) {
      Delays search = new Delays(fit, open, longest);
      int[][] now = fit.surroundings().shifts();
      int[][] next = now.clone();
      for (int n = 0; n < open.length; n++) {
        next[fit.targets[open[n]]] = search.shifts(open[n], n);
      }
      open =
          Indices.where(open, n -> !Arrays.equals(now[start.targets[n]], next[start.targets[n]]));
      fit = open.length == 0 ? fit : fit.shifted(next);
    }
    return fit;
  }

  private double[][] scores(int source, double[][] residuals) {
    double[] news = news(fit.table.readings(source));
    double[][] columns =
        Dense.rows(Math.max(0, longest - window), n -> fit.table.lagged(news, window + 1 + n));
    double[][] products = SeriesKernels.create().products(columns, residuals);
    return Dense.rows(
        columns.length, n -> Dense.divided(products[n], Math.sqrt(Columns.squares(columns[n]))));
  }

  /**
   * By source, the shifts that a target's residuals call for, and those of its own that still pay.
   */
  private int[] shifts(int target, int scored) {
    int[] shifts = new int[scores.length];
    GroupSelection selection = fit.selections.get(target);
    for (int place = 0; place < selection.sources().length; place++) {
      int source = selection.sources()[place];
      int[] tried =
          tried(
              Dense.column(scores[source], scored),
              fit.surroundings().shift(fit.targets[target], source));
      // One of so many delays has that much less prior weight, and chance has that many more tries.
      double most =
          tried.length == 0
              ? 0
              : Math.max(Math.log(shifts.length), selection.delayedEvidence(place, 0))
                  + Math.log(longest)
                  + 2;
      for (int shift : tried) {
        double evidence = selection.delayedEvidence(place, shift);
        shifts[source] = evidence > most ? shift : shifts[source];
        most = Math.max(most, evidence);
      }
    }
    return shifts;
  }

  /** The shifts near a pair's best lag, and near the one that it has now. */
  private int[] tried(double[] byLag, int now) {
    IntStream promising =
        IntStream.range(0, byLag.length).filter(n -> Math.abs(byLag[n]) > PROMISING);
    int best = Dense.argMax(promising, n -> Math.abs(byLag[n]));
    int lag = window + 1 + best;
    IntStream near = best < 0 ? IntStream.empty() : IntStream.rangeClosed(lag - 3, lag);
    return IntStream.concat(near, IntStream.of(now - 1, now, now + 1))
        .filter(shift -> shift >= window && shift < longest)
        .distinct()
        .toArray();
  }

  /** What each reading has that the one before did not foretell. */
  private static double[] news(double[] readings) {
    double[] before = Timeline.rotated(readings, readings.length - 1);
    return new Nuisance(new double[][] {before}, before.length).removeFrom(readings.clone());
  }
}
