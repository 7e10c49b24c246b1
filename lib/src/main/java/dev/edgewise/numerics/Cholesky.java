package dev.edgewise.numerics;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The factor L of a small positive definite matrix A = L·Lᵀ, by EJML, in the row-major array that
 * held A.
 */
public record Cholesky(double[] lower, int size) {
  /** From A's lower triangle, which it overwrites. Null if A is not positive definite. */
  public static @Nullable Cholesky of(double[] matrix, int size) {
    // EJML reads the upper triangle.
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        matrix[b * size + a] = matrix[a * size + b];
      }
    }
    return new CholeskyDecompositionInner_DDRM(true).decompose(DMatrixRMaj.wrap(size, size, matrix))
        ? new Cholesky(matrix, size)
        : null;
  }

  public double diagonal(int place) {
    return lower[place * size + place];
  }

  /** L⁻¹x, in place. */
  public double[] whiten(double[] vector) {
    TriangularSolver_DDRM.solveL(lower, vector, size);
    return vector;
  }

  /** A⁻¹x, in place. */
  public double[] solve(double[] vector) {
    TriangularSolver_DDRM.solveTranL(lower, whiten(vector), size);
    return vector;
  }
}
