package dev.edgewise.path;

import dev.edgewise.series.Readings;
import dev.edgewise.surroundings.SurroundingOptions;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/**
 * Rows that all have one sum, as shares do. The total that they were divided by is then a hidden
 * driver of every node.
 */
final class ConstantSum {
  private static final int FEWEST_NODES = 3;

  private ConstantSum() {}

  private static double sum(Standardised start) {
    return start.posed().family().exactTimes()
        ? Double.NaN
        : Readings.constantSum(
            start.observed().data(),
            start.options().surroundings().inputsOf(start.observed().data().targets()));
  }

  /** The user's options, with at least that driver wherever the number of drivers is open. */
  static SurroundingOptions withTotal(Standardised start) {
    SurroundingOptions options = start.options().surroundings();
    boolean hidden =
        options.drivers() < 0
            && start.observed().responding().length >= FEWEST_NODES
            && !Double.isNaN(sum(start));
    return hidden
        ? new SurroundingOptions(
            options.inputs(),
            options.periods(),
            1,
            options.longestDelay(),
            options.sameTime(),
            options.others())
        : options;
  }

  static List<String> assumptions(Standardised start, boolean fitted) {
    double sum = sum(start);
    return Double.isNaN(sum)
        ? List.of()
        : List.of(
            "Every row has the same sum, "
                + new BigDecimal(sum, new MathContext(3)).stripTrailingZeros().toPlainString()
                + ", as shares have. "
                + (fitted ? "The unknown total was fitted as a hidden driver. " : "")
                + "Shares cannot show an effect that a source has on all nodes alike, nor the size"
                + " of a weight in units of abundance.");
  }
}
