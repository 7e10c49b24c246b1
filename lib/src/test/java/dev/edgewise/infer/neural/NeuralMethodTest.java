package dev.edgewise.infer.neural;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.InputException;
import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class NeuralMethodTest {
  private static final NeuralMethod FUSED = Problems.neural(60, NeuralMethod.EngineChoice.FUSED);
  private final Problem problem = Problems.kuramoto(16, 100, 5, 1e-4, 0);

  private static NeuralMethod with(Objective objective, Schedule schedule) {
    return new NeuralMethod(
        FUSED.architecture(), objective, schedule, NeuralMethod.EngineChoice.AUTO);
  }

  private static double error(Method method, Problem problem) {
    return RecordedChain.relativeError(RecordedChain.posterior(method, problem, 0, 1), problem);
  }

  @ParameterizedTest
  @EnumSource(names = {"EMPTY", "RANDOM"})
  void shiftingAllPhasesByPiChangesTheAccuracyByLittle(Architecture.Start start) {
    Method method =
        new NeuralMethod(
            Problems.architecture(5, 20, Activation.Kind.HARDSIGMOID, start),
            Problems.objective(),
            Problems.schedule(200, 5),
            NeuralMethod.EngineChoice.FUSED);
    Problem shifted =
        problem.withData(
            problem
                .data()
                .withSeries(
                    problem.data().series().stream()
                        .map(
                            s ->
                                new Series(
                                    s.label(),
                                    s.times(),
                                    Arrays.stream(s.states())
                                        .map(
                                            state ->
                                                Arrays.stream(state)
                                                    .map(x -> x - Math.PI)
                                                    .toArray())
                                        .toArray(double[][]::new),
                                    s.drives()))
                        .toList()));
    assertThat(error(method, problem)).isLessThan(0.015);
    assertThat(error(method, shifted)).isLessThan(0.015);
  }

  @ParameterizedTest
  @CsvSource({"EMPTY,0.01,0.08", "RANDOM,0.45,0.55", "COMPLETE,0.92,0.99"})
  void theFirstSampleIsAtTheStart(Architecture.Start start, double lowest, double highest) {
    Method method =
        new NeuralMethod(
            Problems.architecture(5, 20, Activation.Kind.HARDSIGMOID, start),
            Problems.objective(),
            new Schedule(1, 5, 1, 1, 0, false, false, 0, 0, false, 0),
            NeuralMethod.EngineChoice.AUTO);
    assertThat(RecordedChain.of(method, problem, 0).samples.get(0).network().norm() / (16 * 15))
        .isBetween(lowest, highest);
  }

  @Test
  void aDirectedProblemHasNoAsymmetryTermAndFindsTheDirections() {
    Problem directed =
        Problems.simulated(
            Solver.euler(new Kuramoto()),
            Problems.network(12, 3, true, 0),
            true,
            Problems.recipe(100, 5, 0.02, 1e-4),
            0);
    assertThat(RecordedChain.of(FUSED, directed, 0).losses).allMatch(loss -> loss.asymmetry() == 0);
    assertThat(error(FUSED, directed)).isLessThan(0.03);
  }

  @Test
  void unknownFrequenciesAreEstimated() {
    Problem blind = Problems.withoutFrequencies(Solver.euler(new Kuramoto()), 10, 100, 1e-4, 0);
    RandomStream drawn = new RandomStream(0, "frequencies");
    assertThat(RecordedChain.of(FUSED, blind, 0).statistics.get(SampleSink.OFFSETS))
        .containsExactly(
            DoubleStream.generate(() -> drawn.uniform(1, 3)).limit(10).toArray(), within(0.03));
  }

  @Test
  void earlyStoppingEndsAChainOnceItHasConverged() {
    Problem noisy = Problems.kuramoto(16, 100, 5, 1e-3, 0);
    RecordedChain chain =
        RecordedChain.of(
            with(Problems.objective(), new Schedule(5000, 5, 0, 0, 0, false, true, 0, 0, false, 0)),
            noisy,
            0);
    assertThat(chain.samples.get(chain.samples.size() - 1).step()).isLessThan(100_000);
    assertThat(noisy.error(chain::last))
        .isLessThan(0.1 * noisy.data().network(Dataset.Role.TRUTH).norm());
  }

  @Test
  void theReferenceTermEndsForGoodAtTheCutOff() {
    Problem anchored =
        problem.withData(
            problem.data().with(Dataset.Role.REFERENCE, Problems.network(16, 4, false, 9)));
    RecordedChain chain =
        RecordedChain.of(
            with(Problems.objective(), new Schedule(2, 5, 0, 0, 1, false, false, 10, 50, false, 0)),
            anchored,
            0);
    assertThat(chain.losses)
        .hasSize(200)
        .allMatch(loss -> loss.reference() > 0 == loss.step() <= 50);
  }

  @Test
  void theReferenceTermEndsOnceTheLossIsFlat() {
    LossMonitor monitor =
        new LossMonitor(new Schedule(1, 1, 0, 0, 0, false, false, 10, 0, false, 0), 1);
    for (int step = 1; step <= 300; step++) {
      monitor.observe(step, step < 200 ? Math.max(0, 100 - step) : step);
    }
    assertThat(monitor.releasedAt()).isEqualTo(121);
    assertThat(monitor.anchor()).isZero();
  }

  @Test
  void noiseInTheSolverAddsItsVarianceToTheLossAndNeedsAutograd() {
    Objective noisy = new Objective(LossFunction.squares(), 1, 1, Problems.adam(0.002));
    RecordedChain chain =
        RecordedChain.of(
            with(noisy, new Schedule(1, 5, 0, 0, 1, false, false, 0, 0, false, 0)), problem, 0);
    assertThat(chain.engine).isEqualTo("autograd");
    assertThat(chain.losses.stream().mapToDouble(LossRecord::data).average().orElseThrow())
        .isCloseTo(16 * (1 + 2 + 3 + 4 + 5), withinPercentage(10));
    assertThatThrownBy(
            () ->
                new NeuralMethod(FUSED.architecture(), noisy, FUSED.schedule(), FUSED.engine())
                    .cost(problem.dimensions()))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("noise");
  }

  @Test
  void aLossThatIsNotFiniteEndsTheChain() {
    Method wild =
        new NeuralMethod(
            Problems.architecture(0, 0, Activation.Kind.IDENTITY, Architecture.Start.RANDOM),
            new Objective(LossFunction.squares(), 1, 0, Problems.adam(1e30)),
            FUSED.schedule(),
            FUSED.engine());
    assertThatThrownBy(() -> RecordedChain.of(wild, problem, 0))
        .isInstanceOf(DivergedException.class);
  }
}
