package dev.edgewise.assess.graph;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class GraphQuestionTest {
  private static final List<String> NAMES = IntStream.range(0, 40).mapToObj(i -> "n" + i).toList();

  private static GraphQuestion.Answer modules(double within, double between) {
    Random random = new Random(1);
    Network network =
        Network.of(
            40, 40, (i, j) -> random.nextDouble() < (i / 10 == j / 10 ? within : between) ? 1 : 0);
    return new Modules(NAMES)
        .answers(Collections.nCopies(50, network), new RandomStream(0, "test"))
        .get(0);
  }

  @Test
  void aRingOfManyNodesIsOneComponent() {
    int nodes = 20_000;
    Network.Builder ring = new Network.Builder(nodes, nodes, nodes);
    IntStream.range(0, nodes).forEach(i -> ring.add(i, (i + 1) % nodes, 1));
    double[] said = new WholeNetwork(true, true).of(ring.build(), new RandomStream(0, "test"))[0];
    assertThat(said).startsWith(nodes, 0, 0, 1).endsWith(0);
  }

  @Test
  void plantedModulesAreFoundAndChanceOnesAreNot() {
    GraphQuestion.Answer planted = modules(0.5, 0.02);
    assertThat(planted.sentence()).contains("4 modules");
    assertThat(planted.rows().stream().map(row -> row.get(1)).toList())
        .isEqualTo(IntStream.range(0, 40).mapToObj(i -> i / 10 + 1).toList());
    assertThat(modules(0.1, 0.1).sentence()).contains("no modules beyond chance");
  }

  @Test
  void anUntrustedRunIsDrawnByItsConfidences() {
    Reading reading =
        Reading.of(
            true,
            0,
            List.of(
                new Pair(0, "", "a", "b", 0, 1, 2, 0, 1, 0.6, 0.8),
                new Pair(0, "", "b", "a", 1, 0, 0, 0, 0, 0.3, 0.8)),
            false);
    RandomStream random = new RandomStream(0, "test");
    List<Network> draws =
        Stream.generate(() -> reading.network(Network.of(2, 2, (i, j) -> i > j ? 2 : 0), random))
            .limit(2000)
            .toList();
    assertThat(draws.stream().filter(draw -> draw.get(1, 0) == 2).count()).isBetween(1130L, 1270L);
    assertThat(draws.stream().filter(draw -> draw.get(0, 1) != 0).count()).isBetween(530L, 670L);
    assertThat(draws.stream().filter(draw -> draw.size() > 0).count()).isBetween(1540L, 1660L);
  }
}
