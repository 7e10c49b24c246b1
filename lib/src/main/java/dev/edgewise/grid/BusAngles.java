package dev.edgewise.grid;

import dev.edgewise.InputException;
import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * One recording at the buses that are measured, without the angle that they have in common, and
 * with dropped samples filled in.
 */
final class BusAngles {
  /** A sensor that is silent for more than this share of the recording in one piece is left out. */
  private static final double LONGEST_SILENCE = 0.1;

  private static final double NOISE_FLOOR = 1e-6;

  final int[] buses;
  final double[] times;

  /** By sensor and time. They sum to zero at each time. */
  final double[][] angles;

  /** The deviation of each sensor's noise, which is taken to be no less than the median one. */
  final double[] noise;

  BusAngles(Dataset data) {
    double[][] rows =
        data.series().stream().flatMap(one -> Arrays.stream(one.states())).toArray(double[][]::new);
    times = data.series().stream().flatMapToDouble(one -> Arrays.stream(one.times())).toArray();
    buses = Indices.where(data.rows(), bus -> silence(rows, bus) <= LONGEST_SILENCE * rows.length);
    if (buses.length < 3) {
      throw new InputException(
          "The method outages needs at least three buses that are measured throughout, and has "
              + buses.length);
    }
    angles = new double[buses.length][rows.length];
    double[] last = Arrays.stream(buses).mapToDouble(bus -> Double.NaN).toArray();
    for (int t = 0; t < rows.length; t++) {
      double[] row = rows[t];
      double common = circularMean(Dense.vector(last.length, k -> row[buses[k]] - last[k]));
      for (int k = 0; k < last.length; k++) {
        double angle = row[buses[k]] - common;
        angles[k][t] = Double.isNaN(last[k]) ? angle : last[k] + wrapped(angle - last[k]);
        last[k] = Double.isNaN(angle) ? last[k] : angles[k][t];
      }
    }
    double[] own = Arrays.stream(angles).mapToDouble(BusAngles::deviation).toArray();
    double least = Math.max(NOISE_FLOOR, Quantiles.median(own));
    noise = Arrays.stream(own).map(deviation -> Math.max(least, deviation)).toArray();
    Arrays.stream(angles).forEach(BusAngles::fill);
    for (int t = 0; t < rows.length; t++) {
      int now = t;
      double mean = Arrays.stream(angles).mapToDouble(series -> series[now]).average().orElse(0);
      Arrays.stream(angles).forEach(series -> series[now] -= mean);
    }
  }

  /** Whether the series are the pieces of one recording. */
  static boolean oneRecording(Dataset data) {
    return data.series().stream().map(Series::label).distinct().count() == 1;
  }

  static double wrapped(double angle) {
    return Math.IEEEremainder(angle, 2 * Math.PI);
  }

  /** Of those that are not missing. */
  static double circularMean(double[] angles) {
    double[] seen = Arrays.stream(angles).filter(angle -> !Double.isNaN(angle)).toArray();
    return Math.atan2(
        Arrays.stream(seen).map(Math::sin).sum(), Arrays.stream(seen).map(Math::cos).sum());
  }

  private static int silence(double[][] rows, int bus) {
    int longest = 0;
    int current = 0;
    for (double[] row : rows) {
      current = Double.isNaN(row[bus]) ? current + 1 : 0;
      longest = Math.max(longest, current);
    }
    return longest;
  }

  /**
   * From fourth differences, which the grid's own swings hardly reach. Their variance is 70 times
   * the noise's.
   */
  private static double deviation(double[] x) {
    double[] sizes =
        IntStream.range(4, x.length)
            .mapToDouble(
                t -> Math.abs(x[t] - 4 * x[t - 1] + 6 * x[t - 2] - 4 * x[t - 3] + x[t - 4]))
            .filter(Double::isFinite)
            .toArray();
    return sizes.length == 0 ? 0 : Quantiles.robustDeviation(sizes, 0) / Math.sqrt(70);
  }

  private static void fill(double[] series) {
    int before = -1;
    for (int t = 0; t <= series.length; t++) {
      if (t == series.length || !Double.isNaN(series[t])) {
        double from = series[before < 0 ? t : before];
        double to = t == series.length ? from : series[t];
        for (int lost = before + 1; lost < t; lost++) {
          series[lost] = from + (to - from) * (lost - before) / (t - before);
        }
        before = t;
      }
    }
  }

  double start() {
    return times[0];
  }

  double end() {
    return times[times.length - 1];
  }

  /** The weight of each row in a mean between two times. They taper, so that swings cancel. */
  double[] window(double from, double to) {
    DoubleUnaryOperator taper =
        t -> 1e-9 + Math.pow(Math.sin(Math.PI * (t - from) / (to - from)), 2);
    double[] weights =
        Arrays.stream(times).map(t -> t < from || t > to ? 0 : taper.applyAsDouble(t)).toArray();
    double sum = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / sum).toArray();
  }

  double[] weighted(double[] weights) {
    SeriesKernels kernels = SeriesKernels.create();
    return Arrays.stream(angles).mapToDouble(series -> kernels.dot(series, weights)).toArray();
  }

  /** The values of the measured buses among those of all, less their mean. */
  double[] measured(double[] all) {
    return GridModel.centred(Dense.vector(buses.length, k -> all[buses[k]]));
  }
}
