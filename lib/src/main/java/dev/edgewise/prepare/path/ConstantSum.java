package dev.edgewise.prepare.path;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;

/**
 * Rows that all have one sum, as shares do. The total that they were divided by is then a hidden
 * driver of every node.
 */
public final class ConstantSum {
  private static final int FEWEST_NODES = 3;

  private ConstantSum() {}

  /**
   * Whether a problem's readings could be shares. Angles keep their sum by the symmetry of their
   * coupling.
   */
  public static boolean applies(Problem problem) {
    return problem.family().checks().contains(Family.Check.CONSTANT_SUM)
        && !problem.dynamics().periodic();
  }

  private static double sum(Standardised start) {
    Dataset data = start.observed().data();
    return applies(start.posed())
        ? Readings.constantSum(data, start.options().surroundings().inputsOf(data.targets()))
        : Double.NaN;
  }

  /** The user's options, with at least that driver wherever the number of drivers is open. */
  static SurroundingOptions withTotal(Standardised start) {
    SurroundingOptions options = start.options().surroundings();
    boolean hidden =
        options.drivers() < 0
            && start.observed().responding().length >= FEWEST_NODES
            && !Double.isNaN(sum(start));
    return hidden ? options.withDrivers(1) : options;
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
