package dev.edgewise.numerics;

/**
 * Double-precision sums over time. A regressor is given in factored form, g = a∘b + c∘d, and is
 * never stored. An instance serves one thread.
 */
public class SeriesKernels {
  /** So many rows of some dozen columns stay in the fastest caches. */
  private static final int CHUNK = 1024;

  SeriesKernels() {}

  public static SeriesKernels create() {
    return Simd.available() ? new VectorSeriesKernels() : new SeriesKernels();
  }

  /** Returns x·y. */
  public final double dot(double[] x, double[] y) {
    return dot(x, y, 0, x.length);
  }

  /** The same in some of the rows. */
  public double dot(double[] x, double[] y, int from, int to) {
    double sum = 0;
    for (int t = from; t < to; t++) {
      sum += x[t] * y[t];
    }
    return sum;
  }

  /**
   * Each of some columns times each of others. Long columns would wait for memory, so each stretch
   * of them is used for all its products at once.
   */
  public final double[][] products(double[][] left, double[][] right) {
    double[][] products = new double[left.length][right.length];
    boolean symmetric = left == right;
    int length = left.length == 0 ? 0 : left[0].length;
    for (int from = 0; from < length; from += CHUNK) {
      for (int a = 0; a < left.length; a++) {
        for (int b = 0; b < (symmetric ? a + 1 : right.length); b++) {
          products[a][b] += dot(left[a], right[b], from, Math.min(length, from + CHUNK));
        }
      }
    }
    for (int a = 0; symmetric && a < left.length; a++) {
      for (int b = 0; b < a; b++) {
        products[b][a] = products[a][b];
      }
    }
    return products;
  }

  /** Takes from each of some series its share of each column, by column and series. */
  public final void subtract(double[][] series, double[][] shares, double[][] columns) {
    int length = series.length == 0 ? 0 : series[0].length;
    for (int from = 0; from < length; from += CHUNK) {
      for (int k = 0; k < columns.length; k++) {
        for (int s = 0; s < series.length; s++) {
          add(series[s], -shares[k][s], columns[k], from, Math.min(length, from + CHUNK));
        }
      }
    }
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
    add(x, scale, y, 0, x.length);
  }

  /** The same in some of the rows. */
  public final void add(double[] x, double scale, double[] y, int from, int to) {
    // C2 vectorises this shape of loop unaided.
    for (int t = from; t < to; t++) {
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
