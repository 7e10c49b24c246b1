package dev.edgewise.features;

/** One target's response and its sources' features, all weighted and with its own terms taken out. */
public final class TargetColumns {
  private final TargetRegression regression;

  public TargetColumns(FeatureTable table, int target) {
    this(table.regression(target)); }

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
}
