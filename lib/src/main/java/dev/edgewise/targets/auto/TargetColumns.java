package dev.edgewise.targets.auto;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.Parameter;

/**
 * One target's response and its sources' features, all weighted and with its own terms taken out.
 */
public final class TargetColumns {
  private final TargetRegression regression;

  public TargetColumns(FeatureTable table, int target) {
    this(table.regression(target));
  }

  TargetColumns(TargetRegression regression) {
    this.regression = regression;
  }

  /** The array is shared. */
  public double[] response() {
    return regression.response();
  }

  public double[] column(int source, int feature) {
    return regression.column(source, feature);
  }

  /** Its last state, of which only the levels are taken out. */
  public double[] ownState() {
    return regression.ownState();
  }

  /**
   * Adds coefficients to a draw, with the own terms that suit them best. Columns are numbered by
   * source, and then by feature. {@code memory} is that of {@link #ownState}.
   */
  public void describe(int[] columns, double[] coefficients, double memory, Parameter.Builder out) {
    regression.draw(columns, coefficients, 0, new RandomStream(0, "unused"), out);
    out.node(OwnTerm.power(regression.target, 1).name(), regression.target, memory);
  }
}
