package dev.edgewise.assess.posterior;

import dev.edgewise.data.Network;
import java.io.Serializable;
import org.apache.commons.numbers.gamma.Erfc;

/**
 * What is reported of one edge. Whatever does not apply is NaN.
 *
 * @param lower the 5% quantile
 * @param upper the 95% quantile
 * @param tail the p-value of the reference weight
 * @param chainSpread the standard deviation of the chains' means
 */
public record EdgeSummary(
    int target,
    int source,
    double estimate,
    double mode,
    double median,
    double mean,
    double deviation,
    double lower,
    double upper,
    double present,
    double tail,
    double chainSpread,
    Convergence convergence)
    implements Serializable {
  private static final double NORMAL_95 = 1.6448536269514722;

  /** A key that is the same for both directions. */
  public long pair() {
    return Network.key(Math.max(target, source), Math.min(target, source));
  }

  /** A point estimate, with the normal interval of its standard error. */
  public static EdgeSummary ofEstimate(
      int target, int source, double estimate, double error, double reference) {
    double tail = Erfc.value(Math.abs(estimate - reference) / error / Math.sqrt(2)) / 2;
    return new EdgeSummary(
        target,
        source,
        estimate,
        estimate,
        estimate,
        estimate,
        error,
        estimate - NORMAL_95 * error,
        estimate + NORMAL_95 * error,
        estimate == 0 ? 0 : 1,
        tail,
        Double.NaN,
        Convergence.UNDEFINED);
  }
}
