package dev.edgewise.prepare.path;

import dev.edgewise.InputException;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Events;
import dev.edgewise.model.Family;
import dev.edgewise.model.Hawkes;
import dev.edgewise.prepare.units.Units;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.formula.ForceRegression;
import dev.edgewise.targets.formula.FormulaFit;
import dev.edgewise.targets.hawkes.HawkesTable;
import dev.edgewise.targets.hawkes.ResponseSearch;
import dev.edgewise.targets.steps.Baselines;
import dev.edgewise.targets.steps.DecayChoice;
import dev.edgewise.targets.terms.Design;
import java.util.ArrayList;
import java.util.List;

/** How one {@link Family} is prepared. This is the way of a model that has only a force. */
class Preparer {
  static Preparer of(Problem posed) {
    return Family.match(
        posed.dynamics(),
        terms -> new OfTerms(),
        groups -> new OfGroups(),
        events -> new OfSteps(),
        hawkes -> new OfExactTimes(),
        formula -> new OfFormula(),
        other -> other.unknowns().isEmpty() ? new Preparer() : new OfDeclaredUnknowns());
  }

  /** Refuses a problem that it could not prepare. */
  void require(Problem posed) {}

  /** What it makes of the user's options. */
  PathOptions options(PathOptions wanted) {
    return wanted;
  }

  Preparation prepare(Standardised start) {
    return start.options().reconstruct()
        ? Preparation.reconstructed(start)
        : Preparation.asGiven(start);
  }

  /** The drive that suits a network best, both in the user's units. */
  double[] rates(Problem equations, Units units, Network network) {
    return equations.uncoupledOffsets();
  }

  /**
   * Whether the mean of a chain's own rates is in the user's units. Otherwise they are fitted to
   * the estimate.
   */
  boolean keepsRates(Units units) {
    return !units.movesRates();
  }

  private static class OfTerms extends Preparer {
    @Override
    double[] rates(Problem equations, Units units, Network network) {
      return equations.estimatesOffsets()
          ? units.outward(new Design(equations).rates(units.inward(network)).mean(), network)
          : super.rates(equations, units, network);
    }
  }

  /** A linear model stands in for the unknown one. */
  private static final class OfGroups extends OfTerms {

    @Override
    PathOptions options(PathOptions wanted) {
      return wanted.forStandIn();
    }
  }

  /** The decay of the sources' traces is learnt, if it is open. */
  private static final class OfSteps extends Preparer {

    @Override
    Preparation prepare(Standardised start) {
      Preparation plain = Preparation.asGiven(start);
      Events model = start.posed().family().steps();
      if (!Double.isNaN(model.decay())) {
        return plain;
      }
      double decay = DecayChoice.of(start.problem(), model);
      List<String> said = new ArrayList<>(plain.assumptions());
      said.add(Assumptions.ofDecay(decay));
      return new Preparation(
          Solver.euler(model.decaying(decay)), plain.maxWeight(), null, List.copyOf(said));
    }

    @Override
    double[] rates(Problem equations, Units units, Network network) {
      return Baselines.rates(equations, Baselines.parameters(equations, network));
    }

    @Override
    boolean keepsRates(Units units) {
      return false;
    }
  }

  private static final class OfFormula extends Preparer {
    @Override
    void require(Problem posed) {
      FormulaFit.require(posed);
    }

    @Override
    Preparation prepare(Standardised start) {
      FormulaFit fit = new FormulaFit(start.problem());
      boolean learnt =
          start.options().bound() == PathOptions.Bound.FROM_DATA && fit.largestWeight() > 0;
      double bound =
          learnt ? Preparation.HEADROOM * fit.largestWeight() : start.problem().maxWeight();
      return new Preparation(fit.solver(), bound, null, fit.assumptions());
    }
  }

  /** A plug-in's unknowns are set to their best fit. */
  private static final class OfDeclaredUnknowns extends Preparer {
    @Override
    Preparation prepare(Standardised start) {
      Problem problem = start.problem();
      if (!ForceRegression.applies(problem, "cpu")) {
        throw new InputException(
            "A plug-in's unknowns need single Euler steps, in which each node feels only its own"
                + " weights, and at most 100 million pairs times rows");
      }
      return new Preparation(
          Solver.euler(ForceRegression.of(problem).model()), problem.maxWeight(), null, List.of());
    }
  }

  private static final class OfExactTimes extends Preparer {
    @Override
    Preparation prepare(Standardised start) {
      Hawkes learnt = ResponseSearch.of(start.problem());
      return new Preparation(
          Solver.euler(learnt), start.problem().maxWeight(), null, Assumptions.ofResponses(learnt));
    }

    @Override
    double[] rates(Problem equations, Units units, Network network) {
      return HawkesTable.of(equations).backgrounds(network);
    }

    @Override
    boolean keepsRates(Units units) {
      return false;
    }
  }
}
