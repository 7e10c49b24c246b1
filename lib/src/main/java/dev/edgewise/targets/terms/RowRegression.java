package dev.edgewise.targets.terms;

import dev.edgewise.infer.Dimensions;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * Ordinary least squares for one row of the network: a = G⁺·y, with G of shape L × sources.
 * Singular values below {@link #TOLERANCE} times the largest count as zero.
 *
 * @param errors standard errors; NaN where the data do not determine the weight or the noise
 */
public record RowRegression(
    int[] sources, double[] weights, double[] errors, int rank, double sumOfSquares) {
  public static final double TOLERANCE = 1e-10;

  /** Below this bound on the Gram matrix's condition number, the normal equations are safe. */
  private static final double WELL_CONDITIONED = 1e10;

  /** The factor F with (GᵀG)⁺ = F·Fᵀ applied to a vector, and the diagonal of that matrix. */
  private record Inverse(UnaryOperator<double[]> solve, double[] variances, int rank) {}

  public static RowRegression fit(Design design, int target) {
    int[] sources = design.problem().candidates(target);
    double[][] columns = Dense.rows(sources, j -> design.regressor(target, j));
    double[] residual = design.response(target);
    double[] weights = new double[sources.length];
    if (sources.length == 0) {
      return new RowRegression(sources, weights, weights, 0, Columns.squares(residual));
    }
    Inverse normal = sources.length <= design.freedom(target) ? byCholesky(columns) : null;
    Inverse inverse = normal == null ? bySingularValues(columns) : normal;
    // Further rounds are iterative refinement: they win back the digits lost by squaring G.
    for (int round = 0; round < 3; round++) {
      double[] change = inverse.solve.apply(residual);
      SeriesKernels.create().add(weights, 1, change);
      residual = Columns.less(residual, change, j -> columns[j]);
    }
    double sumOfSquares = Columns.squares(residual);
    int spare = design.freedom(target) - inverse.rank;
    double noise =
        spare > 0 ? design.transitions().inflation() * (sumOfSquares / spare) : Double.NaN;
    double[] errors = Dense.vector(sources.length, j -> Math.sqrt(noise * inverse.variances[j]));
    return new RowRegression(sources, weights, errors, inverse.rank, sumOfSquares);
  }

  /** A forecast of the seconds that one row takes. */
  public static double seconds(Dimensions dimensions) {
    double nodes = dimensions.columns();
    double shorter = Math.min(nodes, dimensions.transitions());
    return 2e-5
        + 1e-10 * nodes * nodes * dimensions.transitions()
        + (shorter < nodes ? 8e-9 : 1e-9) * nodes * shorter * shorter;
  }

  private static @Nullable Inverse byCholesky(double[][] columns) {
    int size = columns.length;
    DMatrixRMaj gram = new DMatrixRMaj(Gram.of(columns));
    double trace = CommonOps_DDRM.trace(gram);
    if (!CommonOps_DDRM.invertSPD(gram, gram)
        || !(trace * CommonOps_DDRM.trace(gram) < WELL_CONDITIONED)) {
      return null;
    }
    return new Inverse(
        y -> times(gram, Dense.vector(size, j -> SeriesKernels.create().dot(columns[j], y))),
        Dense.vector(size, j -> gram.get(j, j)),
        size);
  }

  private static Inverse bySingularValues(double[][] columns) {
    int size = columns.length;
    int length = columns[0].length;
    var svd = DecompositionFactory_DDRM.svd(length, size, true, true, true);
    if (!svd.decompose(CommonOps_DDRM.transpose(new DMatrixRMaj(columns), null))) {
      throw new ArithmeticException("The singular value decomposition did not converge");
    }
    DMatrixRMaj left = svd.getU(null, true);
    DMatrixRMaj right = svd.getV(null, false);
    double[] values = Arrays.copyOf(svd.getSingularValues(), svd.numberOfSingularValues());
    double threshold = TOLERANCE * Arrays.stream(values).max().orElse(0);
    double[] variances = new double[size];
    for (int j = 0; j < size; j++) {
      double determined = 0;
      for (int n = 0; n < values.length; n++) {
        double entry = values[n] > threshold ? right.get(j, n) : 0;
        determined += entry * entry;
        right.set(j, n, entry == 0 ? 0 : entry / values[n]);
        variances[j] += right.get(j, n) * right.get(j, n);
      }
      variances[j] = determined > 1 - 1e-8 ? variances[j] : Double.NaN;
    }
    return new Inverse(
        y -> times(right, times(left, y)), variances, SingularOps_DDRM.rank(svd, threshold));
  }

  private static double[] times(DMatrixRMaj matrix, double[] vector) {
    return CommonOps_DDRM.mult(matrix, DMatrixRMaj.wrap(vector.length, 1, vector), null).data;
  }
}
