package dev.edgewise.numerics;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link RateKernels} on the Vector API. Sums differ from the scalar ones by rounding. */
final class VectorRateKernels extends RateKernels {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  /** The entries whose product, and whose sum, single precision can hold. */
  private static final int FACTORS = 4 * LANES;

  private static final int TERMS = 64 * LANES;

  private final float[] first = new float[LANES];
  private final float[] second = new float[LANES];

  @Override
  public double gain(float[] x, float[] g, float from, float to) {
    int end = x.length - x.length % FACTORS;
    double sum = 0;
    double product = 1;
    for (int block = 0; block < end; block += FACTORS) {
      double factor = factor(x, g, from, to, block);
      if (!(factor > 1e-30 && factor < 1e30)) {
        sum += gainBetween(x, g, from, to, block, block + FACTORS);
      } else if (product > 1e200 || product < 1e-200) {
        sum += Math.log(product * factor);
        product = 1;
      } else {
        product *= factor;
      }
    }
    return sum + Math.log(product) + gainBetween(x, g, from, to, end, x.length);
  }

  /** The product of a block's ratios, since one logarithm can serve many; NaN below the floor. */
  private double factor(float[] x, float[] g, float from, float to, int block) {
    FloatVector ratios = FloatVector.broadcast(SPECIES, 1);
    FloatVector least = ratios;
    for (int n = block; n < block + FACTORS; n += LANES) {
      FloatVector rate = FloatVector.fromArray(SPECIES, x, n);
      FloatVector term = FloatVector.fromArray(SPECIES, g, n);
      FloatVector before = term.mul(from).add(rate);
      FloatVector after = term.mul(to).add(rate);
      ratios = ratios.mul(after.div(before));
      least = least.min(before.min(after));
    }
    ratios.intoArray(first, 0);
    double product = least.lt(FLOOR).anyTrue() ? Double.NaN : 1;
    for (int lane = 0; lane < LANES; lane += 2) {
      product *= (double) first[lane] * first[lane + 1];
    }
    return product;
  }

  @Override
  public double[] quadratic(float[] x, float[] g, float c) {
    int end = SPECIES.loopBound(x.length);
    double[] sums = tangentFrom(x, g, c, end);
    for (int block = 0; block < end; block += TERMS) {
      partial(x, g, c, block, Math.min(end, block + TERMS));
      for (int lane = 0; lane < LANES; lane++) {
        sums[0] += first[lane];
        sums[1] += second[lane];
      }
    }
    return sums;
  }

  private void partial(float[] x, float[] g, float c, int start, int end) {
    FloatVector slope = FloatVector.zero(SPECIES);
    FloatVector curvature = slope;
    for (int n = start; n < end; n += LANES) {
      FloatVector term = FloatVector.fromArray(SPECIES, g, n);
      FloatVector rate = term.mul(c).add(FloatVector.fromArray(SPECIES, x, n));
      FloatVector share = term.div(rate.max(FLOOR));
      slope = slope.add(share.mul(rate.mul(-1 / FLOOR).max(-1).add(2)));
      curvature = curvature.add(share.mul(share));
    }
    slope.intoArray(first, 0);
    curvature.intoArray(second, 0);
  }
}
