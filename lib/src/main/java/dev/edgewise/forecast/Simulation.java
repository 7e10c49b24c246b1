package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Sample;

/** One draw, at the end of a series. It serves one thread. */
public interface Simulation {
  /** Makes that of each draw. */
  interface Maker {
    Simulation of(Sample draw, RandomStream random);
  }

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
