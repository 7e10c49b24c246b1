package dev.edgewise.model.likelihood;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;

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
    int[] known = Indices.where(counts.length, i -> counts[i] > 1e-6 && squares[i] > 0);
    double pooled =
        Arrays.stream(known).mapToDouble(i -> squares[i]).sum()
            / Arrays.stream(known).mapToDouble(i -> counts[i]).sum();
    double[] logs =
        Arrays.stream(known).mapToDouble(i -> Math.log(squares[i] / counts[i])).toArray();
    double centre = Dataset.mean(logs);
    double chance =
        Quantiles.median(Arrays.stream(known).mapToDouble(i -> 3 / counts[i]).toArray());
    double spread =
        Dataset.mean(Arrays.stream(logs).map(log -> (log - centre) * (log - centre)).toArray())
            - chance;
    double strength = 2 / (equal ? 1e-12 : Math.max(LEAST_SPREAD, spread));
    // Where nodes differ by orders of magnitude, the pooled variance would swamp the small ones.
    return Dense.vector(
        counts.length,
        i ->
            counts[i] > 1e-6 && squares[i] > 0 && spread > 1 && !equal
                ? Math.exp(
                    (counts[i] * Math.log(squares[i] / counts[i]) + strength * centre)
                        / (counts[i] + strength))
                : (squares[i] + strength * pooled) / (counts[i] + strength));
  }
}
