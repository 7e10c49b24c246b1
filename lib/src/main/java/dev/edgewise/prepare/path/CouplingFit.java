package dev.edgewise.prepare.path;

import dev.edgewise.data.Network;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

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
  private final SimpleMatrix gram = new SimpleMatrix(SIZE + 1, SIZE + 1);

  private final FourierCoupling coupling;
  private final double sign;
  private double observations;

  CouplingFit(Design design, FourierCoupling coupling, Network network) {
    this.coupling = coupling;
    // A coupling and its weights may both change sign. Weights are to be positive.
    sign = Arrays.stream(network.weights()).map(a -> a * Math.abs(a)).sum() < 0 ? -1 : 1;
    List<double[][]> patterns = new ArrayList<>();
    coupling.basis().forEach(feature -> patterns.add(design.pattern(feature, network)));
    patterns.add(design.residuals(network));
    SeriesKernels kernels = SeriesKernels.create();
    for (int node = 0; node < network.rows(); node++) {
      int i = node;
      Nuisance edges =
          new Nuisance(
              Dense.rows(network.sources(i), j -> design.regressor(i, j)), design.length());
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
    SimpleMatrix shape = withResidual(coupling.shape().get(0), coupling.shape().get(1));
    SimpleMatrix free = new SimpleMatrix(SIZE + 1, size - 1);
    free.setColumn(0, 0, -coupling.shape().get(1), coupling.shape().get(0));
    IntStream.range(2, size).forEach(k -> free.set(k, k - 1, 1));
    SimpleMatrix reduced = free.transpose().mult(gram);
    SimpleMatrix step = reduced.mult(free).pseudoInverse().mult(reduced.mult(shape));
    return Arrays.copyOf(shape.minus(free.mult(step)).getDDRM().data, size);
  }

  /** The vector whose quadratic form is the sum of squares that a shape leaves. */
  private static SimpleMatrix withResidual(double... shape) {
    SimpleMatrix vector = new SimpleMatrix(Arrays.copyOf(shape, SIZE + 1));
    vector.set(SIZE, -1);
    return vector;
  }

  /** The present shape lies in the span of the regressors, so any other counts in full. */
  private double deviance(double[] shape) {
    SimpleMatrix vector = withResidual(shape);
    return observations * Math.log(Math.max(vector.dot(gram.mult(vector)), 1e-14 * gram.trace()));
  }
}
