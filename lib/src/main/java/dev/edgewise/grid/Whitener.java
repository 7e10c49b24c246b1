package dev.edgewise.grid;

import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/** A centred Gaussian, as the map that makes its draws independent, with variance 1. */
final class Whitener {
  private final DMatrixRMaj root;

  /** It takes the covariance's memory. */
  Whitener(DMatrixRMaj covariance) {
    CholeskyDecompositionInner_DDRM cholesky = new CholeskyDecompositionInner_DDRM(true);
    if (!cholesky.decompose(covariance)) {
      throw new ArithmeticException("The angles are not finite");
    }
    root = cholesky.getT();
  }

  double[] apply(double[] values) {
    double[] white = values.clone();
    TriangularSolver_DDRM.solveL(root.data, white, white.length);
    return white;
  }

  double squares(double[] values) {
    return Arrays.stream(apply(values)).map(z -> z * z).sum();
  }

  /** Up to a constant. */
  double logDensity(double[] values) {
    return -squares(values) / 2 - Dense.sum(values.length, k -> Math.log(root.get(k, k)));
  }
}
