package dev.edgewise.infer.prior;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Problem;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * The chance that an edge is there before its own data are seen, and how the other edges change
 * that.
 *
 * <pre>edge ~ Bernoulli(μ), μ ~ Beta(edges, gaps)</pre>
 *
 * <p>With hubs, each source has its own rate of edges in place of μ. The rates are Beta(μκ, (1 −
 * μ)κ), and are integrated out.
 */
public final class EdgePrior {
  private static final int METROPOLIS_STEPS = 4;

  /** κ has a log-uniform prior from 1 to this, at which all sources are alike. */
  private static final double MOST_CONCENTRATED = 1000;

  private final double priorEdges;
  private final double priorGaps;

  /**
   * With hubs, the targets that each source may have and those that it has. Otherwise both are
   * empty.
   */
  private final int[] possible;

  private final int[] edges;
  private double density;
  private double concentration = 10;

  /** Without hubs, and with μ at some start. */
  public EdgePrior(double start, double priorEdges, double priorGaps) {
    this(start, priorEdges, priorGaps, new int[0]);
  }

  private EdgePrior(double start, double priorEdges, double priorGaps, int[] possible) {
    this.priorEdges = priorEdges;
    this.priorGaps = priorGaps;
    this.possible = possible;
    density = start;
    edges = new int[possible.length];
  }

  /**
   * With hubs if the network is directed, since regulators often are. Its user must {@link #count}
   * the edges.
   */
  public static EdgePrior withHubs(Problem problem) {
    Network allowed = problem.data().network(Dataset.Role.ALLOWED);
    int[] possible = new int[problem.directed() ? problem.rows() : 0];
    if (allowed == null) {
      Arrays.fill(possible, possible.length - 1);
    } else if (problem.directed()) {
      allowed.forEach((i, j, weight) -> possible[j] += i == j ? 0 : 1);
    }
    return new EdgePrior(Math.min(0.2, 2.0 / problem.rows()), 1, 1, possible);
  }

  /** μ. */
  public double density() {
    return density;
  }

  /** Takes note that a source has gained or lost an edge. */
  public void count(int source, int change) {
    if (edges.length > 0) {
      edges[source] += change;
    }
  }

  /** The log odds of an edge from a source of which nothing is known. */
  public double logOdds() {
    return Math.log(density / (1 - density));
  }

  /** Those of one more edge from some source, which is not counted yet. */
  public double logOdds(int source) {
    return edges.length == 0
        ? logOdds()
        : Math.log(
            (density * concentration + edges[source])
                / ((1 - density) * concentration + possible[source] - 1 - edges[source]));
  }

  /** Draws μ, and with hubs κ, given how many of all pairs have an edge. */
  public void update(double present, double pairs, RandomStream random) {
    if (edges.length == 0) {
      double hits = random.gamma(priorEdges + present);
      density = Math.min(1 - 1e-12, hits / (hits + random.gamma(priorGaps + pairs - present)));
      return;
    }
    Map<Long, Integer> alike = new TreeMap<>();
    for (int j = 0; j < edges.length; j++) {
      alike.merge(Network.key(edges[j], possible[j] - edges[j]), 1, Integer::sum);
    }
    double current = logDensity(alike, density, concentration);
    for (int step = 0; step < METROPOLIS_STEPS; step++) {
      double stride = step % 2 == 0 ? 0.15 : 0.6;
      double otherDensity = density * Math.exp(stride * random.gaussian());
      double otherConcentration = concentration * Math.exp(2 * stride * random.gaussian());
      double proposed =
          otherDensity < 1 && otherConcentration >= 1 && otherConcentration <= MOST_CONCENTRATED
              ? logDensity(alike, otherDensity, otherConcentration)
              : Double.NEGATIVE_INFINITY;
      if (random.logUniform() < proposed - current) {
        density = otherDensity;
        concentration = otherConcentration;
        current = proposed;
      }
    }
  }

  /** Of log μ and log κ, with a flat prior on μ. Sources that are alike are taken together. */
  private double logDensity(Map<Long, Integer> alike, double centre, double weight) {
    double a = centre * weight;
    double b = weight - a;
    double sum = Math.log(centre) - edges.length * LogBeta.value(a, b);
    for (Map.Entry<Long, Integer> each : alike.entrySet()) {
      sum +=
          each.getValue()
              * LogBeta.value(a + (int) (each.getKey() >> 32), b + each.getKey().intValue());
    }
    return sum;
  }

  public void exchange(Checkpoint state) throws IOException {
    density = state.exchange(density);
    concentration = state.exchange(concentration);
  }
}
