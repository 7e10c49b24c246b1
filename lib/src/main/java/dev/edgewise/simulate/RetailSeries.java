package dev.edgewise.simulate;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A recipe for Harris-Wilson data: one long run, from which {@code windows} evenly spaced pairs of
 * consecutive observations are kept. Origin sizes follow a Wiener process reflected at zero.
 *
 * @param originDeviation the deviation of an origin size's increment over one step
 */
public record RetailSeries(int steps, int windows, double dt, double sigma, double originDeviation)
    implements Serializable {

  /** Weights exp(−d / max d) from travel times or distances, each origin's scaled to sum to one. */
  public static Network convenience(double[][] originByDestination) {
    double longest =
        Arrays.stream(originByDestination).flatMapToDouble(Arrays::stream).max().orElse(0);
    return Network.of(
            originByDestination[0].length,
            originByDestination.length,
            (i, j) -> longest == 0 ? 1 : Math.exp(-originByDestination[j][i] / longest))
        .withUnitColumns();
  }

  public List<Series> simulate(
      Solver solver, Network network, double[] origins, double[] destinations, long seed) {
    RandomStream random = new RandomStream(seed, "retail");
    double[][] sizes = new double[steps + 1][];
    sizes[0] = origins;
    for (int t = 1; t <= steps; t++) {
      sizes[t] =
          Arrays.stream(sizes[t - 1])
              .map(size -> Math.abs(size + originDeviation * random.gaussian()))
              .toArray();
    }
    Series whole =
        new Simulator(solver, network, dt, sigma)
            .run("", destinations, new double[destinations.length], sizes, random);
    List<Series> kept = new ArrayList<>();
    for (int window = 0; window < windows; window++) {
      int from = (int) ((long) window * steps / windows);
      Series pair = whole.slice(from, from + 2);
      kept.add(new Series(Integer.toString(window), pair.times(), pair.states(), pair.drives()));
    }
    return kept;
  }
}
