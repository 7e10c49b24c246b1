package dev.edgewise.infer.neural;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.HarrisWilson;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.model.Linear;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import dev.edgewise.targets.terms.Misfit;
import dev.edgewise.targets.terms.Unknowns;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class GradientTest {
  private static Problem problem(String model, Solver.Scheme scheme, int substeps) {
    if (model.equals("retail")) {
      return Problems.retail(4, 6, new Solver(new HarrisWilson(), scheme, substeps), 0);
    }
    Dynamics dynamics =
        model.equals("linear")
            ? new Linear()
            : new Kuramoto(model.equals("second") ? 0.7 : 0, 1.3, 2);
    return Problems.simulated(
        new Solver(dynamics, scheme, substeps),
        Problems.network(5, 3, true, 0),
        true,
        Problems.recipe(2, 4, 0.1, 0.01),
        0);
  }

  static Stream<Arguments> problems() {
    return Stream.of("first", "second", "linear", "retail")
        .flatMap(
            model ->
                Stream.of(
                    arguments(model, Solver.Scheme.EULER, 1),
                    arguments(model, Solver.Scheme.EULER, 3),
                    arguments(model, Solver.Scheme.RK4, 2)));
  }

  /** In double precision and with the plain force: nothing in common with the adjoint. */
  private static double misfit(Problem problem, Batch batch, double[] weights) {
    Stepper stepper =
        Stepper.on(
            problem.solver(),
            Network.of(
                problem.rows(), problem.columns(), (i, j) -> weights[i * problem.columns() + j]));
    double sum = 0;
    for (Batch.Window window : batch.windows()) {
      Series series = window.series();
      double[] state = series.states()[window.from()].clone();
      double[] velocity = new double[state.length];
      stepper.launch(series, window.from(), new double[problem.driveSize()], velocity);
      for (int t = window.from(); t < window.from() + window.length(); t++) {
        stepper.advance(state, velocity, series.drives()[t], series.step(t));
        for (int i = 0; i < state.length; i++) {
          sum += Math.pow(state[i] - series.states()[t + 1][i], 2);
        }
      }
    }
    return sum;
  }

  private static void assertMatchesDifferences(
      double[] gradient, double[] point, ToDoubleFunction<double[]> function, double tolerance) {
    double[] differences =
        IntStream.range(0, point.length)
            .mapToDouble(
                k -> {
                  double[] moved = point.clone();
                  moved[k] += 1e-5;
                  double above = function.applyAsDouble(moved);
                  moved[k] -= 2e-5;
                  return (above - function.applyAsDouble(moved)) / 2e-5;
                })
            .toArray();
    double size = Arrays.stream(differences).map(Math::abs).max().orElseThrow();
    assertThat(size).isPositive();
    assertThat(gradient).containsExactly(differences, within(tolerance * size));
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theAdjointOfARolloutMatchesFiniteDifferences(
      String model, Solver.Scheme scheme, int substeps) {
    Problem problem = problem(model, scheme, substeps);
    Batch batch = Batch.split(problem, 5, 5).get(0);
    RandomStream random = new RandomStream(1, "test");
    Network at =
        Network.of(problem.rows(), problem.columns(), (i, j) -> (float) random.uniform(0.2, 0.8));
    float[] gradient = new float[at.size()];
    double value =
        new Rollout(problem, 5)
            .misfit(
                batch,
                at.denseFloats(),
                Network.of(at.columns(), at.rows(), (i, j) -> at.get(j, i)).denseFloats(),
                new double[at.columns()],
                1,
                gradient);
    assertThat(value).isCloseTo(misfit(problem, batch, at.dense()), withinPercentage(0.01));
    assertMatchesDifferences(
        IntStream.range(0, gradient.length).mapToDouble(k -> gradient[k]).toArray(),
        at.dense(),
        weights -> misfit(problem, batch, weights),
        1e-3);
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theSamplersGradientMatchesFiniteDifferences(
      String model, Solver.Scheme scheme, int substeps) {
    Problem problem = problem(model, scheme, substeps);
    Unknowns unknowns = new Unknowns(problem);
    RandomStream random = new RandomStream(1, "test");
    double[] point =
        DoubleStream.generate(() -> random.uniform(0.2, 0.8)).limit(unknowns.size()).toArray();
    try (Misfit misfit = Misfit.of(problem, unknowns, "cpu")) {
      double[] gradient = new double[point.length];
      misfit.evaluate(point, gradient);
      assertMatchesDifferences(
          gradient, point, weights -> misfit.evaluate(weights, new double[weights.length]), 1e-6);
    }
  }
}
