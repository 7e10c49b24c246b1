package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Sample;
import dev.edgewise.model.Events;
import dev.edgewise.model.Family;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.prepare.path.PreparedProblem;
import dev.edgewise.targets.auto.FeatureTable;
import java.util.List;
import java.util.function.BiFunction;

/**
 * How one {@link Family} is forecast. This is the way of a model with normal errors that has only a
 * force.
 */
class ForecastFamily {
  /** A phase is pushed by this many radians. */
  private static final double PHASE_PUSH = 0.5;

  /** One future of events says little of an effect, so each answer has the mean of so many. */
  private static final int EVENT_REPEATS = 40;

  final PreparedProblem prepared;

  private ForecastFamily(PreparedProblem prepared) {
    this.prepared = prepared;
  }

  static ForecastFamily of(PreparedProblem prepared) {
    return Family.match(
        prepared.problem().dynamics(),
        terms -> new ForecastFamily(prepared),
        groups -> new OfGroups(prepared),
        events -> new OfSteps(prepared, events),
        hawkes -> new OfExactTimes(prepared),
        formula -> new OfFormula(prepared),
        other ->
            other.unknowns().isEmpty() ? new ForecastFamily(prepared) : new OfFormula(prepared));
  }

  /** A series with a row for each step of a forecast. */
  Series inSteps(Series series) {
    return series;
  }

  /**
   * What makes each draw's simulation, from the end of the series {@code last}, as it was recorded.
   */
  BiFunction<Sample, RandomStream, Simulation> simulations(Forecaster setting, Series last) {
    BiFunction<Sample, RandomStream, StepModel> models = models(setting);
    return (sample, random) -> new StepSimulation(setting, models.apply(sample, random), random);
  }

  BiFunction<Sample, RandomStream, StepModel> models(Forecaster setting) {
    return EquationSteps.maker(prepared, setting.origin(), setting.likeTransition, setting.foreign);
  }

  /** Whether the run has effects within a step, which a simulation leaves to the noise. */
  boolean sameTime() {
    return false;
  }

  /** The futures that an effect is the mean of. */
  int repeats() {
    return 1;
  }

  /** A push of the usual size. */
  double push(Forecaster setting, int node) {
    return prepared.posed().dynamics().periodic() ? PHASE_PUSH : setting.deviations[node];
  }

  /**
   * Where a node is usually held: an abundance at zero, a phase where it is, and any other one
   * deviation above its mean.
   */
  double hold(Forecaster setting, int node) {
    if (prepared.logarithmic()) {
      return 0;
    }
    return prepared.posed().dynamics().periodic()
        ? setting.origin().reading(node)
        : Math.min(
            prepared.posed().family().highest(), setting.means[node] + setting.deviations[node]);
  }

  /** Each draw has its own constants, where it was stored with them. */
  private static final class OfFormula extends ForecastFamily {
    OfFormula(PreparedProblem prepared) {
      super(prepared);
    }

    private Dynamics drawn(Sample draw) {
      Family family = prepared.problem().family();
      List<Equations.Unknown> unknowns = family.unknowns();
      double[][] constants = new double[unknowns.size()][];
      for (int k = 0; k < constants.length; k++) {
        Equations.Unknown unknown = unknowns.get(k);
        if (draw.parameters().stream().noneMatch(each -> each.name().equals(unknown.stored()))) {
          return prepared.problem().dynamics();
        }
        double[] own =
            Parameter.byNode(draw.parameters(), unknown.stored(), prepared.problem().rows());
        constants[k] = unknown.shared() ? Dense.vector(own.length, i -> own[0]) : own;
      }
      return family.withConstants(constants);
    }

    @Override
    BiFunction<Sample, RandomStream, Simulation> simulations(Forecaster setting, Series last) {
      return prepared.problem().family().obstacle(Family.Use.STEPS) == null
          ? super.simulations(setting, last)
          : (draw, random) ->
              new FormulaSimulation(setting, Family.of(drawn(draw)).formula(), draw);
    }

    @Override
    BiFunction<Sample, RandomStream, StepModel> models(Forecaster setting) {
      return (draw, random) ->
          EquationSteps.of(prepared, drawn(draw), draw.network(), setting.origin());
    }
  }

  private static final class OfGroups extends ForecastFamily {
    OfGroups(PreparedProblem prepared) {
      super(prepared);
    }

    @Override
    BiFunction<Sample, RandomStream, StepModel> models(Forecaster setting) {
      return FeatureSteps.maker(prepared, setting.origin());
    }

    @Override
    boolean sameTime() {
      return FeatureTable.of(prepared.problem()).sameTime();
    }
  }

  /**
   * A count gets one more event, or is held at none. Of two states it gets the other, or is held
   * on.
   */
  private static final class OfSteps extends ForecastFamily {
    private final Events model;

    OfSteps(PreparedProblem prepared, Events model) {
      super(prepared);
      this.model = model;
    }

    @Override
    BiFunction<Sample, RandomStream, Simulation> simulations(Forecaster setting, Series last) {
      return EventSimulation.maker(setting, model);
    }

    @Override
    int repeats() {
      return EVENT_REPEATS;
    }

    @Override
    double push(Forecaster setting, int node) {
      double state = setting.origin().reading(node);
      return model.scatter() == Scatter.POISSON
          ? 1
          : (state == 1 ? Math.min(0, setting.least) : 1) - state;
    }

    @Override
    double hold(Forecaster setting, int node) {
      return model.scatter() == Scatter.POISSON ? 0 : 1;
    }
  }

  private static final class OfExactTimes extends ForecastFamily {
    OfExactTimes(PreparedProblem prepared) {
      super(prepared);
    }

    @Override
    Series inSteps(Series series) {
      return HawkesFutures.counted(prepared.problem(), series);
    }

    @Override
    BiFunction<Sample, RandomStream, Simulation> simulations(Forecaster setting, Series last) {
      return HawkesFutures.maker(setting, last);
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
}
