package dev.edgewise.simulate;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;

/**
 * The ways in which a simulated recording falls short of the ideal one.
 *
 * @param noiseSpread each node's noise is up to this factor higher or lower
 * @param stepJitter each step is up to this share longer or shorter
 * @param levels the deviation of a node's rate from one series to the next
 * @param drift the deviation of the change in a node's rate, per unit of time
 * @param signals whether a cosine of the phase is recorded, with a gain and an offset for each node
 * @param outliers the share of readings that are off by about {@code outlierSize}
 * @param missing the share of readings that are lost
 */
public record Faults(
    double noiseSpread,
    double stepJitter,
    double levels,
    double drift,
    boolean signals,
    double outliers,
    double outlierSize,
    double missing)
    implements Serializable {
  public static final Faults NONE = new Faults(1, 0, 0, 0, false, 0, 1, 0);

  /** Each node's factor on both kinds of noise. */
  double[] noiseFactors(int nodes, long seed) {
    RandomStream random = new RandomStream(seed, "noise spread");
    return Dense.draws(nodes, () -> Math.pow(noiseSpread, random.uniform(-1, 1)));
  }

  /** Whether the rates vary in a way that is hidden from the inference. */
  boolean hidesRates() {
    return levels > 0 || drift > 0;
  }

  /** The drives of one series, with their level and their drift. */
  double[][] disturbed(double[][] drives, double dt, long seed, int index) {
    if (!hidesRates()) {
      return drives;
    }
    RandomStream random = new RandomStream(seed, "levels", index);
    double[][] changed = Dense.copy(drives);
    for (int k = 0; k < drives[0].length; k++) {
      double level = levels * random.gaussian();
      double slope = drift * random.gaussian();
      for (int t = 0; t < drives.length; t++) {
        changed[t][k] += level + slope * dt * t;
      }
    }
    return changed;
  }

  /** What an instrument with errors of this deviation would make of the true states. */
  Series recorded(
      Dynamics dynamics, Series series, double deviation, long seed, RandomStream random) {
    int nodes = series.states()[0].length;
    double[] factors = noiseFactors(nodes, seed);
    RandomStream sensors = new RandomStream(seed, "sensors");
    double[] gains = Dense.draws(nodes, () -> Math.pow(10, sensors.uniform(-1, 1)));
    double[] offsets = Dense.draws(nodes, sensors::gaussian);
    return series.mapped(
        (i, state) -> {
          double error = deviation == 0 ? 0 : factors[i] * deviation * random.gaussian();
          error +=
              outliers > 0 && random.uniform() < outliers ? outlierSize * random.gaussian() : 0;
          return missing > 0 && random.uniform() < missing
              ? Double.NaN
              : signals
                  ? gains[i] * (Math.cos(state) + offsets[i] + error)
                  : Family.of(dynamics).disturbed(state, error);
        });
  }
}
