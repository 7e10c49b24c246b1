package dev.edgewise.prepare.surroundings;

import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.auto.GroupSelection;
import dev.edgewise.targets.terms.Nuisance;
import java.util.stream.IntStream;

/**
 * Lets each edge find a long delay of its own. One inner product for each lag names a pair's best,
 * and only that is tried in full, so the cost grows with the longest delay and not with its square.
 */
final class Delays {
  /** The standard score at which a lag is tried. */
  private static final double PROMISING = 3.8;

  private Delays() {}

  /**
   * By target and source, the shifts that a fit's residuals call for, and those of its own that
   * still pay.
   */
  static int[][] shifts(QuickFit.OfGroups fit, int window, int longest) {
    int nodes = fit.problem.rows();
    int[][] shifts = new int[nodes][nodes];
    double[][] residuals = fit.standardResiduals();
    double[][] scores = new double[fit.targets.length][nodes];
    int[][] lags = new int[fit.targets.length][nodes];
    SeriesKernels kernels = SeriesKernels.create();
    for (int source = 0; source < nodes; source++) {
      double[] news = news(fit.table.readings(source));
      for (int lag = window + 1; lag <= longest; lag++) {
        double[] column = fit.table.lagged(news, lag);
        double norm = Math.sqrt(kernels.dot(column, column));
        for (int n = 0; n < residuals.length; n++) {
          double score = Math.abs(kernels.dot(column, residuals[n])) / norm;
          lags[n][source] = score > scores[n][source] ? lag : lags[n][source];
          scores[n][source] = score > scores[n][source] ? score : scores[n][source];
        }
      }
    }
    for (int n = 0; n < residuals.length; n++) {
      GroupSelection selection = fit.selections.get(n);
      for (int place = 0; place < selection.sources().length; place++) {
        int source = selection.sources()[place];
        int now = fit.surroundings().shift(fit.targets[n], source);
        IntStream near =
            scores[n][source] > PROMISING
                ? IntStream.rangeClosed(lags[n][source] - 3, lags[n][source])
                : IntStream.empty();
        int[] tried =
            IntStream.concat(near, IntStream.of(now - 1, now, now + 1))
                .filter(shift -> shift >= window && shift < longest)
                .distinct()
                .toArray();
        // One of so many delays has that much less prior weight, and chance has that many more
        // tries.
        double most =
            tried.length == 0
                ? 0
                : Math.max(Math.log(nodes), selection.delayedEvidence(place, 0))
                    + Math.log(longest)
                    + 2;
        for (int shift : tried) {
          double evidence = selection.delayedEvidence(place, shift);
          shifts[fit.targets[n]][source] = evidence > most ? shift : shifts[fit.targets[n]][source];
          most = Math.max(most, evidence);
        }
      }
    }
    return shifts;
  }

  /** What each reading has that the one before did not foretell. */
  private static double[] news(double[] readings) {
    double[] before = Timeline.rotated(readings, readings.length - 1);
    return new Nuisance(new double[][] {before}, before.length).removeFrom(readings.clone());
  }
}
