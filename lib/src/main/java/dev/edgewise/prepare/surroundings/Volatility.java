package dev.edgewise.prepare.surroundings;

import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;

/**
 * Noise whose size changes slowly. A row's size is a mean of the absolute errors on both sides of
 * it, with weights that fade, and leaves the row's own out. It mixes the node's own errors with
 * those of all nodes, as suits the errors best.
 */
final class Volatility {
  private static final double[] REACHES = {4, 12, 40};
  private static final double[] OWN_SHARES = {0, 0.5, 0.9};

  /** The log likelihood that it must gain in all, and for each error. */
  private static final double LEAST_GAIN = 20;

  private static final double LEAST_MEAN_GAIN = 0.01;

  /** No row counts as quieter than this share of the usual. */
  private static final double FLOOR = 0.2;

  private Volatility() {}

  /** The inverse sizes of some residuals with a mean square of one; none if they are steady. */
  static double[][] precisions(double[][] residuals) {
    int length = residuals[0].length;
    double[][] sizes = Series.mapped(residuals, (t, r) -> Math.abs(r));
    double[][] seen = Series.mapped(residuals, (t, r) -> r == 0 ? 0 : 1);
    double count = Arrays.stream(seen).flatMapToDouble(Arrays::stream).sum();
    double usual = Arrays.stream(sizes).flatMapToDouble(Arrays::stream).sum() / count;
    double[][] best = {};
    double most = Math.max(LEAST_GAIN, LEAST_MEAN_GAIN * count);
    for (double reach : REACHES) {
      double[] common = around(total(sizes), total(seen), reach, usual);
      double[][] own = Dense.rows(sizes.length, i -> around(sizes[i], seen[i], reach, usual));
      for (double share : OWN_SHARES) {
        double[][] precisions =
            Series.mapped(
                own,
                (t, size) -> 1 / Math.max(FLOOR, (share * size + (1 - share) * common[t]) / usual));
        // Under Laplace's law, which heavy tails alone do not mislead.
        double gain = 0;
        for (int i = 0; i < sizes.length; i++) {
          for (int t = 0; t < length; t++) {
            gain +=
                seen[i][t] * Math.log(precisions[i][t])
                    + sizes[i][t] / usual * (1 - precisions[i][t]);
          }
        }
        best = gain > most ? precisions : best;
        most = Math.max(most, gain);
      }
    }
    return best;
  }

  private static double[] total(double[][] rows) {
    double[] total = new double[rows[0].length];
    Arrays.stream(rows).forEach(row -> SeriesKernels.create().add(total, 1, row));
    return total;
  }

  /** With one usual error beside the others. */
  private static double[] around(double[] sums, double[] counts, double reach, double usual) {
    double[] top = faded(sums, 1 - 1 / reach);
    double[] bottom = faded(counts, 1 - 1 / reach);
    Arrays.setAll(top, t -> (top[t] + usual) / (bottom[t] + 1));
    return top;
  }

  private static double[] faded(double[] values, double kept) {
    double[] sums = new double[values.length];
    double before = 0;
    double after = 0;
    for (int t = 0; t < values.length; t++) {
      int back = values.length - 1 - t;
      sums[t] += before;
      sums[back] += after;
      before = kept * (before + values[t]);
      after = kept * (after + values[back]);
    }
    return sums;
  }
}
