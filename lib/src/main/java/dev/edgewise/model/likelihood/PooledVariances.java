package dev.edgewise.model.likelihood;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.function.IntPredicate;

/**
 * Each node's variance, shrunk towards those of the others as far as the nodes turn out to be
 * alike.
 */
public final class PooledVariances {
  /** The variance of the nodes' log variances is taken to be at least this. */
  private static final double LEAST_SPREAD = 1e-4;

  private PooledVariances() {}

  /** Empirical Bayes: the prior counts for as many observations as the nodes' own spread allows. */
  public static double[] of(double[] counts, double[] squares, boolean equal) {
    IntPredicate seen = i -> counts[i] > 1e-6 && squares[i] > 0;
    int[] known = Indices.where(counts.length, seen);
    double pooled =
        Dense.sum(known.length, n -> squares[known[n]])
            / Dense.sum(known.length, n -> counts[known[n]]);
    double[] logs = Dense.vector(known.length, n -> Math.log(squares[known[n]] / counts[known[n]]));
    double centre = Dataset.mean(logs);
    double chance = Quantiles.median(Dense.vector(known.length, n -> 3 / counts[known[n]]));
    double spread =
        Dataset.mean(Dense.vector(logs.length, n -> Math.pow(logs[n] - centre, 2))) - chance;
    double strength = 2 / (equal ? 1e-12 : Math.max(LEAST_SPREAD, spread));
    // Where nodes differ by orders of magnitude, the pooled variance would swamp the small ones.
    return Dense.vector(
        counts.length,
        i ->
            seen.test(i) && spread > 1 && !equal
                ? Math.exp(
                    (counts[i] * Math.log(squares[i] / counts[i]) + strength * centre)
                        / (counts[i] + strength))
                : (squares[i] + strength * pooled) / (counts[i] + strength));
  }
}
