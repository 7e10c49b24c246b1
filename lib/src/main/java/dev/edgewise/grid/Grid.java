package dev.edgewise.grid;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jgrapht.alg.util.UnionFind;
import org.jspecify.annotations.Nullable;

/**
 * A connected grid with weights in (0, 1].
 *
 * @param powers in megawatts, summing to zero
 */
public record Grid(List<Node> buses, Network network, double[] powers) {
  private static final double RANDOM_POWER = 200;

  /**
   * Divides raw weights by their mean. Those that then reach 1 are redrawn from U[0.9, 1], so that
   * a few very short lines do not set the scale.
   */
  public static Grid of(
      List<Node> buses, SortedMap<Line, Double> rawWeights, double[] powers, long seed) {
    RandomStream random = new RandomStream(seed, "line weights");
    double mean = rawWeights.values().stream().mapToDouble(w -> w).average().orElse(1);
    int size = buses.size();
    SortedMap<Long, Double> entries = new TreeMap<>();
    rawWeights.forEach(
        (line, raw) -> {
          double weight = raw >= mean ? random.uniform(0.9, 1) : raw / mean;
          entries.put(Network.key(line.from(), line.to()), weight);
          entries.put(Network.key(line.to(), line.from()), weight);
        });
    Network network = Network.of(size, size, entries);
    int apart = unreachable(network);
    if (apart >= 0) {
      throw new InputException(
          "The grid cannot phase-lock: no path joins bus %s to bus %s"
              .formatted(buses.get(apart).name(), buses.get(0).name()));
    }
    return new Grid(buses, network, powers);
  }

  /**
   * The plants' capacities; at each other bus U[−200, 200] MW, shifted so that the total is zero.
   */
  public static double[] balanced(double[] capacities, long seed) {
    RandomStream random = new RandomStream(seed, "powers");
    double[] powers =
        Arrays.stream(capacities)
            .map(mw -> mw > 0 ? mw : random.uniform(-RANDOM_POWER, RANDOM_POWER))
            .toArray();
    long others = Arrays.stream(capacities).filter(mw -> mw <= 0).count();
    double excess = Arrays.stream(powers).sum() / (others == 0 ? powers.length : others);
    Arrays.setAll(powers, i -> capacities[i] <= 0 || others == 0 ? powers[i] - excess : powers[i]);
    return powers;
  }

  /** A bus that no path joins to bus 0, or −1. */
  static int unreachable(Network network) {
    UnionFind<Integer> parts =
        new UnionFind<>(IntStream.range(0, network.rows()).boxed().collect(Collectors.toSet()));
    network.forEach((i, j, weight) -> parts.union(i, j));
    return IntStream.range(1, network.rows())
        .filter(bus -> !parts.inSameSet(0, bus))
        .findFirst()
        .orElse(-1);
  }

  public String name(Line line) {
    return buses.get(line.from()).name() + "-" + buses.get(line.to()).name();
  }

  /** The constants of the swing equation that a solver steps. */
  static Kuramoto swing(Solver solver) {
    return Objects.requireNonNull(FourierCoupling.of(solver.dynamics())).base();
  }

  /** The swing equation with the paper's constants; null for a model that no grid follows. */
  public static @Nullable Dynamics swingModel(Dynamics model) {
    return BuiltInModels.oscillators(model) ? new Kuramoto(1, 0.2, 30) : null;
  }
}
