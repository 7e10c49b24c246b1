package dev.edgewise.prepare.path;

import dev.edgewise.data.Network;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

/**
 * A Gauss-Newton step for the shape of a {@link FourierCoupling}, with the weights of the present
 * edges free to follow. The number of harmonics is chosen by the Bayesian information criterion.
 */
final class CouplingFit {
  /**
   * What any learnt coupling must gain over the sine, in deviance, besides the price of its terms.
   */
  private static final double SCEPTICISM = 8;

  private static final int SIZE = 2 * FourierCoupling.HARMONICS;

  /**
   * The Gram matrix of the basis and then the residuals, with the edges' own regressors taken out.
   */
  private final DMatrixRMaj gram = new DMatrixRMaj(SIZE + 1, SIZE + 1);

  private final FourierCoupling coupling;
  private final double sign;
  private double observations;

  CouplingFit(Design design, FourierCoupling coupling, Network network) {
    this.coupling = coupling;
    // A coupling and its weights may both change sign. Weights are to be positive.
    sign = Arrays.stream(network.weights()).map(a -> a * Math.abs(a)).sum() < 0 ? -1 : 1;
    List<double[][]> patterns =
        Stream.concat(
                coupling.basis().stream().map(feature -> design.pattern(feature, network)),
                Stream.<double[][]>of(design.residuals(network)))
            .toList();
    SeriesKernels kernels = SeriesKernels.create();
    for (int node = 0; node < network.rows(); node++) {
      int i = node;
      Nuisance edges =
          new Nuisance(
              Arrays.stream(network.sources(), network.rowStart()[i], network.rowStart()[i + 1])
                  .mapToObj(j -> design.regressor(i, j))
                  .toArray(double[][]::new),
              design.length());
      for (int a = 0; a <= SIZE; a++) {
        edges.removeFrom(patterns.get(a)[i]);
        for (int b = 0; b <= a; b++) {
          gram.set(a, b, gram.get(a, b) + kernels.dot(patterns.get(a)[i], patterns.get(b)[i]));
          gram.set(b, a, gram.get(a, b));
        }
      }
      observations += design.freedom(i);
    }
  }

  /**
   * The best coupling, whose first harmonic has amplitude 1. It is the model's own sine only if
   * that is allowed.
   */
  Terms best(boolean sineAllowed) {
    double sine = coupling.shape().get(0);
    double[] best = {};
    double least = Double.POSITIVE_INFINITY;
    if (sineAllowed && sign * sine > 0.5) {
      least = deviance(new double[] {1 / sine, 0}) - SCEPTICISM;
    }
    for (int harmonics = 1; harmonics <= FourierCoupling.HARMONICS; harmonics++) {
      double[] shape = solve(2 * harmonics);
      double deviance = deviance(shape) + (2 * harmonics - 1) * Math.log(observations);
      if (deviance < least) {
        least = deviance;
        best = shape;
      }
    }
    if (best.length == 0) {
      return sineAllowed ? coupling.base() : coupling;
    }
    double amplitude = sign * Math.hypot(best[0], best[1]);
    return coupling.shaped(Arrays.stream(best).map(c -> c / amplitude).toArray());
  }

  /** The first harmonic may only turn, since its size is that of the weights. */
  private double[] solve(int size) {
    DMatrixRMaj shape = withResidual(coupling.shape().get(0), coupling.shape().get(1));
    DMatrixRMaj free = new DMatrixRMaj(SIZE + 1, size - 1);
    free.set(0, 0, -coupling.shape().get(1));
    free.set(1, 0, coupling.shape().get(0));
    IntStream.range(2, size).forEach(k -> free.set(k, k - 1, 1));
    DMatrixRMaj reduced = CommonOps_DDRM.multTransA(free, gram, null);
    DMatrixRMaj inverse = new DMatrixRMaj(size - 1, size - 1);
    CommonOps_DDRM.pinv(CommonOps_DDRM.mult(reduced, free, null), inverse);
    CommonOps_DDRM.multAdd(
        -1,
        free,
        CommonOps_DDRM.mult(inverse, CommonOps_DDRM.mult(reduced, shape, null), null),
        shape);
    return Arrays.copyOf(shape.data, size);
  }

  /** The vector whose quadratic form is the sum of squares that a shape leaves. */
  private static DMatrixRMaj withResidual(double... shape) {
    DMatrixRMaj vector = DMatrixRMaj.wrap(SIZE + 1, 1, Arrays.copyOf(shape, SIZE + 1));
    vector.set(SIZE, -1);
    return vector;
  }

  /** The present shape lies in the span of the regressors, so any other counts in full. */
  private double deviance(double[] shape) {
    DMatrixRMaj vector = withResidual(shape);
    return observations
        * Math.log(
            Math.max(
                VectorVectorMult_DDRM.innerProdA(vector, gram, vector),
                1e-14 * CommonOps_DDRM.trace(gram)));
  }
}
