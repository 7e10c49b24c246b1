package dev.edgewise.assess.posterior;

import java.io.Serializable;
import java.util.Arrays;

/** Equal bins on an interval. Values beyond it fall into the end bins. */
public record Histogram(double from, double to, int bins) implements Serializable {

  public double width() {
    return (to - from) / bins;
  }

  public double centre(int bin) {
    return from + (bin + 0.5) * width();
  }

  public int bin(double value) {
    return Math.max(0, Math.min(bins - 1, (int) ((value - from) / (to - from) * bins)));
  }

  /**
   * Convolves with a Gaussian whose deviation is given in bins. It reflects at the ends, and so
   * keeps the total.
   */
  public static double[] smoothed(double[] mass, double deviation) {
    int reach = (int) Math.min(mass.length, Math.ceil(3 * deviation));
    if (reach == 0) {
      return mass;
    }
    double[] kernel = new double[2 * reach + 1];
    double total = 0;
    for (int d = 0; d <= reach; d++) {
      kernel[reach + d] = Math.exp(-d * d / (2 * deviation * deviation));
      kernel[reach - d] = kernel[reach + d];
      total += d == 0 ? 1 : 2 * kernel[reach + d];
    }
    double[] padded = new double[mass.length + 2 * reach];
    for (int bin = 0; bin < mass.length; bin++) {
      double share = mass[bin] / total;
      for (int d = 0; share != 0 && d < kernel.length; d++) {
        padded[bin + d] += share * kernel[d];
      }
    }
    for (int d = 0; d < reach; d++) {
      padded[reach + d] += padded[reach - 1 - d];
      padded[reach + mass.length - 1 - d] += padded[reach + mass.length + d];
    }
    return Arrays.copyOfRange(padded, reach, reach + mass.length);
  }
}
