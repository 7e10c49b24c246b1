package dev.edgewise.prepare.path;

import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.SparseFit;

/** From a linearised recording to the next hypothesis: its edges, its coupling and its rates. */
final class NetworkStep {

  /** What a cosine must gain over a sine, in deviance. */
  private static final double SCEPTICISM = 20;

  private final Problem problem;
  private final PathOptions options;

  private Design design;
  private SparseFit fit;

  /** With {@code fresh}, a coupling that may be learnt is also tried as a cosine. */
  NetworkStep(
      Problem problem,
      PathOptions options,
      Hypothesis hypothesis,
      Transitions transitions,
      boolean fresh) {
    this.problem = problem;
    this.options = options;

    design = design(problem, hypothesis.model(), transitions);
    fit = SparseFit.search(design, hypothesis.network());
    FourierCoupling coupling =
        options.coupling() == PathOptions.Coupling.SINE
            ? null
            : FourierCoupling.of(hypothesis.model());

    if (coupling != null && fresh) {
      Design turned = design(problem, coupling.shaped(0, 1), design.transitions());
      SparseFit other = SparseFit.search(turned, hypothesis.network());
      if (other.standsOut() && other.deviance() < fit.deviance() - SCEPTICISM) {
        design = turned;
        fit = other;
        coupling = coupling.shaped(0, 1);
      }
    }
    if (coupling != null) {
      boolean sineAllowed = options.coupling() == PathOptions.Coupling.AUTO;
      Terms best =
          fit.standsOut()
              ? new CouplingFit(design, coupling, fit.network()).best(sineAllowed)
              : sineAllowed ? coupling.base() : coupling;
      if (!best.equals(design.problem().dynamics())) {
        design = design(problem, best, design.transitions());
        fit = SparseFit.prune(design, fit.network());
      }
    }
  }

  /** The regression of a directed network on some transitions. */
  static Design design(Problem problem, Terms model, Transitions transitions) {
    Problem.Linearised linearised = new Problem.Linearised(transitions, null);
    return new Design(
        new Problem(Solver.euler(model), problem.data(), true, problem.maxWeight(), linearised));
  }

  SparseFit fit() {
    return fit;
  }

  /** The price of the next hypothesis's parameters, in deviance. */
  double price() {
    FourierCoupling learnt = FourierCoupling.of(design.problem().dynamics());
    return BaselineChoice.price(design, options)
        + SparseFit.threshold(problem.columns()) * fit.network().size()
        + (learnt == null
            ? 0
            : learnt.shape().size() * Math.log((double) design.length() * problem.rows()));
  }

  /** The parameters that each node's fit has used up. */
  double[] fitted() {
    int[] starts = fit.network().rowStart();
    return Dense.vector(
        problem.rows(),
        i -> starts[i + 1] - starts[i] + design.observations(i) - design.freedom(i));
  }

  Hypothesis next(Hypothesis last) {
    return new Hypothesis(
        last.solver().with(design.problem().dynamics()),
        last.longest(),
        fit.network(),
        design.transitions().baseline(),
        design.rates(fit.network()),
        last.noise(),
        last.paths());
  }
}
