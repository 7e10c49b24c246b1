package dev.edgewise.jobs.analysis.export;

import dev.edgewise.assess.posterior.Ranking;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.model.Family;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import dev.edgewise.targets.steps.Baselines;
import dev.edgewise.targets.steps.EventTable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Observed series beside those that an estimate predicts from their first observations. */
final class PredictedCurves {
  private static final int NODES = 4;
  private static final int LONGEST = 400;

  /** Short series are set end to end until there are this many steps. */
  private static final int SHORTEST = 40;

  /**
   * One node's curves, each as its change since the start of its series; NaN separates series.
   *
   * @param observed beyond {@code window} steps, what the true network gives
   */
  public record Curves(String node, int window, double[] observed, double[] predicted)
      implements Serializable {}

  private PredictedCurves() {}

  static List<Curves> of(Fit fit) {
    Problem problem = fit.prepared().observed();
    if (problem.likelihood() instanceof Scatter) {
      return ofEvents(new EventTable(fit.prepared().problem()), fit.mean());
    }
    if (problem.family().obstacle(Family.Use.STEPS) != null
        || problem.data().layers() > 1
        || (LineVerdicts.judges(fit) && fit.statistics().containsKey(LineStatistics.MEASURED))) {
      // These curves need equations, the first state of every node, and one network throughout.
      return List.of();
    }
    Solver solver = fit.prepared().solver();
    Network truth = fit.truth();
    double[] offsets = fit.offsets();
    Network predictor = fit.predictor();
    // The paper follows a grid beyond its window, where only the true network can say what happens.
    boolean beyond =
        truth != null
            && truth.rows() == problem.rows()
            && problem.data().series().size() == 1
            && problem.data().network(Dataset.Role.REFERENCE) != null;
    List<double[]> observed = new ArrayList<>();
    List<double[]> predicted = new ArrayList<>();
    int window = 0;
    for (Series series : fit.prepared().path()) {
      int steps = Math.min(LONGEST, series.length() - 1 - solver.history());
      if (steps > 0 && observed.size() < SHORTEST) {
        double[][] states = series.states();
        List<double[]> real = new ArrayList<>();
        for (int t = solver.history(); t <= solver.history() + steps; t++) {
          real.add(Dense.difference(states[t], states[solver.history()]));
        }
        if (truth != null && beyond) {
          real.addAll(
              rollout(solver, truth, series, 3 * steps, offsets).subList(steps + 1, 3 * steps + 1));
        }
        observed.addAll(real);
        predicted.addAll(rollout(solver, predictor, series, real.size() - 1, offsets));
        window = beyond ? steps : observed.size();
        double[] gap = Dense.vector(problem.rows(), node -> Double.NaN);
        observed.add(gap);
        predicted.add(gap);
      }
    }
    double[][] seen = observed.toArray(double[][]::new);
    double[][] expected = predicted.toArray(double[][]::new);
    IntToDoubleFunction moved =
        node ->
            Arrays.stream(Dense.column(seen, node)).filter(Double::isFinite).map(Math::abs).sum();
    List<Curves> curves = new ArrayList<>();
    for (int node : largest(Dense.vector(problem.rows(), moved))) {
      String name = problem.data().targets().get(node).name();
      curves.add(new Curves(name, window, Dense.column(seen, node), Dense.column(expected, node)));
    }
    return curves;
  }

  /** The nodes to show. */
  private static int[] largest(double[] sizes) {
    int[] order = Ranking.descending(IntStream.range(0, sizes.length), node -> sizes[node]);
    return Arrays.copyOf(order, Math.min(NODES, order.length));
  }

  /**
   * The running sum of the events of the nodes with the strongest inputs, and of those that were
   * expected a step before.
   */
  private static List<Curves> ofEvents(EventTable table, Network network) {
    double[] inputs = network.times((i, j) -> Math.signum(network.get(i, j))).degrees();
    List<Curves> curves = new ArrayList<>();
    for (var row : Baselines.rows(table, network, largest(inputs))) {
      IntStream all = IntStream.range(0, row.outcomes.length);
      int[] steps = all.filter(t -> !Double.isNaN(row.outcomes[t])).limit(LONGEST).toArray();
      double[] observed = Dense.vector(steps.length, n -> row.outcomes[steps[n]]);
      double[] expected =
          Dense.vector(steps.length, n -> table.model.scatter().mean(row.predictors[steps[n]]));
      Arrays.parallelPrefix(observed, Double::sum);
      Arrays.parallelPrefix(expected, Double::sum);
      String name = table.problem.data().targets().get(row.target).name();
      curves.add(new Curves(name, steps.length, observed, expected));
    }
    return curves;
  }

  private static List<double[]> rollout(
      Solver solver, Network network, Series series, int steps, double[] offsets) {
    Stepper stepper = Stepper.on(solver, network);
    double[] start = series.states()[solver.history()];
    double[] state = start.clone();
    double[] velocity = new double[state.length];
    stepper.launch(series, solver.history(), offsets, velocity);
    List<double[]> changes = new ArrayList<>(List.of(Dense.difference(state, start)));
    for (int step = 0; step < steps; step++) {
      int t = Math.min(solver.history() + step, series.length() - 2);
      stepper.advance(state, velocity, series.drive(t, offsets), series.step(t));
      changes.add(Dense.difference(state, start));
    }
    return changes;
  }
}
