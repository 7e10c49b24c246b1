package dev.edgewise.targets.auto;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Cholesky;
import java.util.Arrays;

/**
 * The Bayes factor of each kind of one source against its absence, as exp(largest)·ratio. A kind is
 * a scale and a shape.
 *
 * @param evidence the log Bayes factor of a source whose kinds are equally likely
 */
public record BayesFactors(double largest, double[] ratios, double evidence) {
  /** In deviations of the noise. */
  private static final double[] SCALES = {0.15, 0.5, 2};

  /** A log Bayes factor that is as good as minus infinity. */
  private static final double FAR = 700;

  static final int SHAPES = 3;
  public static final int KINDS = SHAPES * SCALES.length;

  /** That of the prior of a kind's coefficients. */
  static double precision(int kind) {
    return 1 / (SCALES[kind / SHAPES] * SCALES[kind / SHAPES]);
  }

  /**
   * Of columns that are orthogonal to all that leave the sum of squares {@code before}.
   *
   * @param block the lower triangle of their Gram matrix
   * @param projection their products with the response
   * @param least the smallest sum of squares that rounding allows
   */
  static BayesFactors of(
      double[] block, double[] projection, int[] shapes, double before, double least, int freedom) {
    int width = projection.length;
    double[] logs = new double[KINDS];
    double[] matrix = new double[block.length];
    double[] vector = new double[width];
    double largest = Double.NEGATIVE_INFINITY;
    for (int scale = 0; scale < SCALES.length; scale++) {
      System.arraycopy(block, 0, matrix, 0, block.length);
      System.arraycopy(projection, 0, vector, 0, width);
      for (int k = 0; k < width; k++) {
        matrix[k * width + k] += precision(SHAPES * scale);
      }
      Cholesky factor = Cholesky.of(matrix, width);
      if (factor == null) {
        // Rounding has outweighed this scale's prior, so these columns are no news at it.
        Arrays.fill(logs, SHAPES * scale, SHAPES * (scale + 1), -FAR);
        largest = Math.max(largest, -FAR);
        continue;
      }
      factor.whiten(vector);
      double determinant = 1;
      double left = before;
      // A smaller shape is the leading part of a larger one.
      for (int k = 0, shape = 0; shape < SHAPES; shape++) {
        for (; k < shapes[shape]; k++) {
          determinant *= factor.diagonal(k) * SCALES[scale];
          left -= vector[k] * vector[k];
        }
        logs[SHAPES * scale + shape] =
            -Math.log(determinant) - freedom / 2.0 * Math.log(Math.max(left, least) / before);
        largest = Math.max(largest, logs[SHAPES * scale + shape]);
      }
    }
    double sum = 0;
    for (int kind = 0; kind < KINDS; kind++) {
      logs[kind] = Math.exp(logs[kind] - largest);
      sum += logs[kind];
    }
    return new BayesFactors(largest, logs, largest + Math.log(sum / KINDS));
  }

  /** The same where the kinds have some shares. */
  public double evidence(double[] shares) {
    return largest + Math.log(dot(ratios, shares));
  }

  public int drawKind(double[] shares, RandomStream random) {
    double left = random.uniform() * dot(ratios, shares);
    int kind = 0;
    while (kind < KINDS - 1 && (left -= ratios[kind] * shares[kind]) > 0) {
      kind++;
    }
    return kind;
  }

  /** For vectors too short for the vector kernels. */
  static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int n = 0; n < x.length; n++) {
      sum += x[n] * y[n];
    }
    return sum;
  }
}
