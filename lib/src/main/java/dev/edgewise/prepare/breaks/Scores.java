package dev.edgewise.prepare.breaks;

import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;

/**
 * The running sums of one coefficient's score along a recording. For a part of the rows, with a
 * regressor g and residuals r,
 *
 * <pre>z² = U²/(V·(1 − V/ΣV)·κ),   U = Σ g·r,   V = Σ g²r² or σ²·Σ g², whichever is more</pre>
 *
 * <p>The factor κ is how much more neighbouring bins differ than V allows, so that whatever wanders
 * is no break.
 */
final class Scores {
  static final int BINS = 40;

  private final double[] sums;
  private final double[] variances;

  /** σ²·Σ g² alone. */
  private final double[] usual;

  private final double inflation;

  /** The sums are kept at so many cuts, evenly spaced: a multiple of the bins, or all rows. */
  Scores(double[] column, double[] residuals, int cuts) {
    SeriesKernels kernels = SeriesKernels.create();
    double slope =
        kernels.dot(column, residuals) / (kernels.dot(column, column) + Double.MIN_NORMAL);
    double noise = kernels.dot(residuals, residuals) / residuals.length;
    sums = new double[cuts + 1];
    variances = new double[cuts + 1];
    usual = new double[cuts + 1];
    for (int cut = 1, t = 0; cut <= cuts; cut++) {
      sums[cut] = sums[cut - 1];
      variances[cut] = variances[cut - 1];
      usual[cut] = usual[cut - 1];
      for (; t < (long) cut * column.length / cuts; t++) {
        double score = column[t] * (residuals[t] - slope * column[t]);
        sums[cut] += score;
        variances[cut] += score * score;
        usual[cut] += noise * column[t] * column[t];
      }
    }
    Arrays.setAll(variances, cut -> Math.max(variances[cut], usual[cut]));
    double squares = 0;
    for (int bin = 1; bin < BINS; bin++) {
      squares += Math.pow(ofBin(bin) - ofBin(bin - 1), 2);
    }
    inflation = Math.max(1, squares / (2 * (BINS - 1)));
  }

  private double ofBin(int bin) {
    int from = (int) ((long) bin * (sums.length - 1) / BINS);
    int to = (int) ((bin + 1L) * (sums.length - 1) / BINS);
    return (sums[to] - sums[from]) / Math.sqrt(variances[to] - variances[from] + Double.MIN_NORMAL);
  }

  /** z² for the rows between two cuts. */
  double between(int from, int to) {
    double variance = variances[to] - variances[from];
    return between(from, to, 1 - variance / variances[variances.length - 1]);
  }

  /** What a weight of its own for those rows gains in deviance, which dates a change best. */
  double gain(int from, int to) {
    double variance = usual[to] - usual[from];
    double share = 1 - variance / usual[usual.length - 1];
    return share > 0 && variance > 0
        ? Math.pow(sums[to] - sums[from], 2) / (variance * share * inflation)
        : 0;
  }

  /** z² where only some share of that part's regressor is its own. */
  double between(int from, int to, double share) {
    double variance = (variances[to] - variances[from]) * share * inflation;
    return share > 1e-3 && variance > 0 ? Math.pow(sums[to] - sums[from], 2) / variance : 0;
  }
}
