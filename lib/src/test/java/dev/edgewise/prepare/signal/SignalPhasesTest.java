package dev.edgewise.prepare.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SignalPhasesTest {
  private static double phase(int node, double time) {
    return (20 + 7 * node) * time + 0.3 * Math.sin(2 * time + node);
  }

  private static Dataset recorded(int rows, DoubleBinaryOperator wave) {
    double[] times = IntStream.range(0, rows).mapToDouble(t -> 0.005 * t).toArray();
    return Dataset.of(
        Node.numbered("n", 2),
        List.of(
            new Series(
                "",
                times,
                Arrays.stream(times)
                    .mapToObj(
                        time ->
                            IntStream.range(0, 2)
                                .mapToDouble(i -> wave.applyAsDouble(phase(i, time), time))
                                .toArray())
                    .toArray(double[][]::new),
                null)));
  }

  /** The deviation of a node's phase from the true one, whatever its origin. */
  private static double error(Dataset phases, int node) {
    Series series = phases.series().get(0);
    return Dataset.deviation(
        IntStream.range(0, series.length())
            .mapToDouble(t -> series.states()[t][node] - phase(node, series.times()[t]))
            .toArray());
  }

  @Test
  void gainOffsetDriftAndLostCellsDoNotReachThePhase() {
    RandomStream random = new RandomStream(0, "lost");
    Dataset phases =
        SignalPhases.of(
            recorded(
                4000,
                (phase, time) ->
                    random.uniform() < 0.1 ? Double.NaN : 1e4 + 30 * time + 250 * Math.cos(phase)),
            null);
    assertThat(List.of(error(phases, 0), error(phases, 1))).allMatch(error -> error < 5e-3);
  }

  @Test
  void aLopsidedWaveGivesAnEvenPhaseEvenInABandThatHoldsItsHarmonics() {
    Dataset phases =
        SignalPhases.of(
            recorded(4000, (phase, time) -> Math.cos(phase) + 0.3 * Math.cos(2 * phase + 1)),
            new Band(1.5, 12));
    // The plain angle of the analytic signal is off by 0.2.
    assertThat(error(phases, 0)).isLessThan(0.01);
  }

  @Test
  void aLongGapStaysAGap() {
    Series phases =
        SignalPhases.of(
                recorded(
                    4000, (phase, time) -> time > 8 && time < 10 ? Double.NaN : Math.cos(phase)),
                null)
            .series()
            .get(0);
    assertThat(
            IntStream.range(0, phases.length())
                .filter(t -> Double.isNaN(phases.states()[t][0]))
                .mapToDouble(t -> phases.times()[t]))
        .hasSizeBetween(6, 8)
        .allMatch(time -> time > 7.9 && time < 10.1);
  }

  @Test
  void tooFewCyclesAreRefused() {
    assertThatThrownBy(() -> SignalPhases.of(recorded(400, (phase, time) -> Math.cos(phase)), null))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("cycles");
  }

  @Test
  void signalsAreToldFromPhasesWrappedOrNot() {
    assertThat(SignalPhases.resembleSignals(recorded(1000, (phase, time) -> Math.cos(phase))))
        .isTrue();
    assertThat(SignalPhases.resembleSignals(recorded(1000, (phase, time) -> phase))).isFalse();
    assertThat(SignalPhases.resembleSignals(recorded(1000, (phase, time) -> phase % (2 * Math.PI))))
        .isFalse();
  }
}
