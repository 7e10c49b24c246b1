package dev.edgewise.prepare.path;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.RandomNetwork;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.gibbs.CalibratedMethod;
import dev.edgewise.infer.neural.Activation;
import dev.edgewise.infer.neural.Architecture;
import dev.edgewise.infer.neural.LossFunction;
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.infer.neural.Objective;
import dev.edgewise.infer.neural.Schedule;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import dev.edgewise.simulate.Faults;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.SyntheticSeries;
import dev.edgewise.targets.terms.Design;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReconstructionTest {
  private static final Kuramoto SINE = new Kuramoto();
  private static final Network TRUTH =
      new RandomNetwork(RandomNetwork.Family.RANDOM, 8, 3, false, Distribution.uniform(0.3, 1), 0)
          .draw(0);

  /** The posterior of a recording, with nothing pinned. */
  private record Inference(PreparedProblem prepared, EdgeTable edges) {
    static Inference of(Problem problem, PathOptions options) {
      PreparedProblem prepared = PreparedProblem.of(problem, options);
      return new Inference(
          prepared,
          RecordedChain.posterior(
              RecordedChain.through(prepared, CalibratedMethod.standard()), problem, 0, 1));
    }

    static Inference of(Dynamics model, Dataset data) {
      return of(
          new Problem(Solver.euler(model), data, false, 1),
          PathOptions.automatic(PathOptions.Bound.USUAL));
    }

    double error() {
      return RecordedChain.relativeError(edges, prepared.posed());
    }

    String said() {
      return String.join(" ", prepared.preparation().assumptions())
          + String.join(" ", prepared.preparation().path().anomalies().values());
    }
  }

  /** Continuous time: the noise enters at a fifth of each step. */
  private static Dataset recording(
      Dynamics model,
      Network network,
      int steps,
      double dt,
      double sigma,
      double noise,
      Faults faults,
      long seed) {
    Dataset fine =
        new SyntheticSeries(
                20,
                5 * steps,
                dt / 5,
                sigma / Math.sqrt(5),
                noise,
                Distribution.uniform(0, 2 * Math.PI),
                Distribution.uniform(1, 3),
                0,
                true,
                faults)
            .simulate(new Solver(model, Solver.Scheme.RK4, 1), network, seed);
    return fine.withSeries(
        fine.series().stream()
            .map(
                s ->
                    s.rows(IntStream.rangeClosed(0, steps).map(t -> 5 * t).toArray())
                        .withDrives(null))
            .toList());
  }

  private static Dataset faulty(Faults faults) {
    return recording(SINE, TRUTH, 40, 0.05, 0.003, 0, faults, 0);
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        arguments("Time is continuous", recording(SINE, TRUTH, 8, 0.3, 0.005, 0, Faults.NONE, 0)),
        arguments(
            "measurement noise, typically of standard deviation 0.05",
            recording(SINE, TRUTH, 40, 0.05, 0.003, 0.05, Faults.NONE, 0)),
        arguments("noisier than others", faulty(new Faults(4, 0, 0, 0, false, 0, 1, 0))),
        arguments("Time is continuous", faulty(new Faults(1, 0.9, 0, 0, false, 0, 1, 0))),
        arguments("differs between series", faulty(new Faults(1, 0, 0.3, 0, false, 0, 1, 0))),
        arguments("drifts over time", faulty(new Faults(1, 0, 0, 0.1, false, 0, 1, 0))),
        arguments("set aside as outliers", faulty(new Faults(1, 0, 0, 0, false, 0.02, 1, 0))),
        arguments(
            "missing readings were bridged", faulty(new Faults(1, 0, 0, 0, false, 0, 1, 0.3))),
        arguments(
            "learnt: sin(d - 1.5",
            recording(
                FourierCoupling.of(SINE).shaped(Math.cos(1.55), -Math.sin(1.55), 0.4, 0),
                TRUTH,
                40,
                0.05,
                0.003,
                0,
                Faults.NONE,
                0)),
        arguments(
            "above the usual limit",
            recording(SINE, TRUTH.times((i, j) -> 3), 40, 0.05, 0.003, 0, Faults.NONE, 0)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("faults")
  void aFaultIsNamedAndDoesNotSpoilTheNetwork(String words, Dataset data) {
    Inference inference = Inference.of(SINE, data);
    assertThat(inference.said()).contains(words);
    assertThat(inference.error()).isLessThan(0.025);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5})
  void theIntervalsOfEitherOrderHoldTheTruthNineTimesInTen(double inertia) {
    Dynamics model = new Kuramoto(inertia, 1, 1);
    assertThat(
            IntStream.range(0, 12)
                .mapToDouble(
                    seed -> {
                      Inference inference =
                          Inference.of(
                              model,
                              recording(
                                  model,
                                  TRUTH,
                                  25,
                                  0.1,
                                  inertia == 0 ? 0.005 : 2e-4,
                                  0.01,
                                  new Faults(2, 0, 0, 0, false, 0.01, 1, 0.1),
                                  seed));
                      assertThat(inference.error()).isLessThan(0.03);
                      return RecordedChain.coverage(inference.edges, inference.prepared.posed());
                    })
                .average()
                .orElseThrow())
        .isBetween(0.82, 0.96);
  }

  @ParameterizedTest
  @ValueSource(strings = {"linear", "lotka-volterra", "sis", "michaelis-menten"})
  void everyModelWithTermsGetsThroughNoiseAndGaps(String name) {
    Dynamics model = Problems.model(name);
    Network truth = Problems.withRates(model, 5, 1, 0, 1).data().network(Dataset.Role.TRUTH);
    Dataset data =
        new SyntheticSeries(
                80,
                15,
                0.1,
                2e-4,
                1e-3,
                Distribution.uniform(0.05, 0.95),
                Distribution.uniform(1, 3),
                0,
                true,
                new Faults(1, 0, 0, 0, false, 0.005, 0.1, 0.1))
            .simulate(new Solver(model, Solver.Scheme.RK4, 2), truth, 0);
    Inference inference =
        Inference.of(
            new Problem(Solver.euler(model), data, true, 1),
            PathOptions.automatic(PathOptions.Bound.FROM_DATA));
    assertThat(inference.said()).contains("Time is continuous", "have measurement noise");
    assertThat(inference.error()).isLessThan(0.02);
  }

  @ParameterizedTest
  @CsvSource({"0,1e-3", "0,0", "1,1e-5"})
  void cleanEulerDataAreTakenAsTheyAre(double inertia, double sigma) {
    Problem problem =
        Problems.withoutFrequencies(Solver.euler(new Kuramoto(inertia, 1, 1)), 8, 80, sigma, 0);
    Inference chosen = Inference.of(problem.dynamics(), problem.data());
    assertThat(chosen.prepared.problem().data().series()).isSameAs(problem.data().series());
    assertThat(chosen.prepared.solver()).isEqualTo(problem.solver());
    assertThat(chosen.error())
        .isLessThan(
            1e-6
                + 1.1
                    * Inference.of(problem, PathOptions.asGiven(PathOptions.Bound.USUAL)).error());
  }

  @Test
  void aGapInOneNodeCostsTheOthersNoTransition() {
    Dataset data = faulty(Faults.NONE);
    data.series()
        .forEach(
            series -> IntStream.range(10, 20).forEach(t -> series.states()[t][0] = Double.NaN));
    Design design = new Design(Inference.of(SINE, data).prepared.problem());
    assertThat(IntStream.range(0, 8).map(design::observations))
        .containsExactly(600, 800, 800, 800, 800, 800, 800, 800);
  }

  @Test
  void whatIsPinnedStaysSo() {
    Dataset data =
        recording(
            FourierCoupling.of(SINE).shaped(0.8, 0.6),
            TRUTH.times((i, j) -> 3),
            10,
            0.1,
            0.003,
            0.02,
            Faults.NONE,
            0);
    Problem problem =
        PreparedProblem.of(
                new Problem(Solver.euler(SINE), data, false, 1),
                new PathOptions(
                    true,
                    PathOptions.Bound.GIVEN,
                    true,
                    PathOptions.Switch.FALSE,
                    PathOptions.Coupling.SINE,
                    PathOptions.Levels.SERIES,
                    true,
                    false,
                    false,
                    SurroundingOptions.NONE))
            .problem();
    assertThat(problem.solver()).isEqualTo(Solver.euler(SINE));
    assertThat(problem.maxWeight()).isEqualTo(1);
    assertThat(problem.linearised().transitions().baseline()).isEqualTo(Baseline.SERIES);
  }

  @ParameterizedTest
  @EnumSource(names = {"FUSED", "AUTOGRAD"})
  void theNeuralMethodTrainsOnThePathWithTheLearntCoupling(NeuralMethod.EngineChoice engine) {
    Dataset data =
        recording(
            FourierCoupling.of(SINE).shaped(0.6, -0.8),
            TRUTH,
            12,
            0.1,
            0.003,
            0.01,
            new Faults(1, 0, 0, 0, false, 0.01, 1, 0.1),
            0);
    PreparedProblem prepared = Inference.of(SINE, data).prepared;
    Method neural =
        new NeuralMethod(
            Problems.architecture(2, 20, Activation.Kind.HARDSIGMOID, Architecture.Start.EMPTY),
            new Objective(LossFunction.squares(), 10, 0, Problems.adam(0.01)),
            new Schedule(120, 60, 0, 0, 0, true, false, 0, 0, true, 2),
            engine);
    assertThat(
            TRUTH.distance(
                RecordedChain.of(RecordedChain.through(prepared, neural), prepared.posed(), 0)
                    .last()))
        .isLessThan(0.05 * TRUTH.norm());
  }

  @Test
  void anOutlierIsFoundAmongAThousandShortSeries() {
    Dataset data = Problems.withoutFrequencies(Solver.euler(SINE), 4, 1000, 1e-3, 0).data();
    data = data.withSeries(data.series().stream().map(series -> series.slice(0, 5)).toList());
    data.series().get(17).states()[2][3] += 1;
    assertThat(Inference.of(SINE, data).said())
        .contains("(1 in all): node n3 at series 17, time 0.04");
  }

  @Test
  void withoutEquationsASpikeIsKeptAndALoneWildReadingIsNot() {
    RandomStream random = new RandomStream(0, "spikes");
    double[][] states = new double[600][2];
    for (int t = 0; t < states.length; t++) {
      states[t][0] = 10 * Math.exp(-Math.pow(t % 60 - 30.3, 2) / 3) + 0.03 * random.gaussian();
      states[t][1] = random.gaussian();
    }
    states[245][0] += 10;
    Dataset data =
        Dataset.of(
            Node.numbered("n", 2),
            List.of(
                new Series(
                    "",
                    IntStream.range(0, states.length).asDoubleStream().toArray(),
                    states,
                    null)));
    PreparedProblem prepared =
        PreparedProblem.of(
            new Problem(Solver.euler(Problems.model("auto")), data, true, 1),
            PathOptions.automatic(PathOptions.Bound.FROM_DATA));
    assertThat(prepared.preparation().path().outliers().get(0).stream()).containsExactly(245);
  }
}
