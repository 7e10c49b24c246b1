package dev.edgewise.jobs.analysis.export;

import dev.edgewise.infer.SampleSink;
import dev.edgewise.jobs.analysis.fit.EdgeDetails;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;

/**
 * A hidden driver's path over all series, give or take a margin, and its loading on each column.
 */
record HiddenDriver(double[] mean, double[] margin, double[] loadings) implements Serializable {
  static List<HiddenDriver> of(Fit fit) {
    double[] means = fit.statistic(SampleSink.DRIVER_PATHS);
    double[] squares = fit.statistic(SampleSink.DRIVER_SQUARES);
    double[] loadings = fit.statistic(SampleSink.DRIVER_LOADINGS);
    double[] margins = Dense.vector(means.length, t -> EdgeDetails.margin(means[t], squares[t]));
    int count = loadings.length / fit.prepared().observed().rows();
    BiFunction<double[], Integer, double[]> part =
        (all, k) -> Arrays.copyOfRange(all, all.length / count * k, all.length / count * (k + 1));
    return Indices.list(
        count,
        k ->
            new HiddenDriver(
                part.apply(means, k), part.apply(margins, k), part.apply(loadings, k)));
  }

  HiddenDriver first(int rows) {
    int kept = Math.min(rows, mean.length);
    return new HiddenDriver(Arrays.copyOf(mean, kept), Arrays.copyOf(margin, kept), loadings);
  }
}
