package dev.edgewise.model.likelihood;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;

/**
 * The scatter of n observations about their predictions, as a deviance D and a dispersion φ:
 *
 * <pre>log p = −D/(2φ) − (n/2)·log φ + constant</pre>
 */
public interface Likelihood {
  /** Normal errors. D is their sum of squares, and φ their variance. */
  Likelihood GAUSSIAN = (predicted, observed, weights) -> observed.sub(predicted).mul(weights);

  /**
   * Normal errors in the logarithm, as multiplicative noise gives. A size of zero tells nothing.
   */
  Likelihood LOG_NORMAL =
      (predicted, observed, weights) ->
          GAUSSIAN.errors(logarithm(predicted), logarithm(observed), weights.mul(observed.gt(0)));

  private static NDArray logarithm(NDArray sizes) {
    return sizes.clip(1e-30, Double.MAX_VALUE).log();
  }

  /**
   * The errors whose squares sum to D, on tensors of transitions × nodes.
   *
   * @param weights transitions × 1, from {@link StepWeights}
   */
  NDArray errors(NDArray predicted, NDArray observed, NDArray weights);

  default NDArray deviance(NDArray predicted, NDArray observed, NDArray weights) {
    return errors(predicted, observed, weights).square().sum();
  }

  /** The estimate of φ from a fit that leaves this many degrees of freedom. */
  default double dispersion(double deviance, double freedom) {
    return deviance / Math.max(1, freedom);
  }

  /** Draws φ from its posterior under an inverse-gamma prior. */
  default double drawDispersion(
      double deviance, double count, double priorShape, double priorScale, RandomStream random) {
    return (priorScale + deviance / 2) / random.gamma(priorShape + Math.max(1, count) / 2);
  }
}
