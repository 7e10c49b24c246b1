package dev.edgewise.targets.auto;

import dev.edgewise.data.Dataset;
import java.util.Arrays;

/**
 * The polynomials that are orthonormal over some values, by Stieltjes's recurrence:
 *
 * <pre>pₖ₊₁(x) = ((x − αₖ)·pₖ(x) − βₖ·pₖ₋₁(x)) / βₖ₊₁</pre>
 *
 * <p>Beyond a few deviations the curved ones stay flat, so that one far value cannot steer a fit.
 */
final class Polynomials {
  private static final double REACH = 4;

  private final double[] alphas;
  private final double[] betas;

  /**
   * For standardised values. A degree that they are too few to tell from the lower ones is zero.
   */
  Polynomials(double[] values, int degree) {
    alphas = new double[degree];
    betas = new double[degree + 1];
    for (int k = 0; k < degree; k++) {
      int last = k;
      alphas[k] =
          Dataset.mean(
              Arrays.stream(values).map(x -> clipped(x) * Math.pow(curve(last, x), 2)).toArray());
      betas[k + 1] = 1;
      double size =
          Math.sqrt(
              Dataset.mean(
                  Arrays.stream(values).map(x -> Math.pow(curve(last + 1, x), 2)).toArray()));
      betas[k + 1] = size > 1e-6 ? size : 0;
    }
  }

  static double clipped(double x) {
    return Math.max(-REACH, Math.min(REACH, x));
  }

  double at(int degree, double x) {
    return degree == 1 ? x : curve(degree, x);
  }

  private double curve(int degree, double x) {
    double before = 0;
    double now = 1;
    for (int k = 0; k < degree; k++) {
      double next =
          betas[k + 1] == 0
              ? 0
              : ((clipped(x) - alphas[k]) * now - betas[k] * before) / betas[k + 1];
      before = now;
      now = next;
    }
    return now;
  }
}
