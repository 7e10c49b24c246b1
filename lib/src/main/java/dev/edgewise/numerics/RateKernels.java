package dev.edgewise.numerics;

/**
 * Sums of the logarithm of a rate r = x + c·g, whose mean is about one. Below {@link #FLOOR} the
 * logarithm goes on as its own parabola, so that it is finite. An instance serves one thread.
 */
public class RateKernels {
  public static final float FLOOR = 1e-3f;

  RateKernels() {}

  public static RateKernels create() {
    return Simd.available() ? new VectorRateKernels() : new RateKernels();
  }

  /** Returns Σ log r at c = to, less the same at c = from. */
  public double gain(float[] x, float[] g, float from, float to) {
    return gainBetween(x, g, from, to, 0, x.length);
  }

  static double gainBetween(float[] x, float[] g, float from, float to, int start, int end) {
    double sum = 0;
    for (int n = start; n < end; n++) {
      double before = x[n] + from * g[n];
      double after = x[n] + to * g[n];
      if (before != after) {
        double ratio = Math.max(after, FLOOR) / Math.max(before, FLOOR);
        sum += Math.log(ratio) + below(after) - below(before);
      }
    }
    return sum;
  }

  private static double below(double rate) {
    double depth = Math.min(rate / FLOOR, 1) - 1;
    return depth - depth * depth / 2;
  }

  /** Returns the slope of Σ log r in c, and minus its curvature. */
  public double[] quadratic(float[] x, float[] g, float c) {
    return tangentFrom(x, g, c, 0);
  }

  static double[] tangentFrom(float[] x, float[] g, float c, int start) {
    double[] sums = new double[2];
    for (int n = start; n < x.length; n++) {
      double rate = x[n] + c * g[n];
      double share = g[n] / Math.max(rate, FLOOR);
      sums[0] += share * (2 - Math.min(rate / FLOOR, 1));
      sums[1] += share * share;
    }
    return sums;
  }
}
