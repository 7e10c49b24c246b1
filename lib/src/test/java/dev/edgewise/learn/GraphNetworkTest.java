package dev.edgewise.learn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import dev.edgewise.RandomStream;
import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.assess.confidence.EvidenceTable;
import dev.edgewise.assess.confidence.GraphNetwork;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.torch.Torch;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class GraphNetworkTest {
  private static final int NODES = 7;
  private static final GraphNetwork SHAPE = new GraphNetwork(16, 2);

  /** Skewed shocks that run down a chain, with alternating signs. */
  private static double[][] chain() {
    RandomStream random = new RandomStream(3, "chain");
    double[][] states = new double[400][NODES];
    for (int t = 1; t < states.length; t++) {
      for (int i = 0; i < NODES; i++) {
        double source = i == 0 ? 0 : (i % 2 == 0 ? 0.5 : -0.4) * states[t - 1][i - 1];
        states[t][i] = 0.4 * states[t - 1][i] + source - random.logUniform();
      }
    }
    return states;
  }

  private static EvidenceTable evidence(double[][] states) {
    Series series = new Series("", Dense.vector(states.length, t -> t), states, null);
    return EvidenceTable.of(
        Dataset.of(Node.numbered("n", NODES), List.of(series)), EvidenceKind.STATES);
  }

  /** PyTorch's chances at random weights, which it adds to a list. */
  private static float[] byTorch(EvidenceTable table, List<float[]> weights) {
    float[][][] cells = table.pairs();
    FloatBuffer flat = FloatBuffer.allocate(NODES * NODES * cells[0][0].length);
    Arrays.stream(cells).flatMap(Arrays::stream).forEach(flat::put);
    try (NDManager manager = Torch.open("cpu")) {
      List<NDArray> made = new ArrayList<>();
      NDArray odds =
          SHAPE.logOdds(
              new TensorAlgebra(made, new RandomStream(1, "weights")),
              manager.create(flat.array(), new Shape(1, NODES, NODES, cells[0][0].length)),
              manager.create(table.whole(), new Shape(1, 1, 1, table.whole().length)));
      made.forEach(array -> weights.add(array.toFloatArray()));
      return odds.softmax(-1).toFloatArray();
    }
  }

  private static double[][][] chances(EvidenceTable table, List<float[]> weights) {
    List<float[][]> members = List.<float[][]>of(weights.toArray(float[][]::new));
    return new EvidenceNetwork(SHAPE, new float[0], new float[0], members)
        .chances(table.pairs(), table.whole());
  }

  @Test
  void plainArraysGiveWhatPyTorchDoes() {
    List<float[]> weights = new ArrayList<>();
    EvidenceTable table = evidence(chain());
    float[] expected = byTorch(table, weights);
    double[] found =
        Arrays.stream(chances(table, weights))
            .flatMap(Arrays::stream)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    assertThat(Dense.floats(found)).containsExactly(expected, within(1e-4f));
  }

  @Test
  void neitherTheOrderOfTheNodesNorTheirSignsMatter() {
    double[][] states = chain();
    List<float[]> weights = new ArrayList<>();
    byTorch(evidence(states), weights);
    int[] order = {3, 0, 6, 5, 1, 2, 4};
    double[][] other =
        Dense.matrix(states.length, NODES, (t, i) -> (i % 3 == 0 ? -2 : 1) * states[t][order[i]]);
    double[][][] before = chances(evidence(states), weights);
    double[][][] after = chances(evidence(other), weights);
    for (int i = 0; i < NODES; i++) {
      for (int j = 0; j < NODES; j++) {
        assertThat(after[i][j]).containsExactly(before[order[i]][order[j]], within(1e-4));
      }
    }
    assertThat(before[1][0][1]).isNotCloseTo(before[5][0][1], within(1e-3));
  }
}
