package dev.edgewise.forecast;

/**
 * What one draw of a model with normal errors expects of the next row, in coordinates in which its
 * noise adds.
 */
interface StepModel {
  /**
   * How hidden drivers act.
   *
   * @param loadings by node: on each driver's value at the end of a step, and at its start
   * @param noise the deviation of each node's own
   */
  record Drivers(double[] memories, double[][] loadings, double[] noise) {
    /** Adds a multiple of what they do to each node in a step. */
    void addTo(double[] sums, double factor, double[] before, double[] after) {
      for (int k = 0; k < memories.length; k++) {
        for (int i = 0; i < loadings.length; i++) {
          sums[i] += factor * (loadings[i][2 * k] * after[k] + loadings[i][2 * k + 1] * before[k]);
        }
      }
    }
  }

  double inward(int node, double state);

  double outward(int node, double state);

  /** Row t + 1, but for drivers. */
  double[] expected(Track track, int t);

  /** Sets the states of row t + 1, once its readings are there. */
  void filter(Track track, int t, double[] expected);

  Drivers drivers();

  /** Whether its levels must be fitted to the series that it starts from. */
  boolean levelsOpen();

  /**
   * Without a scenario's edges, and if {@code holding}, with its held nodes still between the rows.
   */
  StepModel under(Scenario scenario, boolean holding);
}
