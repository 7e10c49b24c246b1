package dev.edgewise.regression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.Problems;
import dev.edgewise.Recording;
import dev.edgewise.baseline.BoundedLeastSquares;
import dev.edgewise.dynamics.Kuramoto;
import dev.edgewise.graph.Distribution;
import dev.edgewise.method.Problem;
import dev.edgewise.solver.Solver;
import dev.edgewise.solver.SyntheticSeries;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ModelCheckTest {
  private static final Solver EULER = Solver.euler(new Kuramoto());

  private static Set<ModelCheck.Symptom> symptoms(
      Solver real, double dt, double sigma, double measurementNoise) {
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
        new Problem(EULER, recipe.simulate(real, Problems.network(10, 3, false, 0), 0), false, 1);
    return ModelCheck.of(
            new Design(problem), Recording.of(new BoundedLeastSquares(), problem, 0).last(), true)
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
  void inertiaThatTheModelLacksShows() {
    assertThat(symptoms(Solver.euler(new Kuramoto(0.2, 1, 1)), 0.02, 1e-4, 0))
        .contains(ModelCheck.Symptom.SMOOTH_RESIDUALS);
  }
}
