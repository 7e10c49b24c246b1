package dev.edgewise.forecast;

import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.model.Family;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.auto.FeatureTable;
import java.util.List;

/**
 * How one {@link Family} is forecast. This is the way of a model with normal errors that has only a
 * force.
 */
class ForecastFamily {
  /** A phase is pushed by this many radians. */
  private static final double PHASE_PUSH = 0.5;

  /** One future of events says little of an effect, so each answer has the mean of so many. */
  private static final int EVENT_REPEATS = 40;

  static ForecastFamily of(Problem problem) {
    return Family.match(
        problem.dynamics(),
        terms -> new OfTerms(),
        groups -> new OfGroups(),
        events -> events.scatter() == Scatter.POISSON ? new OfCounts() : new OfTwoStates(),
        hawkes -> new OfExactTimes(),
        formula -> new OfFormula(),
        other -> other.unknowns().isEmpty() ? new ForecastFamily() : new OfFormula());
  }

  /** A series with a row for each step of a forecast. */
  Series inSteps(Problem problem, Series series) {
    return series;
  }

  /** From the end of the series {@code last}, as it was recorded. */
  Simulation.Maker simulations(Forecaster setting, Series last) {
    Dynamics model = setting.prepared.solver().dynamics();
    return EquationSteps.withoutRates(
        setting, draw -> model, setting.prepared.problem().estimatesOffsets());
  }

  /** Whether the run has effects within a step, which a simulation leaves to the noise. */
  boolean sameTime(Problem problem) {
    return false;
  }

  /** The futures that an effect is the mean of. */
  int repeats() {
    return 1;
  }

  /** A push of the usual size. */
  double push(Forecaster setting, int node) {
    return setting.periodic ? PHASE_PUSH : setting.deviations[node];
  }

  /**
   * Where a node is usually held: an abundance at zero, a phase where it is, and any other one
   * deviation above its mean.
   */
  double hold(Forecaster setting, int node) {
    if (setting.prepared.logarithmic()) {
      return 0;
    }
    return setting.periodic
        ? setting.origin().reading(node)
        : Math.min(
            setting.posed.family().highest(), setting.means[node] + setting.deviations[node]);
  }

  private static final class OfTerms extends ForecastFamily {
    @Override
    Simulation.Maker simulations(Forecaster setting, Series last) {
      return EquationSteps.maker(setting);
    }
  }

  /** Each draw has its own constants, where it was stored with them. */
  private static final class OfFormula extends ForecastFamily {
    private static Dynamics drawn(Problem problem, Sample draw) {
      List<Equations.Unknown> unknowns = problem.family().unknowns();
      double[][] constants = new double[unknowns.size()][];
      for (int k = 0; k < constants.length; k++) {
        Equations.Unknown unknown = unknowns.get(k);
        if (draw.parameters().stream().noneMatch(each -> each.name().equals(unknown.stored()))) {
          return problem.dynamics();
        }
        double[] own = Parameter.byNode(draw.parameters(), unknown.stored(), problem.rows());
        constants[k] = unknown.shared() ? Dense.vector(own.length, i -> own[0]) : own;
      }
      return problem.family().withConstants(constants);
    }

    @Override
    Simulation.Maker simulations(Forecaster setting, Series last) {
      Problem problem = setting.prepared.problem();
      return problem.family().obstacle(Family.Use.STEPS) == null
          ? EquationSteps.withoutRates(setting, draw -> drawn(problem, draw), false)
          : (draw, random) ->
              new FormulaSimulation(setting, Family.of(drawn(problem, draw)).formula(), draw);
    }
  }

  private static final class OfGroups extends ForecastFamily {
    @Override
    Simulation.Maker simulations(Forecaster setting, Series last) {
      return FeatureSteps.maker(setting);
    }

    @Override
    boolean sameTime(Problem problem) {
      return FeatureTable.of(problem).sameTime();
    }
  }

  /** A count gets one more event, or is held at none. */
  private static class OfCounts extends ForecastFamily {
    @Override
    Simulation.Maker simulations(Forecaster setting, Series last) {
      return EventSimulation.maker(setting);
    }

    @Override
    int repeats() {
      return EVENT_REPEATS;
    }

    @Override
    double push(Forecaster setting, int node) {
      return 1;
    }

    @Override
    double hold(Forecaster setting, int node) {
      return 0;
    }
  }

  /** A node gets the other state, or is held on. */
  private static final class OfTwoStates extends OfCounts {
    @Override
    double push(Forecaster setting, int node) {
      double state = setting.origin().reading(node);
      return (state == 1 ? setting.off : 1) - state;
    }

    @Override
    double hold(Forecaster setting, int node) {
      return 1;
    }
  }

  private static final class OfExactTimes extends OfCounts {
    @Override
    Series inSteps(Problem problem, Series series) {
      return HawkesFutures.counted(problem, series);
    }

    @Override
    Simulation.Maker simulations(Forecaster setting, Series last) {
      return (draw, random) -> new HawkesFutures(setting, last, draw);
    }
  }
}
