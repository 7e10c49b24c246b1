package dev.edgewise.calibrated;

import dev.edgewise.RandomStream;
import dev.edgewise.features.GroupSelection;
import dev.edgewise.method.Checkpoints;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * The prior of which sources are present, and of what kind. The shares of the kinds are learnt
 * across the network. In a directed network each source has its own rate of out-edges, since
 * regulators are hubs; the rates are Beta(μκ, (1 − μ)κ), and are integrated out.
 */
final class GroupPrior {
  private static final int METROPOLIS_STEPS = 10;

  /** κ has a log-uniform prior from 1 to this, at which all sources are alike. */
  private static final double MOST_CONCENTRATED = 1000;

  private final boolean directed;

  /** For each source, the targets that it may have and those that it has. */
  private final int[] possible;

  private final int[] edges;
  private final double[] logShares = new double[GroupSelection.KINDS];
  private double mean;
  private double concentration = 10;

  GroupPrior(int[] possible, boolean directed) {
    this.possible = possible;
    this.directed = directed;
    edges = new int[possible.length];
    mean = Math.min(0.2, 2.0 / possible.length);
    Arrays.fill(logShares, -Math.log(GroupSelection.KINDS));
  }

  double density() {
    return mean;
  }

  /** Each kind's log Bayes factor plus its log share. */
  double[] withShares(double[] logFactors) {
    double[] weights = logFactors.clone();
    for (int kind = 0; kind < weights.length; kind++) {
      weights[kind] += logShares[kind];
    }
    return weights;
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
    Arrays.setAll(logShares, kind -> Math.log(draws[kind] / Arrays.stream(draws).sum()));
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
    double current = logDensity(mean, concentration);
    for (int step = 0; step < METROPOLIS_STEPS; step++) {
      double stride = step % 2 == 0 ? 0.15 : 0.6;
      double otherMean = mean * Math.exp(stride * random.gaussian());
      double otherConcentration = concentration * Math.exp(2 * stride * random.gaussian());
      double proposed =
          otherMean < 1 && otherConcentration >= 1 && otherConcentration <= MOST_CONCENTRATED
              ? logDensity(otherMean, otherConcentration)
              : Double.NEGATIVE_INFINITY;
      if (random.logUniform() < proposed - current) {
        mean = otherMean;
        concentration = otherConcentration;
        current = proposed;
      }
    }
  }

  /** Of log μ and log κ, with a flat prior on μ. */
  private double logDensity(double centre, double weight) {
    double a = centre * weight;
    double b = weight - a;
    return Math.log(centre)
        + IntStream.range(0, edges.length)
            .mapToDouble(j -> LogBeta.value(a + edges[j], b + possible[j] - edges[j]))
            .sum()
        - edges.length * LogBeta.value(a, b);
  }

  void save(DataOutputStream out) throws IOException {
    Checkpoints.write(out, logShares);
    out.writeDouble(mean);
    out.writeDouble(concentration);
  }

  void load(DataInputStream in) throws IOException {
    Checkpoints.read(in, logShares);
    mean = in.readDouble();
    concentration = in.readDouble();
  }
}
