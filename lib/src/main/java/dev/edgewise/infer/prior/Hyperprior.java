package dev.edgewise.infer.prior;

import java.io.Serializable;

/**
 * The priors of what the sampler infers besides the weights.
 *
 * <pre>
 * σ² ~ InverseGamma(noiseShape, noiseScale),  density ~ Beta(edges, gaps)
 * slab centre ~ U(allowed range),  log slab width ~ U(log narrowest, log widest)
 * </pre>
 *
 * <p>The widths are in units of the largest weight. A wide slab is uniform.
 */
public record Hyperprior(
    double noiseShape,
    double noiseScale,
    double edges,
    double gaps,
    double narrowest,
    double widest)
    implements Serializable {
  /** Jeffreys' prior on the noise, and a flat one on the density. */
  public static Hyperprior vague() {
    return new Hyperprior(0, 0, 1, 1, 0.05, 5);
  }

  /**
   * With the narrowest slab measured in this share of the largest weight, for a bound that is far
   * beyond the usual weights.
   */
  public Hyperprior withUnit(double share) {
    double least = narrowest == widest ? narrowest : narrowest * share;
    return new Hyperprior(noiseShape, noiseScale, edges, gaps, least, widest);
  }
}
