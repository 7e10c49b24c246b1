package dev.edgewise.path;

import dev.edgewise.dynamics.Terms;
import dev.edgewise.fit.BoundedFit;
import dev.edgewise.fit.Residuals;
import dev.edgewise.fit.Unknowns;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Chain;
import dev.edgewise.method.Method;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleSink;
import dev.edgewise.regression.Design;
import dev.edgewise.solver.Solver;
import java.io.IOException;

/**
 * The form in which a problem is solved: in standard {@link Units}, and with a bound on the weights
 * that suits them. Methods run on that form, and their samples come back in the user's units.
 */
public final class WorkingProblem {
  /** The automatic bound is this many times the largest weight of a short unbounded fit. */
  private static final double HEADROOM = 2;

  private final Problem given;
  private final Units units;
  private final Problem problem;

  /**
   * {@code bounded} says whether the problem's largest weight is the user's, or is to be chosen.
   */
  public WorkingProblem(Problem given, boolean bounded) {
    this.given = given;
    units = new Units(given, bounded);
    Problem standard = units.standard();
    problem =
        bounded
            ? standard
            : new Problem(standard.solver(), standard.data(), given.directed(), bound(standard));
  }

  private static double bound(Problem standard) {
    Problem open =
        new Problem(
            Solver.euler(standard.dynamics()),
            standard.data(),
            standard.directed(),
            Double.MAX_VALUE);
    Unknowns unknowns = new Unknowns(open);
    double largest =
        unknowns
            .network(
                new BoundedFit(open, unknowns, new Residuals(new Design(open), unknowns), null)
                    .minimise(30)
                    .point())
            .largest();
    return largest > 0 ? HEADROOM * largest : 1;
  }

  /** The problem as the user posed it. */
  public Problem given() {
    return given;
  }

  /** The problem that the methods see. */
  public Problem problem() {
    return problem;
  }

  /** A network in the user's units, in those of {@link #problem}. */
  public Network inward(Network network) {
    return units.inward(network);
  }

  /** The drive that suits a network best, both in the user's units. */
  public double[] rates(Network network) {
    if (!problem.estimatesOffsets() || !(problem.dynamics() instanceof Terms)) {
      return problem.uncoupledOffsets();
    }
    return units.outward(new Design(problem).rates(inward(network)).mean(), network);
  }

  public void run(Method method, Chain chain, SampleSink sink) throws IOException {
    Network start = chain.warmStart();
    method.run(
        problem,
        chain.startingAt(start == null ? null : inward(start)),
        new OutwardSink(units, sink));
  }
}
