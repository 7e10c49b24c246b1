package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** What is asked of each simulated future: some numbers, which are NaN where it has blown up. */
public interface Question {
  /** How many numbers an answer has. */
  int size();

  /** The futures that are worth simulating. */
  int futures();

  double[] answer(Simulation simulation, long seed);

  /**
   * The answer has each node at each step in turn; under a scenario, its effects follow in the same
   * order.
   */
  record Forecast(Scenario scenario, int steps, int nodes) implements Question {
    private static final int MOST_FUTURES = 2000;
    private static final int FEWEST_FUTURES = 100;
    private static final double MOST_NUMBERS = 2e7;

    @Override
    public int size() {
      return steps * nodes * (scenario.plain() ? 1 : 2);
    }

    @Override
    public int futures() {
      return (int) Math.max(FEWEST_FUTURES, Math.min(MOST_FUTURES, MOST_NUMBERS / size()));
    }

    @Override
    public double[] answer(Simulation simulation, long seed) {

      double[][] future = simulation.future(scenario, steps, seed);
      double[][] plain = scenario.plain() ? future : simulation.future(Scenario.NONE, steps, seed);
      return Dense.vector(
          size(),
          n ->
              future[n / nodes % steps][n % nodes]
                  - (n < steps * nodes ? 0 : plain[n / nodes % steps][n % nodes]));
    }
  }

  /**
   * The answer has, for each node, the sum over the others of the mean size of its effect on them,
   * in their own deviations.
   */
  record Influence(Forecaster setting, List<Scenario> scenarios, int steps) implements Question {
    private static final int FUTURES = 200;

    /** Of a usual hold of each node, or a usual push. */
    public static Influence of(Forecaster setting, boolean held, int steps) {
      IntFunction<Scenario> usual = held ? setting::usualHold : setting::usualPush;
      return new Influence(setting, Indices.list(setting.nodes().size(), usual), steps);
    }

    @Override
    public int size() {
      return scenarios.size();
    }

    @Override
    public int futures() {
      return FUTURES;
    }

    @Override
    public double[] answer(Simulation simulation, long seed) {
      double[] plain = mean(simulation, Scenario.NONE, seed);
      return Dense.vector(
          size(), node -> effect(node, mean(simulation, scenarios.get(node), seed), plain));
    }

    private double[] mean(Simulation simulation, Scenario scenario, long seed) {
      int repeats = setting.family.repeats();
      double[] sums = new double[steps * size()];
      for (int repeat = 0; repeat < repeats; repeat++) {
        double[][] future =
            simulation.future(scenario, steps, RandomStream.derive(seed, "repeat", repeat));
        Arrays.setAll(sums, n -> sums[n] + future[n / size()][n % size()] / repeats);
      }
      return sums;
    }

    private double effect(int node, double[] moved, double[] plain) {
      IntToDoubleFunction change = n -> Math.abs(moved[n] - plain[n]) / setting.scale(n % size());
      return Dense.sum(plain.length, n -> n % size() == node ? 0 : change.applyAsDouble(n)) / steps;
    }
  }
}
