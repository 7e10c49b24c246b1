package dev.edgewise.infer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.Problems;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.baseline.BoundedLeastSquares;
import dev.edgewise.infer.baseline.Mala;
import dev.edgewise.infer.baseline.Ols;
import dev.edgewise.infer.gibbs.CalibratedMethod;
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MethodContractTest {
  private final Problem problem =
      Problems.withoutFrequencies(Solver.euler(new Kuramoto()), 6, 20, 1e-3, 0);

  static Stream<Method> chains() {
    return Stream.of(
        Problems.neural(10, NeuralMethod.EngineChoice.FUSED),
        Problems.neural(10, NeuralMethod.EngineChoice.AUTOGRAD),
        new Mala(new DrawSchedule(300, 100, 2), 0, false),
        new CalibratedMethod(new DrawSchedule(100, 100, 1), Hyperprior.vague()));
  }

  static Stream<Method> all() {
    return Stream.concat(chains(), Stream.of(new Ols(), new BoundedLeastSquares()));
  }

  @ParameterizedTest
  @MethodSource("all")
  void theSeedFixesTheSamplesAndTheCostCountsThem(Method method) {
    RecordedChain chain = RecordedChain.of(method, problem, 1);
    assertThat(chain.samples).hasSize((int) method.cost(problem.dimensions()).samples());
    assertThat(chain.last().distance(RecordedChain.of(method, problem, 1).last())).isZero();
    assertThat(chain.last().distance(RecordedChain.of(method, problem, 2).last()) > 0)
        .isEqualTo(method.random());
  }

  @ParameterizedTest
  @MethodSource("all")
  void noSampleHasAnEdgeThatIsNotAllowed(Method method) {
    Network allowed = Network.of(6, 6, (i, j) -> (i + j) % 2);
    RecordedChain chain =
        RecordedChain.of(
            method, problem.withData(problem.data().with(Dataset.Role.ALLOWED, allowed)), 1);
    assertThat(chain.last().size()).isPositive();
    assertThat(chain.samples)
        .allMatch(sample -> sample.network().times((i, j) -> 1 - allowed.get(i, j)).size() == 0);
  }

  @ParameterizedTest
  @MethodSource("chains")
  void aChainResumedFromACheckpointEndsAsAnUnbrokenOneDoes(Method method) {
    RecordedChain whole = new RecordedChain();
    whole.checkpointAt = 152;
    whole.run(method, problem, Chain.seeded(1));
    RecordedChain resumed = whole.resumed(method, problem);
    assertThat(resumed.samples)
        .usingRecursiveComparison()
        .isEqualTo(
            whole.samples.stream().filter(sample -> sample.step() > whole.checkpointAt).toList());
    assertThat(resumed.statistics).usingRecursiveComparison().isEqualTo(whole.statistics);
  }
}
