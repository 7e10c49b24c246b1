package dev.edgewise.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.InputException;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridTest {
  private static final Solver SOLVER = Solver.euler(new Kuramoto(1, 0.2, 30));
  private static final Grid STAND_IN = StandInGrid.draw(0);

  private static Grid grid(double[] powers, int... ends) {
    SortedMap<Line, Double> weights = new TreeMap<>();
    IntStream.range(0, ends.length / 2)
        .forEach(n -> weights.put(Line.between(ends[2 * n], ends[2 * n + 1]), 1.0));
    Network network =
        Network.of(
            powers.length,
            powers.length,
            (i, j) -> weights.containsKey(Line.between(i, j)) ? 0.5 : 0);
    return new Grid(Node.numbered("b", powers.length), network, powers);
  }

  private static Dataset response(
      Grid grid, List<Line> named, int random, double noise, double weightError) {
    return new Contingency(random, 1, 400, 0.01, 0.5, 0, noise, weightError, Field.IDEAL)
        .simulate(grid, named, SOLVER, 0)
        .data();
  }

  private static Map<String, double[]> verdict(Dataset data) {
    return RecordedChain.of(new OutageMethod(0.05), new Problem(SOLVER, data, false, 1), 0)
        .statistics;
  }

  @Test
  void aShortLineWeighsItsVoltageSquaredOverItsImpedance() {
    assertThat(LineModel.weight(1, 400))
        .isCloseTo(
            400 * 400 / Math.hypot(0.0276, 2 * Math.PI * 50 * 0.41e-3), withinPercentage(0.01));
    assertThat(LineModel.weight(10.001, 400) / LineModel.weight(10, 400))
        .isCloseTo(2, withinPercentage(0.1));
    assertThat(LineModel.weight(80.001, 400) / LineModel.weight(80, 400))
        .isCloseTo(1.5, withinPercentage(0.1));
  }

  @Test
  void twoBusesRestAtTheArcsineOfTheirLoad() {
    double[] phases = SteadyState.of(grid(new double[2], 0, 1).network(), new double[] {-9, 9}, 30);
    assertThat(phases[1] - phases[0]).isCloseTo(Math.asin(9 / 15.0), within(1e-10));
  }

  @Test
  void anOverloadedGridIsRefused() {
    assertThatThrownBy(
            () -> SteadyState.of(grid(new double[2], 0, 1).network(), new double[] {-16, 16}, 30))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("cannot phase-lock");
  }

  @Test
  void aCutThatSplitsTheGridIsRefused() {
    assertThatThrownBy(
            () ->
                response(
                    grid(new double[] {1, 0, -1}, 0, 1, 1, 2), List.of(new Line(1, 2)), 0, 0, 0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("b1-b2 splits the grid");
  }

  @Test
  void theStandInIsBalancedAndOfThePapersSize() {
    assertThat(Arrays.stream(STAND_IN.powers()).sum()).isCloseTo(0, within(1e-6));
    assertThat(Line.of(STAND_IN.network())).hasSize(763);
    assertThat(Arrays.stream(STAND_IN.network().weights()))
        .allMatch(weight -> weight > 0 && weight <= 1);
  }

  @ParameterizedTest
  @CsvSource({"2,0,0", "2,1e-5,0.02", "3,1e-5,0", "0,0,0", "0,1e-5,0.02"})
  void theVerdictNamesExactlyTheCutLines(int cuts, double noise, double weightError) {
    Dataset data = response(STAND_IN, List.of(), cuts, noise, weightError);
    Map<String, double[]> verdict = verdict(data);
    assertThat(verdict.get(LineStatistics.UNEXPLAINED)).containsExactly(-1);
    double[] probabilities = verdict.get(LineStatistics.PROBABILITY);
    List<Line> lines = Line.of(STAND_IN.network());
    assertThat(
            IntStream.range(0, lines.size())
                .filter(e -> probabilities[e] > 0.5)
                .mapToObj(lines::get))
        .hasSize(cuts)
        .allMatch(line -> data.network(Dataset.Role.TRUTH).get(line.from(), line.to()) == 0);
  }

  @ParameterizedTest
  @CsvSource({"1.3,0", "30,0", "0.01,2"})
  void weightsInTheWrongUnitsLeaveABusUnexplained(double factor, int cuts) {
    Dataset data = response(STAND_IN, List.of(), cuts, 1e-5, 0);
    Network wrong = STAND_IN.network().times((i, j) -> factor);
    assertThat(verdict(data.with(Dataset.Role.REFERENCE, wrong)).get(LineStatistics.UNEXPLAINED)[0])
        .isNotNegative();
  }

  @Test
  void aLineWithoutFlowIsMarked() {
    // By symmetry the rung 1-2 of this bridge carries nothing.
    Grid bridge = grid(new double[] {1, 0, 0, -1}, 0, 1, 0, 2, 1, 2, 1, 3, 2, 3);
    assertThat(verdict(response(bridge, List.of(), 0, 1e-5, 0)).get(LineStatistics.SILENT))
        .containsExactly(0, 0, 1, 0, 0);
  }
}
