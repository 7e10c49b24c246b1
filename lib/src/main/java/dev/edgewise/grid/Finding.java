package dev.edgewise.grid;

import java.util.List;
import java.util.Map;

/**
 * A verdict on a grid's lines.
 *
 * @param draws sets of failed lines from the posterior
 * @param statistics by the names in {@link LineStatistics}
 */
record Finding(List<Draw> draws, Map<String, double[]> statistics) {
  static final int DRAWS = 50;

  /** The loss is minus the log posterior, up to a constant. */
  record Draw(List<Line> failed, double loss) {}

  boolean fits() {
    return statistics.getOrDefault(LineStatistics.UNEXPLAINED, new double[1])[0] < 0;
  }
}
