package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Events;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.steps.Baselines;
import dev.edgewise.targets.steps.EventTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The futures of a model of events in steps. An epidemic's are 1 where a node is infected, and else
 * 0.
 */
final class EventSimulation implements Simulation {
  private static final int LEAD = 500;

  private final Forecaster setting;
  private final Events model;
  private final Network coefficients;
  private final double[] baselines;

  /** By cycle, its effect on each node. */
  private final Map<TimeCourse, double[]> cycles = new LinkedHashMap<>();

  private final List<DoubleUnaryOperator> sources;
  private final List<Map<String, Double>> numbers = new ArrayList<>();

  private EventSimulation(
      Forecaster setting,
      Network network,
      List<Parameter> drawn,
      Map<String, Double> shared,
      List<DoubleUnaryOperator> sources) {
    this.sources = sources;
    this.setting = setting;
    Problem problem = setting.prepared.problem();
    model = problem.family().steps();
    int nodes = network.rows();
    double[] rates = Baselines.rates(problem, drawn);
    Map<String, TimeCourse> courses = problem.surroundings().courses();
    courses.forEach((name, cycle) -> cycles.put(cycle, Parameter.byNode(drawn, name, nodes)));
    coefficients = network.times((i, j) -> model.link(network.get(i, j)) / network.get(i, j));
    baselines = Arrays.stream(rates, 0, nodes).map(model::link).toArray();
    for (int i = 0; i < nodes; i++) {
      Map<String, Double> own = new HashMap<>(shared);
      for (int k = 0; k < model.rateNames().size(); k++) {
        own.put(model.rateNames().get(k), rates[k * nodes + i]);
      }
      numbers.add(own);
    }
  }

  static Simulation.Maker maker(Forecaster setting) {
    Problem problem = setting.prepared.problem();
    Problem own = problem.withData(problem.data().withSeries(setting.fitted));
    Map<String, Double> shared = problem.family().steps().settingsOf(own.data());
    List<DoubleUnaryOperator> sources =
        Indices.list(problem.rows(), j -> EventTable.source(problem, j));
    return (sample, random) -> {
      List<Parameter> drawn =
          sample.parameters().isEmpty()
              ? Baselines.parameters(own, sample.network())
              : sample.parameters();
      return new EventSimulation(setting, sample.network(), drawn, shared, sources);
    };
  }

  @Override
  public double[][] future(Scenario scenario, int steps, long seed) {
    Series last = setting.origin().last();
    double[] state = last.states()[last.length() - 1].clone();
    scenario.pushes().forEach((node, amount) -> state[node] += amount);
    double[] traces =
        Dense.vector(state.length, j -> sources.get(j).applyAsDouble(setting.means[j]));
    Arrays.setAll(state, j -> scenario.fixed(j, 0, state[j]));
    IntStream.range(Math.max(0, last.length() - LEAD), model.decay() > 0 ? last.length() - 1 : 0)
        .forEach(t -> fade(traces, last.states()[t]));
    Network network = scenario.cut(coefficients);
    double[][] future = new double[steps][state.length];
    boolean blown = false;
    for (int step = 1; step <= steps; step++) {
      fade(traces, state);
      double time = last.times()[last.length() - 1] + step * setting.step;
      double[] levels = baselines.clone();
      cycles.forEach(
          (cycle, effects) -> SeriesKernels.create().add(levels, cycle.at(time, 0), effects));
      for (int i = 0; i < state.length && !blown; i++) {
        if (setting.inputs().get(i)) {
          state[i] = scenario.fixed(i, step, state[i]);
          future[step - 1][i] = state[i];
          continue;
        }
        double predictor =
            Math.max(model.scatter().leastBaseline(), levels[i] + network.rowTimes(i, traces));
        double most = Forecaster.BLOWN * Math.max(1, setting.reach(i, scenario));
        blown = !(model.scatter().mean(predictor) < most);
        // Each node has its own stream at each step, so that a scenario leaves the others' luck
        // alone.
        RandomStream luck = new RandomStream(seed, "event", (long) step * state.length + i);
        state[i] =
            blown || !Double.isNaN(scenario.fixed(i, step))
                ? scenario.fixed(i, step)
                : model.drawNext(state[i], predictor, numbers.get(i), luck);
        future[step - 1][i] = Math.max(setting.off, model.source(state[i]));
      }
      if (blown) {
        Arrays.fill(future[step - 1], Double.NaN);
      }
    }
    return future;
  }

  private void fade(double[] traces, double[] state) {
    double decay = model.decay();
    Arrays.setAll(
        traces, j -> decay * traces[j] + (1 - decay) * sources.get(j).applyAsDouble(state[j]));
  }
}
