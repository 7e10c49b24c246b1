package dev.edgewise.dynamics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDManager;
import dev.edgewise.RandomStream;
import dev.edgewise.graph.Network;
import dev.edgewise.torch.Torch;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DynamicsTest {
  private final RandomStream random = new RandomStream(0, "test");
  private final Network network = Network.of(7, 7, (i, j) -> random.uniform(0.1, 1));
  private final double[] state =
      DoubleStream.generate(() -> random.uniform(0.2, 5)).limit(7).toArray();
  private final double[] drive =
      DoubleStream.generate(() -> random.uniform(1, 3)).limit(7).toArray();

  static Stream<HandDerived> models() {
    return Stream.of(new Kuramoto(0, 1, 2.5), new HarrisWilson(), new Linear());
  }

  private double[] force(HandDerived model, Network on) {
    double[] out = new double[7];
    model.on(on).evaluate(state, drive, out);
    return out;
  }

  @ParameterizedTest
  @MethodSource("models")
  void theTensorFormAndThePlainFormAgree(HandDerived model) {
    try (NDManager manager = Torch.open("cpu")) {
      double[] tensor =
          model
              .force(
                  manager.create(state).reshape(1, 7),
                  manager.create(network.dense()).reshape(7, 7),
                  manager.create(drive).reshape(1, 7))
              .toDoubleArray();
      assertThat(tensor).containsExactly(force(model, network), within(1e-10));
    }
  }

  @Test
  void theFactoredCouplingIsTheSumOfSines() {
    double[] expected = drive.clone();
    network.forEach((i, j, weight) -> expected[i] += 2.5 * weight * Math.sin(state[j] - state[i]));
    assertThat(force(new Kuramoto(0, 1, 2.5), network)).containsExactly(expected, within(1e-12));
  }

  @Test
  void demandSumsToTheTotalOriginSize() {
    double[] growth = force(new HarrisWilson(0.92, 0.54, 0, 1), network);
    assertThat(IntStream.range(0, 7).mapToDouble(i -> growth[i] / state[i]).sum())
        .isCloseTo(Arrays.stream(drive).sum(), within(1e-10));
  }

  @Test
  void scalingOneOriginsWeightsChangesNothing() {
    assertThat(force(new HarrisWilson(), network.times((i, j) -> j == 2 ? 0.3 : 1)))
        .containsExactly(force(new HarrisWilson(), network), within(1e-10));
  }
}
