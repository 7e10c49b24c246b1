package dev.edgewise.grid;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * What a real recording of a grid has, and the paper's lacks.
 *
 * @param share of the buses that are measured
 * @param failureTime when the lines fail; zero for before the recording
 * @param offset the deviation of each sensor's constant error, in radians
 * @param drift the deviation of the grid's frequency, in radians per second
 * @param dropped the share of readings that are lost
 * @param loadNoise the deviation of each bus's power, as a share of it
 * @param dampingError by this share the true damping is above or below the known one
 * @param lostLoads the number of buses that lose their power when the lines fail
 */
public record Field(
    double share,
    double failureTime,
    double offset,
    double drift,
    double dropped,
    double loadNoise,
    double dampingError,
    int lostLoads)
    implements Serializable {
  public static final Field IDEAL = new Field(1, 0, 0, 0, 0, 0, 0, 0);

  /** The time over which the loads and the frequency wander. */
  private static final double MEMORY = 10;

  Solver truth(Solver solver, RandomStream random) {
    Kuramoto known = Grid.swing(solver);
    double beta = known.beta() * (1 + (random.uniform() < 0.5 ? -dampingError : dampingError));
    return new Solver(
        new Kuramoto(known.alpha(), beta, known.kappa()), solver.scheme(), solver.substeps());
  }

  /** An Ornstein-Uhlenbeck process from zero, whose deviation tends to 1. */
  private static double[] wander(int length, double dt, RandomStream random) {
    double kept = Math.exp(-dt / MEMORY);
    double[] values = new double[length];
    for (int t = 1; t < length; t++) {
      values[t] = kept * values[t - 1] + Math.sqrt(1 - kept * kept) * random.gaussian();
    }
    return values;
  }

  /** By time and bus. The lost loads are among those above the median. */
  double[][] powers(double[] known, int length, int failure, double dt, RandomStream random) {
    double median = Quantiles.median(Arrays.stream(known).map(Math::abs).toArray());
    Set<Integer> lost =
        Arrays.stream(random.permutation(known.length))
            .filter(bus -> Math.abs(known[bus]) >= median)
            .limit(lostLoads)
            .boxed()
            .collect(Collectors.toSet());
    double[][] powers = new double[length][known.length];
    for (int bus = 0; bus < known.length; bus++) {
      double[] changes = loadNoise == 0 ? new double[length] : wander(length, dt, random);
      for (int t = 0; t < length; t++) {
        powers[t][bus] =
            t >= failure && lost.contains(bus) ? 0 : known[bus] * (1 + loadNoise * changes[t]);
      }
    }
    return powers;
  }

  /** What the sensors make of the angles. */
  Series measured(Series series, double dt, RandomStream random) {
    int buses = series.states()[0].length;
    double[] offsets = Dense.draws(buses, () -> Double.NaN);
    Arrays.stream(random.permutation(buses))
        .limit(Math.max(3, Math.round(share * buses)))
        .forEach(bus -> offsets[bus] = offset * random.gaussian());
    double level = random.gaussian();
    double[] common =
        Arrays.stream(wander(series.length(), dt, random))
            .map(change -> dt * drift * (level + change))
            .toArray();
    Arrays.parallelPrefix(common, Double::sum);
    Dense.Entries reading = (t, bus) -> series.states()[t][bus] + offsets[bus] + common[t];
    return series.withStates(
        Dense.matrix(
            common.length,
            buses,
            (t, bus) -> random.uniform() < dropped ? Double.NaN : reading.get(t, bus)));
  }
}
