package dev.edgewise.calibrated;

import dev.edgewise.RandomStream;
import dev.edgewise.features.GroupSelection;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Checkpoints;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * The prior of which sources are present, and of what kind. The shares of the kinds are learnt
 * across the network. In a directed network each source has its own rate of out-edges, since
 * regulators are hubs; the rates are Beta(μκ, (1 − μ)κ), and are integrated out.
 */
final class GroupPrior {
  private static final int METROPOLIS_STEPS = 4;

  /** κ has a log-uniform prior from 1 to this, at which all sources are alike. */
  private static final double MOST_CONCENTRATED = 1000;

  private final boolean directed;

  /** For each source, the targets that it may have and those that it has. */
  private final int[] possible;

  private final int[] edges;
  private final double[] shares = new double[GroupSelection.KINDS];
  private double mean;
  private double concentration = 10;

  GroupPrior(int[] possible, boolean directed) {
    this.possible = possible;
    this.directed = directed;
    edges = new int[possible.length];
    mean = Math.min(0.2, 2.0 / possible.length);
    Arrays.fill(shares, 1.0 / GroupSelection.KINDS);
  }

  double density() {
    return mean;
  }

  /** The share of each kind among the edges. The array is shared. */
  double[] shares() {
    return shares;
  }

  void count(int source, int change) {
    edges[source] += change;
  }

  /** The log odds of one more edge from a source, which is not counted yet. */
  double logOdds(int source) {
    return Math.log(
        directed
            ? (mean * concentration + edges[source])
                / ((1 - mean) * concentration + possible[source] - 1 - edges[source])
            : mean / (1 - mean));
  }

  /** Draws the shares, given how many edges are of each kind, and then μ and κ. */
  void update(int[] ofKind, RandomStream random) {
    double[] draws = Arrays.stream(ofKind).mapToDouble(count -> random.gamma(1 + count)).toArray();
    double total = Arrays.stream(draws).sum();
    Arrays.setAll(shares, kind -> draws[kind] / total);
    if (!directed) {
      double present = random.gamma(1 + Arrays.stream(edges).sum() / 2.0);
      mean =
          present
              / (present
                  + random.gamma(
                      1
                          + (Arrays.stream(possible).asDoubleStream().sum()
                                  - Arrays.stream(edges).sum())
                              / 2.0));
      return;
    }
    Map<Long, Integer> alike = new TreeMap<>();
    for (int j = 0; j < edges.length; j++) {
      alike.merge(Network.key(edges[j], possible[j] - edges[j]), 1, Integer::sum);
    }
    double current = logDensity(alike, mean, concentration);
    for (int step = 0; step < METROPOLIS_STEPS; step++) {
      double stride = step % 2 == 0 ? 0.15 : 0.6;
      double otherMean = mean * Math.exp(stride * random.gaussian());
      double otherConcentration = concentration * Math.exp(2 * stride * random.gaussian());
      double proposed =
          otherMean < 1 && otherConcentration >= 1 && otherConcentration <= MOST_CONCENTRATED
              ? logDensity(alike, otherMean, otherConcentration)
              : Double.NEGATIVE_INFINITY;
      if (random.logUniform() < proposed - current) {
        mean = otherMean;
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

  void save(DataOutputStream out) throws IOException {
    Checkpoints.write(out, shares);
    out.writeDouble(mean);
    out.writeDouble(concentration);
  }

  void load(DataInputStream in) throws IOException {
    Checkpoints.read(in, shares);
    mean = in.readDouble();
    concentration = in.readDouble();
  }
}
