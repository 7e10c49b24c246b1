package dev.edgewise.prepare.signal;

import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * One evenly sampled signal, in which NaN is a missing value.
 *
 * @param step the time between two samples
 */
public record Oscillation(double[] values, double step) {
  /**
   * The cycles by which a signal is continued at each end, so that the filter does not ring there.
   */
  private static final int PADDING = 8;

  /**
   * The power at each multiple of 1/(size·step), after a trend is removed and the ends are tapered.
   */
  double[] spectrum(int size) {
    double[] level = detrended();
    double[] tapered = new double[size];
    for (int t = 0; t < level.length; t++) {
      double taper = Math.pow(Math.sin(Math.PI * (t + 0.5) / level.length), 2);
      tapered[t] = Double.isNaN(level[t]) ? 0 : level[t] * taper;
    }
    return power(tapered);
  }

  /**
   * At each frequency up to Nyquist's. It overwrites the samples, whose number is a power of two.
   */
  public static double[] power(double[] samples) {
    double[][] parts = {samples, new double[samples.length]};
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.FORWARD);
    return Dense.vector(
        samples.length / 2 + 1, k -> parts[0][k] * parts[0][k] + parts[1][k] * parts[1][k]);
  }

  /**
   * The unwrapped angle of the analytic signal within a band, given the signal's main frequency.
   */
  double[] angles(Band band, double frequency) {
    double cycle = 1 / (frequency * step);
    int padding = (int) Math.ceil(PADDING * cycle);
    double[] padded = new double[values.length + 2 * padding];
    Arrays.fill(padded, Double.NaN);
    System.arraycopy(detrended(), 0, padded, padding, values.length);
    double[][] parts = new double[2][sizeFor(padded.length)];
    fill(padded, cycle, parts[0]);
    for (int t = 0; t < padding; t++) {
      double fade = Math.pow(Math.sin(Math.PI / 2 * t / padding), 2);
      parts[0][t] *= fade;
      parts[0][padded.length - 1 - t] *= fade;
    }
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.FORWARD);
    int size = parts[0].length;
    for (int k = 0; k < size; k++) {
      double gain = k > 0 && 2 * k < size ? band.gain(k / (size * step)) : 0;
      parts[0][k] *= gain;
      parts[1][k] *= gain;
    }
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.INVERSE);
    double[] angles = new double[values.length];
    for (int t = 0; t < angles.length; t++) {
      double expected = t == 0 ? 0 : angles[t - 1] + 2 * Math.PI / cycle;
      double angle = Math.atan2(parts[1][padding + t], parts[0][padding + t]);
      angles[t] = expected + Math.IEEEremainder(angle - expected, 2 * Math.PI);
    }
    return angles;
  }

  /** The least power of two that holds so many samples. */
  static int sizeFor(int length) {
    return Integer.highestOneBit(2 * length - 1);
  }

  private double[] detrended() {
    double[] trend = fit(values, 0, values.length, List.of(t -> 1, t -> t));
    return Dense.vector(values.length, t -> values[t] - trend[0] - trend[1] * t);
  }

  /**
   * Copies a signal, and bridges each gap with the sinusoids that fit the cycles on its two sides.
   */
  private static void fill(double[] signal, double cycle, double[] out) {
    List<IntToDoubleFunction> basis =
        List.of(
            t -> 1, t -> Math.cos(2 * Math.PI * t / cycle), t -> Math.sin(2 * Math.PI * t / cycle));
    int reach = (int) Math.ceil(cycle) + 2;
    for (int from = 0, to; from < signal.length; from = Math.max(to, from + 1)) {
      to = from;
      while (to < signal.length && Double.isNaN(signal[to])) {
        to++;
      }
      out[from] = signal[from];
      if (to > from) {
        double[] before = fit(signal, Math.max(0, from - reach), from, basis);
        double[] after = fit(signal, to, Math.min(signal.length, to + reach), basis);
        for (int t = from; t < to; t++) {
          double share =
              from == 0 ? 1 : to == signal.length ? 0 : (t - from + 1.0) / (to - from + 1);
          out[t] = 0;
          for (int k = 0; k < basis.size(); k++) {
            out[t] += (before[k] + share * (after[k] - before[k])) * basis.get(k).applyAsDouble(t);
          }
        }
      }
    }
  }

  /** Least squares on the samples that are there; zeros if they are too few. */
  private static double[] fit(double[] signal, int from, int to, List<IntToDoubleFunction> basis) {
    int[] present = IntStream.range(from, to).filter(t -> !Double.isNaN(signal[t])).toArray();
    if (present.length <= basis.size()) {
      return new double[basis.size()];
    }
    double[][] columns =
        Dense.matrix(
            basis.size(), present.length, (k, n) -> basis.get(k).applyAsDouble(present[n]));
    return new Nuisance(columns, present.length)
        .coefficients(Dense.vector(present.length, n -> signal[present[n]]))[0];
  }
}
