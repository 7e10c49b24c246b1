package dev.edgewise.numerics;

/**
 * Double-precision sums over time. A regressor is given in factored form, g = a∘b + c∘d, and is
 * never stored. An instance serves one thread.
 */
public class SeriesKernels {
  SeriesKernels() {}

  public static SeriesKernels create() {
    return Simd.available() ? new VectorSeriesKernels() : new SeriesKernels();
  }

  /** Returns x·y. */
  public double dot(double[] x, double[] y) {
    return dotFrom(x, y, 0);
  }

  static double dotFrom(double[] x, double[] y, int from) {
    double sum = 0;
    for (int t = from; t < x.length; t++) {
      sum += x[t] * y[t];
    }
    return sum;
  }

  /** Returns Σ w·x². */
  public double weightedSquares(double[] x, double[] w) {
    double sum = 0;
    for (int t = 0; t < x.length; t++) {
      sum += w[t] * x[t] * x[t];
    }
    return sum;
  }

  /** Returns (x − y)·g. */
  public double project(double[] x, double[] y, double[] a, double[] b, double[] c, double[] d) {
    return projectFrom(x, y, a, b, c, d, 0);
  }

  static double projectFrom(
      double[] x, double[] y, double[] a, double[] b, double[] c, double[] d, int from) {
    double sum = 0;
    for (int t = from; t < x.length; t++) {
      sum += (x[t] - y[t]) * (a[t] * b[t] + c[t] * d[t]);
    }
    return sum;
  }

  /** Adds scale·g to x. */
  public void add(double[] x, double scale, double[] a, double[] b, double[] c, double[] d) {
    addFrom(x, scale, a, b, c, d, 0);
  }

  static void addFrom(
      double[] x, double scale, double[] a, double[] b, double[] c, double[] d, int from) {
    for (int t = from; t < x.length; t++) {
      x[t] += scale * (a[t] * b[t] + c[t] * d[t]);
    }
  }

  /** Adds scale·y to x. */
  public final void add(double[] x, double scale, double[] y) {
    // C2 vectorises this shape of loop unaided.
    for (int t = 0; t < x.length; t++) {
      x[t] += scale * y[t];
    }
  }

  /** Multiplies x by y, entry by entry. */
  public final void multiply(double[] x, double[] y) {
    for (int t = 0; t < x.length; t++) {
      x[t] *= y[t];
    }
  }
}
