package dev.edgewise.grid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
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
import org.junit.jupiter.params.provider.ValueSource;

/** The verdict from sensors at some of the buses of a lattice, with all the faults of real ones. */
class FewBusesTest {
  private static final Kuramoto SWING = new Kuramoto(1, 0.2, 30);
  private static final Line CUT = new Line(27, 28);

  private static Grid lattice() {
    RandomStream random = new RandomStream(0, "lattice");
    SortedMap<Line, Double> weights = new TreeMap<>();
    for (int bus = 0; bus < 64; bus++) {
      if (bus % 8 < 7) {
        weights.put(new Line(bus, bus + 1), random.uniform(0.2, 1));
      }
      if (bus < 56) {
        weights.put(new Line(bus, bus + 8), random.uniform(0.2, 1));
      }
    }
    return Grid.of(
        Node.numbered("b", 64),
        weights,
        Grid.balanced(
            IntStream.range(0, 64).mapToDouble(bus -> bus % 8 == 0 ? 600 : 0).toArray(), 0),
        0);
  }

  private static Map<String, double[]> verdict(
      List<Line> cuts, double share, double time, double offset, int lostLoads, long seed) {
    Contingency recipe =
        new Contingency(
            0,
            60,
            1200,
            1.0 / 30,
            0.5,
            0,
            1e-3,
            0.02,
            new Field(share, time, offset, 0.1, share < 1 ? 0.05 : 0, 0.01, 0.2, lostLoads));
    Dataset data =
        recipe.simulate(lattice(), cuts, new Solver(SWING, Solver.Scheme.RK4, 2), seed).data();
    return RecordedChain.of(
            new OutageMethod(0.05), new Problem(Solver.euler(SWING), data, false, 1), 0)
        .statistics;
  }

  private static List<Line> alarms(Map<String, double[]> verdict) {
    List<Line> lines = Line.of(lattice().network());
    return IntStream.range(0, lines.size())
        .filter(e -> verdict.get(LineStatistics.PROBABILITY)[e] > 0.5)
        .mapToObj(lines::get)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.25, 1})
  void aCutIsFoundWithItsTimeWhateverTheOffsets(double share) {
    Map<String, double[]> verdict = verdict(List.of(CUT), share, 15, 1, 0, 0);
    assertThat(alarms(verdict)).containsExactly(CUT);
    assertThat(verdict.get(LineStatistics.TIME)[0]).isCloseTo(15, within(0.2));
    assertThat(verdict.get(LineStatistics.UNEXPLAINED)).containsExactly(-1);
    assertThat(verdict.get(LineStatistics.MEASURED)).hasSize((int) (64 * share));
  }

  @Test
  void twoCutsAreFound() {
    assertThat(alarms(verdict(List.of(CUT, new Line(49, 50)), 0.5, 15, 0.01, 0, 0)))
        .containsExactly(CUT, new Line(49, 50));
  }

  @Test
  void aCutBeforeTheRecordingShowsIfTheOffsetsAreSmall() {
    Map<String, double[]> verdict = verdict(List.of(CUT), 0.5, 0, 1e-3, 0, 0);
    assertThat(alarms(verdict)).containsExactly(CUT);
    assertThat(verdict.get(LineStatistics.TIME)[0]).isNaN();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2})
  void neitherAnIntactGridNorALostLoadRaisesAnAlarm(long seed) {
    assertThat(alarms(verdict(List.of(), 0.25, 15, 0.01, 0, seed))).isEmpty();
    Map<String, double[]> verdict = verdict(List.of(), 0.25, 15, 0.01, 1, seed);
    assertThat(alarms(verdict)).isEmpty();
    assertThat(Arrays.stream(verdict.get(LineStatistics.POWER_CHANGED)).sum()).isGreaterThan(0.5);
  }
}
