package dev.edgewise.forecast;

import dev.edgewise.data.Series;

/** One draw, at the end of a series. It serves one thread. */
public interface Simulation {
  /**
   * One future in the user's units, by step and node. From where it blows up it is NaN. The same
   * seed gives the same noise under any scenario.
   */
  double[][] future(Scenario scenario, int steps, long seed);

  /**
   * One plain future from the end of some other rows with the same levels. Only models with normal
   * errors have it.
   */
  default double[][] futureAfter(Series past, int steps, long seed) {
    throw new UnsupportedOperationException();
  }
}
