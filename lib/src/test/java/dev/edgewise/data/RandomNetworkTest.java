package dev.edgewise.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RandomNetworkTest {
  private static Network draw(RandomNetwork.Family family, boolean directed, long seed) {
    return new RandomNetwork(family, 300, 6, directed, Distribution.uniform(0.1, 1), 0.2)
        .draw(seed);
  }

  @ParameterizedTest
  @EnumSource
  void anUndirectedNetworkIsSymmetricWithItsMeanDegreeAndNoIsolatedNode(
      RandomNetwork.Family family) {
    Network network = draw(family, false, 1);
    network.forEach((i, j, weight) -> assertThat(i != j && network.get(j, i) == weight).isTrue());
    assertThat(Arrays.stream(network.degrees())).allMatch(degree -> degree > 0);
    assertThat(network.size() / 300.0)
        .isCloseTo(family == RandomNetwork.Family.STAR ? 2 : 6, withinPercentage(20));
  }

  @ParameterizedTest
  @EnumSource
  void aDirectedNetworkIsAsymmetricAndFixedByItsSeed(RandomNetwork.Family family) {
    Network network = draw(family, true, 1);
    assertThat(network.distance(network.symmetrised())).isPositive();
    assertThat(network.distance(draw(family, true, 1))).isZero();
    assertThat(network.distance(draw(family, true, 2))).isPositive();
  }
}
