package dev.edgewise.infer.baseline;

import dev.edgewise.infer.Checkpoint;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.io.IOException;
import java.util.Arrays;

/**
 * A square root R of the inverse of λI + Σ s·sᵀ, learnt from signals s that are differences of
 * gradients (Titsias 2023, "Optimal preconditioning and Fisher adaptive Langevin sampling"). Above
 * {@link #LARGEST_DENSE} dimensions only the diagonal is kept.
 */
final class Preconditioner {
  static final int LARGEST_DENSE = 1000;
  private static final double DAMPING = 10;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final int size;
  private final boolean dense;

  /** The rows of R, or one row that is its diagonal. */
  private final double[][] root;

  Preconditioner(int size) {
    this.size = size;
    dense = size <= LARGEST_DENSE;
    root = new double[dense ? size : 1][size];
    for (int k = 0; k < size; k++) {
      root[dense ? k : 0][k] = 1 / Math.sqrt(DAMPING);
    }
  }

  /** R·x. */
  double[] times(double[] vector) {
    return Dense.vector(size, k -> dense ? kernels.dot(root[k], vector) : root[0][k] * vector[k]);
  }

  /** Rᵀ·x. */
  double[] transposeTimes(double[] vector) {
    if (!dense) {
      return times(vector);
    }
    double[] product = new double[size];
    for (int k = 0; k < size; k++) {
      kernels.add(product, vector[k], root[k]);
    }
    return product;
  }

  /** Takes in a signal, given as φ = Rᵀ·s. */
  void update(double[] whitened) {
    if (!dense) {
      Arrays.setAll(root[0], k -> root[0][k] / Math.sqrt(1 + whitened[k] * whitened[k]));
      return;
    }
    double norm = 1 + kernels.dot(whitened, whitened);
    double gain = 1 / (norm + Math.sqrt(norm));
    for (double[] row : root) {
      kernels.add(row, -gain * kernels.dot(row, whitened), whitened);
    }
  }

  /** tr(R·Rᵀ) over the dimension. */
  double meanEigenvalue() {
    return Arrays.stream(root).mapToDouble(row -> kernels.dot(row, row)).sum() / size;
  }

  void exchange(Checkpoint state) throws IOException {
    state.exchange(Arrays.asList(root));
  }
}
