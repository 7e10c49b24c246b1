package dev.edgewise.targets.terms;

import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Problem;

/**
 * The deviance of the one-step errors over all data, as a function of a vector. The vector holds
 * the {@link Unknowns}, then any unbounded extras.
 */
public interface Misfit extends AutoCloseable {

  /** The exact form for a regression, and the tensor form for anything else. */
  static Misfit of(Problem problem, Unknowns unknowns, String device) {
    return Design.obstacle(problem.dimensions()) == null
        ? new Residuals(new Design(problem), unknowns)
        : new TensorMisfit(problem, unknowns, device);
  }

  /** A forecast of the seconds that one evaluation takes. */
  static double seconds(Dimensions dimensions) {
    double work = (double) dimensions.unknowns() * (60 + dimensions.transitions());
    return Design.obstacle(dimensions) == null
        ? 0.7e-9 * work
        : dimensions.solver().evaluations()
            * (3e-4 + 0.5e-9 * work + 1e-8 * dimensions.seriesBytes());
  }

  /** The start of the search: the given weights, and a first guess at the extras. */
  double[] extend(double[] weights);

  /** Returns the deviance, and writes its gradient. */
  double evaluate(double[] point, double[] gradient);

  /** The offsets at a point, where they are estimated. */
  double[] offsets(double[] point);

  /** The number of independent errors in the sum. */
  long observations();

  @Override
  default void close() {}
}
