package dev.edgewise.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.HarrisWilson;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.baseline.BoundedLeastSquares;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.model.Linear;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SolverTest {
  private static double[] advanced(
      Solver solver, Network network, double[] start, double[] drive, double dt, int steps) {
    Stepper stepper = Stepper.on(solver, network);
    double[] state = start.clone();
    double[] velocity = new double[state.length];
    for (int t = 0; t < steps; t++) {
      stepper.advance(state, velocity, drive, dt);
    }
    return state;
  }

  @ParameterizedTest
  @CsvSource({"0,EULER", "0,RK4", "0.5,EULER", "0.5,RK4"})
  void twoOscillatorsLockAtThePredictedAngle(double alpha, Solver.Scheme scheme) {
    double[] end =
        advanced(
            new Solver(new Kuramoto(alpha, 1.5, 2), scheme, 1),
            Network.of(2, 2, (i, j) -> i == j ? 0 : 0.4),
            new double[2],
            new double[] {1, 2},
            0.01,
            5000);
    assertThat(end[1] - end[0]).isCloseTo(Math.asin(1 / (2 * 2 * 0.4)), within(1e-9));
  }

  @Test
  void aOneWayEdgeMovesItsTargetTowardsItsSource() {
    double[] end =
        advanced(
            Solver.euler(new Kuramoto()),
            Network.of(2, 2, (i, j) -> i == 1 && j == 0 ? 1 : 0),
            new double[] {1, 0},
            new double[2],
            0.01,
            3000);
    assertThat(end).containsExactly(new double[] {1, 1}, within(1e-9));
  }

  @Test
  void aSecondOrderStepUpdatesTheVelocityFirst() {
    double first = 0.1 * 3 / 2;
    double second = first + 0.1 * (3 - 0.5 * first) / 2;
    double[] end =
        advanced(
            Solver.euler(new Kuramoto(2, 0.5, 1)),
            Network.of(2, 2, (i, j) -> 0),
            new double[2],
            new double[] {3, 0},
            0.1,
            2);
    assertThat(end[0]).isCloseTo(0.1 * (first + second), within(1e-15));
  }

  @ParameterizedTest
  @CsvSource({"EULER,2", "RK4,16"})
  void halvingTheSubstepShrinksTheErrorByTheOrderOfTheScheme(Solver.Scheme scheme, double factor) {
    IntToDoubleFunction error =
        substeps ->
            advanced(
                    new Solver(new Linear(), scheme, substeps),
                    Network.of(1, 1, (i, j) -> -1),
                    new double[] {1},
                    new double[1],
                    1,
                    1)[0]
                - Math.exp(-1);
    assertThat(error.applyAsDouble(16) / error.applyAsDouble(32))
        .isCloseTo(factor, withinPercentage(4));
  }

  @Test
  void kuramotoNoiseHasDeviationSigmaPerStep() {
    double[][] drives = new double[20_001][1];
    double[][] states =
        new Simulator(Solver.euler(new Kuramoto()), Network.of(1, 1, (i, j) -> 0), 0.01, 0.3)
            .run("", new double[1], new double[1], drives, new RandomStream(0, "test"))
            .states();
    double variance =
        IntStream.range(1, states.length)
            .mapToDouble(t -> Math.pow(states[t][0] - states[t - 1][0], 2))
            .average()
            .orElseThrow();
    assertThat(Math.sqrt(variance)).isCloseTo(0.3, withinPercentage(2));
  }

  @Test
  void harrisWilsonNoiseHasTheStratonovichMean() {
    // With no demand and no cost, dW = σW∘dξ, whose mean is exp(σ²t/2). Itô's would stay at 1.
    Simulator simulator =
        new Simulator(
            Solver.euler(new HarrisWilson(1, 1, 0, 1)), Network.of(1, 1, (i, j) -> 1), 0.1, 0.6);
    RandomStream random = new RandomStream(0, "test");
    double mean =
        DoubleStream.generate(
                () ->
                    simulator.run("", new double[] {1}, new double[1], new double[11][1], random)
                        .states()[10][0])
            .limit(20_000)
            .average()
            .orElseThrow();
    assertThat(mean).isCloseTo(Math.exp(0.18), withinPercentage(1.5));
  }

  @Test
  void originSizesAreReflectedAtZero() {
    List<Series> series =
        new RetailSeries(500, 250, 1e-4, 0, 0.5)
            .simulate(
                Solver.euler(new HarrisWilson()),
                Network.of(2, 1, (i, j) -> 0.5),
                new double[] {0.1},
                new double[] {1, 1},
                0);
    assertThat(series)
        .hasSize(250)
        .allMatch(window -> window.length() == 2 && window.drives()[0][0] > 0);
  }

  @ParameterizedTest
  @CsvSource({"EULER,4", "RK4,2"})
  void aSecondOrderFitToExactDataIsUnbiased(Solver.Scheme scheme, int substeps) {
    Problem problem =
        Problems.simulated(
            new Solver(new Kuramoto(1, 0.5, 1), scheme, substeps),
            Problems.network(5, 2, false, 0),
            false,
            Problems.recipe(10, 8, 0.05, 0),
            0);
    assertThat(problem.error(RecordedChain.of(new BoundedLeastSquares(), problem, 0)::last))
        .isLessThan(1e-3 * problem.data().network(Dataset.Role.TRUTH).norm());
  }

  @Test
  void theStartingVelocityDoesNotLookAhead() {
    Stepper stepper =
        Stepper.on(
            new Solver(new Kuramoto(2, 0, 1), Solver.Scheme.RK4, 1), Network.of(1, 1, (i, j) -> 0));
    // Under a force of 3 from rest, x = 3t²/4 and v = 3t/2, whatever is recorded afterwards.
    double[] velocity = new double[1];
    stepper.launch(
        new Series("", new double[] {0, 2, 3}, new double[][] {{0}, {3}, {999}}, null),
        1,
        new double[] {3},
        velocity);
    assertThat(velocity[0]).isCloseTo(3, within(1e-12));
  }
}
