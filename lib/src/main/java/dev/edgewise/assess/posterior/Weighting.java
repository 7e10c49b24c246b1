package dev.edgewise.assess.posterior;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;

/** How much each sample counts. */
public enum Weighting {
  /** exp(−J), as in the paper. */
  PAPER,
  /** exp(−D / median D) on the data loss D, which does not depend on the scale of the loss. */
  MEDIAN,
  /** The same for all, as for the draws of a Markov chain. */
  EQUAL;

  /** A function from a sample's loss and data loss to its logarithmic weight. */
  public DoubleBinaryOperator logWeight(double[] allDataLosses) {
    if (this != MEDIAN) {
      return (loss, dataLoss) -> this == PAPER ? -loss : 0;
    }
    double[] sorted = allDataLosses.clone();
    Arrays.sort(sorted);
    double median =
        Math.max(1e-300, (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2);
    return (loss, dataLoss) -> -dataLoss / median;
  }
}
