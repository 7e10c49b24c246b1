package dev.edgewise.regression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.Problems;
import dev.edgewise.RecordedChain;
import dev.edgewise.baseline.BoundedLeastSquares;
import dev.edgewise.dynamics.Kuramoto;
import dev.edgewise.dynamics.Linear;
import dev.edgewise.graph.Distribution;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.series.Dataset;
import dev.edgewise.series.Series;
import dev.edgewise.solver.Solver;
import dev.edgewise.solver.SyntheticSeries;
import java.util.Arrays;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ModelCheckTest {
  private static final Solver EULER = Solver.euler(new Kuramoto());

  private static Set<ModelCheck.Symptom> symptoms(
      Solver real, double dt, double sigma, double measurementNoise) {
    return symptoms(real, dt, sigma, measurementNoise, false);
  }

  private static Set<ModelCheck.Symptom> symptoms(
      Solver real, double dt, double sigma, double measurementNoise, boolean directed) {
    SyntheticSeries recipe =
        new SyntheticSeries(
            60,
            10,
            dt,
            sigma,
            measurementNoise,
            Distribution.uniform(0, 2 * Math.PI),
            Distribution.uniform(1, 3),
            0,
            false);
    Problem problem =
        new Problem(
            EULER, recipe.simulate(real, Problems.network(10, 3, directed, 0), 0), false, 1);
    return ModelCheck.of(
            new Design(problem),
            RecordedChain.of(new BoundedLeastSquares(), problem, 0).last(),
            true)
        .symptoms();
  }

  @Test
  void theRightModelHasNoSymptoms() {
    assertThat(symptoms(EULER, 0.02, 1e-3, 0)).isEmpty();
  }

  @Test
  void measurementNoiseShows() {
    assertThat(symptoms(EULER, 0.02, 0, 1e-3))
        .containsExactly(ModelCheck.Symptom.MEASUREMENT_NOISE);
  }

  @Test
  void coarseSamplingShows() {
    assertThat(symptoms(new Solver(new Kuramoto(), Solver.Scheme.RK4, 10), 0.3, 1e-3, 0))
        .contains(ModelCheck.Symptom.COARSE_SAMPLING);
  }

  @Test
  void samplingErrorFarBelowTheNoiseIsNoSymptom() {
    assertThat(symptoms(new Solver(new Kuramoto(), Solver.Scheme.RK4, 1), 0.02, 3e-3, 0)).isEmpty();
  }

  @Test
  void oneWayEdgesShow() {
    assertThat(symptoms(EULER, 0.02, 1e-3, 0, true))
        .contains(ModelCheck.Symptom.ONE_WAY_EDGES)
        .doesNotContain(ModelCheck.Symptom.COARSE_SAMPLING);
  }

  @Test
  void theUnitsOfALinearModelsNodesAreNoSymptom() {
    Solver solver = Solver.euler(new Linear());
    Network truth = Problems.network(6, 2, true, 0);
    Dataset data = SyntheticSeries.standard(60, 10, 0.02, 1e-2).simulate(solver, truth, 0);
    UnaryOperator<double[][]> rescaled =
        rows ->
            Arrays.stream(rows)
                .map(
                    row ->
                        IntStream.range(0, 6).mapToDouble(i -> row[i] * Math.pow(10, i)).toArray())
                .toArray(double[][]::new);
    Problem problem =
        new Problem(
            solver,
            data.withSeries(
                data.series().stream()
                    .map(
                        s ->
                            new Series(
                                s.label(),
                                s.times(),
                                rescaled.apply(s.states()),
                                rescaled.apply(s.drives())))
                    .toList()),
            true,
            1);
    assertThat(
            new Standardisation(problem, false)
                .check(truth.times((i, j) -> Math.pow(10, i - j)), true)
                .symptoms())
        .isEmpty();
  }

  @Test
  void inertiaThatTheModelLacksShows() {
    assertThat(symptoms(Solver.euler(new Kuramoto(0.2, 1, 1)), 0.02, 1e-4, 0))
        .contains(ModelCheck.Symptom.SMOOTH_RESIDUALS);
  }
}
