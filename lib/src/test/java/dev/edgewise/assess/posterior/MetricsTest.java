package dev.edgewise.assess.posterior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.Problems;
import dev.edgewise.References;
import dev.edgewise.data.Network;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class MetricsTest {
  static Stream<JsonNode> diagnostics() {
    return References.cases("diagnostics");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("diagnostics")
  void chainDiagnosticsMatchArviz(JsonNode recorded) {
    double[] draws = References.doubles(recorded.get("draws"));
    int[] lengths = new int[recorded.get("chains").asInt()];
    Arrays.fill(lengths, draws.length / lengths.length);
    Convergence found = new ChainDiagnostics(lengths).of(draws);
    assertThat(new double[] {found.rhat(), found.bulkSize(), found.tailSize(), found.error()})
        .containsExactly(
            Stream.of("rhat", "bulk", "tail", "mcse")
                .mapToDouble(key -> recorded.get(key).asDouble())
                .toArray(),
            within(1e-8));
  }

  @Test
  void aWeightThatNeverMovesHasNoDiagnostics() {
    assertThat(new ChainDiagnostics(new int[] {10, 10}).of(new double[20]))
        .isEqualTo(Convergence.UNDEFINED);
  }

  @Test
  void pairsWithoutAScoreRankAsIfEachWereListed() {
    double[] present = {0, 0, 0.2, 0.7};
    assertThat(Ranking.of(present, new double[] {0.1, 0.5}, 3))
        .isEqualTo(Ranking.of(present, new double[] {0, 0, 0, 0.1, 0.5}, 0));
  }

  @Test
  void rankingsWithTiesMatchScikitLearn() {
    JsonNode recorded = References.get("ranking");
    Ranking ranking =
        Ranking.of(
            References.doubles(recorded.get("present")),
            References.doubles(recorded.get("absent")),
            0);
    assertThat(ranking.auroc()).isCloseTo(recorded.get("auroc").asDouble(), within(1e-12));
    assertThat(ranking.averagePrecision())
        .isCloseTo(recorded.get("average_precision").asDouble(), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"3,true", "3,false", "20,true", "20,false"})
  void trianglesAreHalfTheDiagonalOfTheCube(double degree, boolean directed) {
    Network network = Problems.network(45, degree, directed, 0);
    double[] expected = new double[45];
    network.forEach(
        (i, j, weight) ->
            IntStream.range(0, 45)
                .forEach(k -> expected[i] += weight * network.get(j, k) * network.get(k, i) / 2));
    assertThat(Arrays.stream(expected).sum()).isPositive();
    assertThat(Triangles.of(network, !directed)).containsExactly(expected, within(1e-4));
  }

  @Test
  void distributionErrorsMatchTheirClosedForms() {
    // The best sample has masses (1/2, 1/2). The other, of weight 0.4, has (3/4, 1/4).
    float[] best = {1, 1, 3, 3};
    PosteriorSettings settings = new PosteriorSettings(Weighting.PAPER, false, 2, 0);
    DistributionBand band = new DistributionBand(best, settings);
    band.add(best, 0.6);
    band.add(new float[] {1, 1, 1, 3}, 0.4);
    double width = band.grid().width();
    assertThat(band.hellinger())
        .isCloseTo(0.4 * (1 - Math.sqrt(0.375) - Math.sqrt(0.125)), within(1e-12));
    assertThat(band.relativeEntropy())
        .isCloseTo(0.4 * (0.75 * Math.log(1.5) + 0.25 * Math.log(0.5)), within(1e-6));
    assertThat(band.deviation()[0]).isCloseTo(Math.sqrt(0.4) * 0.25 / width, within(1e-12));
    assertThat(band.totalDeviation())
        .isCloseTo(Math.sqrt(2 * 0.4 * Math.pow(0.25 / width, 2) * width), within(1e-12));
  }

  @Test
  void theEffectiveSizeIsKishs() {
    SampleLosses losses = new SampleLosses();
    losses.add(0, 1, Math.log(3), 0);
    losses.add(1, 1, 0, 0);
    assertThat(losses.effectiveSize(Weighting.PAPER)).isCloseTo(16.0 / 10, within(1e-12));
  }

  @Test
  void discoveriesStopWhereTheExpectedFalseShareWouldPassTheRate() {
    double[] present = {1, 0.99, 0.875, 0.75, 0.1};
    EdgeTable table =
        EdgeTable.of(
            IntStream.range(0, 5)
                .mapToObj(
                    n ->
                        new EdgeSummary(
                            n + 1, 0, 0, 0, 0, 0, 0, 0, 0, present[n], 0, 0, Convergence.UNDEFINED))
                .toList());
    assertThat(table.discoveryThreshold(0.05)).isEqualTo(0.875);
  }
}
