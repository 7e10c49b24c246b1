package dev.edgewise.assess.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.baseline.BoundedLeastSquares;
import dev.edgewise.infer.gibbs.CalibratedMethod;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.model.Linear;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.path.PreparedProblem;
import dev.edgewise.simulate.Faults;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.SyntheticSeries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ModelCheckTest {
  private static final Network RING =
      Network.of(10, 10, (i, j) -> Math.abs(i - j) % 8 == 1 ? 0.7 : 0);
  private static final Solver EULER = Solver.euler(new Kuramoto());

  private static Set<Symptom> symptoms(
      Solver real, double dt, double sigma, double measurementNoise) {
    return symptoms(real, dt, sigma, measurementNoise, false);
  }

  private static Set<Symptom> symptoms(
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
            false,
            Faults.NONE);
    Problem problem =
        new Problem(
            EULER, recipe.simulate(real, Problems.network(10, 3, directed, 0), 0), false, 1);
    return symptoms(problem);
  }

  @Test
  void theRightModelHasNoSymptoms() {
    assertThat(symptoms(EULER, 0.02, 1e-3, 0)).isEmpty();
  }

  @Test
  void measurementNoiseShows() {
    assertThat(symptoms(EULER, 0.02, 0, 1e-3)).containsExactly(Symptom.MEASUREMENT_NOISE);
  }

  @Test
  void coarseSamplingShows() {
    assertThat(symptoms(new Solver(new Kuramoto(), Solver.Scheme.RK4, 10), 0.3, 1e-3, 0))
        .contains(Symptom.COARSE_SAMPLING);
  }

  @Test
  void samplingErrorFarBelowTheNoiseIsNoSymptom() {
    assertThat(symptoms(new Solver(new Kuramoto(), Solver.Scheme.RK4, 1), 0.02, 3e-3, 0)).isEmpty();
  }

  @Test
  void oneWayEdgesShow() {
    assertThat(symptoms(EULER, 0.02, 1e-3, 0, true))
        .contains(Symptom.ONE_WAY_EDGES)
        .doesNotContain(Symptom.COARSE_SAMPLING);
  }

  @Test
  void theUnitsOfALinearModelsNodesAreNoSymptom() {
    Solver solver = Solver.euler(new Linear());
    Network truth = Problems.network(6, 2, true, 0);
    Dataset data = Problems.recipe(60, 10, 0.02, 1e-2).simulate(solver, truth, 0);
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
    PreparedProblem prepared =
        PreparedProblem.of(problem, PathOptions.asGiven(PathOptions.Bound.FROM_DATA));
    assertThat(
            found(prepared.problem(), prepared.inward(truth.times((i, j) -> Math.pow(10, i - j)))))
        .isEmpty();
  }

  @Test
  void inertiaThatTheModelLacksShows() {
    assertThat(symptoms(Solver.euler(new Kuramoto(0.2, 1, 1)), 0.02, 1e-4, 0))
        .contains(Symptom.SMOOTH_RESIDUALS);
  }

  /**
   * Sixty series of ten Euler steps, with no frequencies. The noise depends on the series and the
   * node.
   */
  private static Problem stepped(
      IntFunction<Network> networks, DoubleUnaryOperator coupling, DoubleBinaryOperator noise) {
    RandomStream random = new RandomStream(0, "stepped");
    List<Series> all = new ArrayList<>();
    for (int s = 0; s < 60; s++) {
      double[][] states = new double[11][];
      states[0] = DoubleStream.generate(() -> random.uniform(0, 2 * Math.PI)).limit(10).toArray();
      for (int t = 1; t < states.length; t++) {
        double[] from = states[t - 1];
        double[] to = from.clone();
        networks
            .apply(s)
            .forEach(
                (i, j, weight) ->
                    to[i] += 0.02 * weight * coupling.applyAsDouble(from[j] - from[i]));
        for (int i = 0; i < to.length; i++) {
          to[i] += noise.applyAsDouble(s, i) * random.gaussian();
        }
        states[t] = to;
      }
      all.add(
          new Series(
              "s" + s, IntStream.range(0, 11).mapToDouble(t -> 0.02 * t).toArray(), states, null));
    }
    return new Problem(EULER, Dataset.of(Node.numbered("n", 10), all), false, 1);
  }

  private static Set<Symptom> symptoms(Problem problem) {
    return found(problem, RecordedChain.of(new BoundedLeastSquares(), problem, 0).last());
  }

  @Test
  void aSecondHarmonicIsAWrongCoupling() {
    assertThat(
            symptoms(stepped(s -> RING, d -> Math.sin(d) + 0.1 * Math.sin(2 * d), (s, i) -> 1e-3)))
        .contains(Symptom.WRONG_COUPLING);
  }

  @Test
  void oneNoisyNodeIsUnequalNoise() {
    assertThat(symptoms(stepped(s -> RING, Math::sin, (s, i) -> i == 3 ? 2.5e-3 : 1e-3)))
        .containsExactly(Symptom.UNEQUAL_NOISE);
  }

  @Test
  void noiseThatGrowsAtTheEndIsPredictedPoorly() {
    assertThat(symptoms(stepped(s -> RING, Math::sin, (s, i) -> s >= 48 ? 5e-3 : 1e-3)))
        .contains(Symptom.POOR_PREDICTION);
  }

  @Test
  void weightsThatHalveInLaterSeriesMakeThemDisagree() {
    assertThat(
            symptoms(
                stepped(s -> RING.times((i, j) -> s < 30 ? 1 : 0.5), Math::sin, (s, i) -> 1e-3)))
        .contains(Symptom.DISAGREEING_SERIES);
  }

  @Test
  void noiseBetweenTheObservationsOfASecondOrderModelShows() {
    Solver solver = Solver.euler(new Kuramoto(1, 0.2, 1));
    Dataset fine = Problems.recipe(20, 600, 0.001, 1e-5).simulate(solver, RING, 0);
    int[] kept = IntStream.rangeClosed(0, 60).map(t -> 10 * t).toArray();
    UnaryOperator<double[][]> thinned =
        rows -> Arrays.stream(kept).mapToObj(t -> rows[t]).toArray(double[][]::new);
    List<Series> series =
        fine.series().stream()
            .map(
                s ->
                    new Series(
                        s.label(),
                        Arrays.stream(kept).mapToDouble(t -> s.times()[t]).toArray(),
                        thinned.apply(s.states()),
                        thinned.apply(s.drives())))
            .toList();
    assertThat(symptoms(new Problem(solver, fine.withSeries(series), false, 1)))
        .containsExactly(Symptom.NOISE_BETWEEN_STEPS);
  }

  @Test
  void theRightModelRaisesAFalseAlarmAtMostTwiceInAHundredTimes() {
    Method sampler = new CalibratedMethod(new DrawSchedule(40, 1, 1), Hyperprior.vague());
    assertThat(
            IntStream.range(0, 100)
                .filter(
                    seed -> {
                      Problem problem =
                          Problems.kuramoto(8, 10 + seed / 2, 2 + seed % 9, 1e-3, seed);
                      return !found(problem, RecordedChain.of(sampler, problem, seed).last())
                          .isEmpty();
                    }))
        .hasSizeLessThanOrEqualTo(2);
  }

  private static Set<Symptom> found(Problem problem, Network network) {
    Map<Symptom, Boolean> tested =
        ModelCheck.of(
                Sampling.of(problem.dimensions()).targets(problem),
                network,
                IntStream.range(0, problem.rows()).toArray(),
                true)
            .tested();
    return tested.keySet().stream().filter(tested::get).collect(Collectors.toSet());
  }
}
