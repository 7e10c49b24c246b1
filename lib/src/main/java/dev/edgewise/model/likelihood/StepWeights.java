package dev.edgewise.model.likelihood;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Series;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Noise builds up with time, so a long step counts for less than a short one. The variance of a
 * step of length h is proportional to h. Under inertia the noise acts on the velocity, and after a
 * step of length g the variance is proportional to h²·(g + h)/2.
 */
public final class StepWeights {
  /** Steps that differ by less than this share differ by rounding. */
  private static final double EVEN = 1e-6;

  private StepWeights() {}

  /** For each transition, the deviation of a typical step over its own. */
  public static double[] of(List<Series> all, int history) {
    DoubleStream.Builder each = DoubleStream.builder();
    for (Series series : all) {
      for (int t = history; t < series.length() - 1; t++) {
        double step = series.step(t);
        each.add(history == 0 ? step : Math.pow(step, 2) * (series.step(t - 1) + step) / 2);
      }
    }
    double[] variances = each.build().toArray();
    double typical = Quantiles.median(variances);
    return Arrays.stream(variances)
        .map(
            variance -> Math.abs(variance / typical - 1) < EVEN ? 1 : Math.sqrt(typical / variance))
        .toArray();
  }
}
