package dev.edgewise.targets.study;

import dev.edgewise.RandomStream;
import java.util.Arrays;

/**
 * Many small Gaussian likelihoods side by side, one in each lane, from which normal effects are
 * integrated out. Each is
 *
 * <pre>log likelihood = −½·[θ, −1]ᵀ·K·[θ, −1]</pre>
 *
 * <p>An effect of variance v on θₖ turns K into K − v·KₖKₖᵀ/d, with d = 1 + v·Kₖₖ, and costs ½·log
 * d.
 */
final class GaussianLevel {
  private final int lanes;
  private int size;

  /**
   * The lower triangle of K, and its row k and v/d as they were when effect k was integrated out.
   */
  private double[][][] matrix = {};

  private double[][][] pivots = {};
  private double[][] gains = {};
  private int effects;
  private final double[] scaled;
  private final double[] shrinks;

  GaussianLevel(int lanes) {
    this.lanes = lanes;
    scaled = new double[lanes];
    shrinks = new double[lanes];
  }

  /**
   * Makes room for some coefficients and the response. The entries are then the caller's to fill.
   */
  void resize(int coefficients) {
    size = coefficients + 1;
    effects = 0;
    if (size > matrix.length) {
      matrix = new double[size][][];
      Arrays.setAll(matrix, a -> new double[a + 1][lanes]);
      pivots = new double[size][size][lanes];
      gains = new double[size][lanes];
    }
  }

  /** By lane. */
  double[] entry(int a, int b) {
    return a < b ? matrix[b][a] : matrix[a][b];
  }

  /**
   * Integrates out effects on the leading coefficients, and returns what they cost in all lanes.
   */
  double integrate(double[] variances) {
    effects = variances.length;
    double logs = 0;
    for (int k = 0; k < effects; k++) {
      double[][] row = pivots[k];
      for (int a = 0; a < size; a++) {
        System.arraycopy(entry(k, a), 0, row[a], 0, lanes);
      }
      logs += pivot(variances[k], row[k], gains[k]);
      for (int a = 0; a < size; a++) {
        // Dividing the pivot's own row loses no digits, as subtracting would.
        multiply(row[a], shrinks, entry(k, a));
        multiply(row[a], gains[k], scaled);
        for (int b = 0; a != k && b <= a; b++) {
          if (b != k) {
            subtract(scaled, row[b], matrix[a][b]);
          }
        }
      }
    }
    return logs / 2;
  }

  private double pivot(double variance, double[] diagonal, double[] gain) {
    double logs = 0;
    double product = 1;
    for (int n = 0; n < lanes; n++) {
      double growth = 1 + variance * Math.max(0, diagonal[n]);
      shrinks[n] = 1 / growth;
      gain[n] = variance * shrinks[n];
      product *= growth;
      if (product > 1e150) {
        logs += Math.log(product);
        product = 1;
      }
    }
    return logs + Math.log(product);
  }

  private static void multiply(double[] x, double[] y, double[] out) {
    for (int n = 0; n < out.length; n++) {
      out[n] = x[n] * y[n];
    }
  }

  private static void subtract(double[] x, double[] y, double[] out) {
    for (int n = 0; n < out.length; n++) {
      out[n] -= x[n] * y[n];
    }
  }

  /** Adds a draw of the effects to the coefficients, which are by coefficient and lane. */
  void draw(double[][] coefficients, RandomStream random) {
    for (int k = effects - 1; k >= 0; k--) {
      System.arraycopy(pivots[k][size - 1], 0, scaled, 0, lanes);
      for (int a = 0; a < size - 1; a++) {
        subtract(pivots[k][a], coefficients[a], scaled);
      }
      for (int n = 0; n < lanes; n++) {
        coefficients[k][n] += gains[k][n] * scaled[n] + Math.sqrt(gains[k][n]) * random.gaussian();
      }
    }
  }
}
