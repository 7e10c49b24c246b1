package dev.edgewise.grid;

import dev.edgewise.numerics.Cholesky;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;

/** A centred Gaussian, as the map that makes its draws independent, with variance 1. */
record Whitener(Cholesky root) {
  /** It takes the covariance's memory. */
  static Whitener of(DMatrixRMaj covariance) {
    Cholesky root = Cholesky.of(covariance.data, covariance.numRows);
    if (root == null) {
      throw new ArithmeticException("The angles are not finite");
    }
    return new Whitener(root);
  }

  double[] apply(double[] values) {
    return root.whiten(values.clone());
  }

  double squares(double[] values) {
    return Arrays.stream(apply(values)).map(z -> z * z).sum();
  }

  /** Up to a constant. */
  double logDensity(double[] values) {
    return -squares(values) / 2 - Dense.sum(values.length, k -> Math.log(root.diagonal(k)));
  }
}
