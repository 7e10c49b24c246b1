package dev.edgewise.infer.baseline;

import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Misfit;

/**
 * The density exp(−precision·J) on the allowed weights, in unbounded coordinates θ:
 *
 * <pre>a = lowest + s·(softplus θ − softplus(θ − range/s))</pre>
 *
 * <p>The map is linear except within about s of a bound, so it keeps the straight ridges of a
 * collinear posterior straight, where a logit would bend them. Its Jacobian is part of the density.
 */
record BoundedTarget(
    Misfit misfit, int bounded, double lowest, double range, double scale, double precision) {

  /** A position with everything that a proposal needs to know of it. */
  record Point(
      double[] position, double[] weights, double loss, double logDensity, double[] gradient) {}

  Point at(double[] position) {
    double[] weights = new double[position.length];
    for (int k = 0; k < position.length; k++) {
      weights[k] =
          k < bounded
              ? lowest + scale * (softplus(position[k]) - softplus(position[k] - range / scale))
              : scale * position[k];
    }
    double[] gradient = new double[position.length];
    double loss = misfit.evaluate(weights, gradient);
    double logDensity = -precision * loss;
    for (int k = 0; k < position.length; k++) {
      gradient[k] *= -precision * scale;
      if (k < bounded) {
        // da/dθ = s·sigmoid(θ)·sigmoid(range/s − θ)·(1 − exp(−range/s))
        double above = softplus(-position[k]);
        double below = softplus(position[k] - range / scale);
        double left = Math.exp(-above);
        double right = Math.exp(-below);
        logDensity -= above + below;
        gradient[k] = gradient[k] * left * right * -Math.expm1(-range / scale) + right - left;
      }
    }
    return new Point(position, weights, loss, logDensity, gradient);
  }

  /** A position near the given weights, and well inside the bounds. */
  double[] near(double[] weights) {
    return Dense.vector(
        weights.length, k -> k < bounded ? (weights[k] - lowest) / scale : weights[k] / scale);
  }

  private static double softplus(double x) {
    double tail = Math.abs(x) > 36 ? 0 : Math.log(1 + Math.exp(-Math.abs(x)));
    return x < -18 ? Math.exp(x) : x > 0 ? x + tail : tail;
  }
}
