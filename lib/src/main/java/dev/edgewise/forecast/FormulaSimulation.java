package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import dev.edgewise.targets.formula.FormulaRegression;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The futures of equations in which one row does not give the next: they have several states, or
 * depend on the time. The fit's filter says where the states are at the start, and the noise is
 * normal. A future has the state that each node's first column records.
 */
final class FormulaSimulation implements Simulation {

  private final Forecaster setting;
  private final Solver solver;
  private final Formula.Values values;
  private final Network network;
  private final int nodes;

  /** By node: the deviation of its first state's noise in a step. */
  private final double[] noise;

  private final FormulaRegression start;

  /** The model has the draw's constants. */
  FormulaSimulation(Forecaster setting, Formula drawn, Sample draw) {
    this.setting = setting;
    network = draw.network();
    nodes = network.rows();
    noise = Parameter.byNode(draw.parameters(), Parameter.NOISE, nodes);
    Formula.Values fitted = Objects.requireNonNull(drawn.values());
    values = fitted.with(Dense.matrix(nodes, nodes, network::get), fitted.constants());
    solver = setting.prepared.solver().with(new Formula(drawn.equations(), drawn.step(), values));
    start = filtered(setting.origin().last());
  }

  private FormulaRegression filtered(Series past) {
    Problem problem = setting.prepared.problem();
    Series lead = past.slice(Math.max(0, past.length() - StepSimulation.LEAD), past.length());
    Dataset data = problem.data().withSeries(List.of(lead));
    return FormulaRegression.of(
        new Problem(solver, data, problem.directed(), problem.maxWeight())
            .withInputs(problem.inputs()));
  }

  @Override
  public double[][] futureAfter(Series past, int steps, long seed) {
    return future(filtered(past), past, Scenario.NONE, steps, seed);
  }

  @Override
  public double[][] future(Scenario scenario, int steps, long seed) {
    return future(start, setting.origin().last(), scenario, steps, seed);
  }

  private double[][] future(
      FormulaRegression filter, Series past, Scenario scenario, int steps, long seed) {
    RandomStream random = new RandomStream(seed, "future");
    Family family = Family.of(solver.dynamics());
    int states = values.scales().length * nodes;
    double now = past.epoch().origin() + past.times()[past.length() - 1];
    double[] state = new double[family.stateSize(nodes)];
    for (int k = 0; k < state.length; k++) {
      state[k] =
          k < states ? filter.lastState(k % nodes, k / nodes, noise[k % nodes], random) : now;
    }
    int[] shown = IntStream.range(0, nodes).map(i -> filter.shownState(i) * nodes + i).toArray();
    scenario.pushes().forEach((node, amount) -> state[shown[node]] += amount);
    fix(state, shown, scenario, 0);
    Stepper stepper = Stepper.on(solver, scenario.cut(network));
    // In continuous time, half of a step's noise comes before the step has carried it on.
    double early = solver.singleEulerStep() ? 0 : 0.5;
    double[][] future = Dense.matrix(steps, nodes, (step, i) -> Double.NaN);
    for (int step = 1; step <= steps; step++) {
      shake(state, early, random);
      stepper.advance(state, new double[state.length], new double[0], setting.step);
      shake(state, 1 - early, random);
      double[] row =
          Dense.vector(nodes, i -> state[shown[i]] + error(shown[i], values.sensor(), random));
      fix(state, shown, scenario, step);
      fix(row, IntStream.range(0, nodes).toArray(), scenario, step);
      if (IntStream.range(0, nodes).anyMatch(i -> setting.blown(i, row[i], scenario))) {
        break;
      }
      future[step - 1] = row;
    }
    return future;
  }

  /** Noise for one entry of the state, whose variance is some share of a step's. */
  private double error(int entry, double share, RandomStream random) {
    return noise[entry % nodes]
        * Math.sqrt(share * values.scales()[entry / nodes])
        * random.gaussian();
  }

  private void shake(double[] state, double share, RandomStream random) {
    IntStream.range(0, values.scales().length * nodes)
        .forEach(k -> state[k] += error(k, share, random));
  }

  private static void fix(double[] state, int[] places, Scenario scenario, int step) {
    for (int i = 0; i < places.length; i++) {
      state[places[i]] = scenario.fixed(i, step, state[places[i]]);
    }
  }
}
