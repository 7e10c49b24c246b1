package dev.edgewise.infer.prior;

import dev.edgewise.RandomStream;
import org.apache.commons.numbers.gamma.ErfDifference;
import org.apache.commons.numbers.gamma.Erfcx;

/** The standard normal on an interval, accurate however far out in a tail the interval lies. */
final class TruncatedNormal {
  private static final double ROOT_HALF = Math.sqrt(0.5);

  private TruncatedNormal() {}

  /**
   * log ∫ exp(−(x² − c²)/2) dx over the interval, where c is its point nearest to zero. Leaving out
   * c²/2, which can be 1e14, lets the caller cancel it exactly.
   */
  static double logScaledMass(double lower, double upper) {
    if (upper < 0) {
      return logScaledMass(-upper, -lower);
    }
    double width = upper - lower;
    if (width * (1 + Math.abs(lower)) < 1e-7) {
      return Math.log(width);
    }
    double fall = width * (upper + lower) / 2;
    double mass =
        lower <= 0
            ? ErfDifference.value(lower * ROOT_HALF, upper * ROOT_HALF)
            : Erfcx.value(lower * ROOT_HALF)
                - (fall > 40 ? 0 : Math.exp(-fall) * Erfcx.value(upper * ROOT_HALF));
    return Math.log(mass * Math.sqrt(Math.PI / 2));
  }

  /** A draw less c, by Robert's (1995) rejection samplers. */
  static double drawOffset(double lower, double upper, RandomStream random) {
    if (upper < 0) {
      return -drawOffset(-upper, -lower, random);
    }
    double width = upper - lower;
    double nearest = Math.max(0, lower);
    double rate = (nearest + Math.sqrt(nearest * nearest + 4)) / 2;
    while (true) {
      if (width * rate < 2) {
        double offset = Math.min(0, lower) + width * random.uniform();
        if (random.logUniform() <= -offset * (offset / 2 + nearest)) {
          return offset;
        }
      } else if (lower <= 0) {
        double draw = random.gaussian();
        if (draw >= lower && draw <= upper) {
          return draw;
        }
      } else {
        double offset = -random.logUniform() / rate;
        if (offset <= width && random.logUniform() <= -Math.pow(offset - 1 / rate, 2) / 2) {
          return offset;
        }
      }
    }
  }
}
