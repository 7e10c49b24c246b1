package dev.edgewise;

import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.sampling.ArraySampler;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Random numbers named by a seed and a purpose. Chains open a new stream for each step, so their
 * whole random state is the seed and the step number.
 */
public final class RandomStream {
  private final UniformRandomProvider source;
  private final ZigguratSampler.NormalizedGaussian gaussian;

  public RandomStream(long seed, String purpose, long index) {
    source = new SplitMix64(derive(seed, purpose, index));
    gaussian = ZigguratSampler.NormalizedGaussian.of(source);
  }

  public RandomStream(long seed, String purpose) {
    this(seed, purpose, 0);
  }

  /** A seed that is unrelated to that of any other purpose or index. */
  public static long derive(long seed, String purpose, long index) {
    return mix(mix(mix(seed) + purpose.hashCode()) + index);
  }

  private static long mix(long value) {
    return new SplitMix64(value).nextLong();
  }

  public double uniform() {
    return source.nextDouble();
  }

  public double uniform(double lower, double upper) {
    return lower + (upper - lower) * source.nextDouble();
  }

  /** The logarithm of a uniform draw on (0, 1]: minus a standard exponential. */
  public double logUniform() {
    return Math.log(1 - source.nextDouble());
  }

  public double gaussian() {
    return gaussian.sample();
  }

  public double gamma(double shape) {
    return AhrensDieterMarsagliaTsangGammaSampler.of(source, shape, 1).sample();
  }

  public int poisson(double mean) {
    return PoissonSampler.of(source, mean).sample();
  }

  public int below(int bound) {
    return source.nextInt(bound);
  }

  public int[] permutation(int size) {
    return ArraySampler.shuffle(source, IntStream.range(0, size).toArray());
  }
}
