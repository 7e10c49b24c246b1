package dev.edgewise.assess.posterior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Network;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.gibbs.CalibratedMethod;
import dev.edgewise.infer.prior.Hyperprior;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EdgeMarginalTest {
  private static EdgeMarginal of(double[] draws, double atom) {
    float[] values = new float[draws.length];
    IntStream.range(0, values.length).forEach(n -> values[n] = (float) draws[n]);
    return new EdgeMarginal(
        values,
        DoubleStream.generate(() -> (1 - atom) / draws.length).limit(draws.length).toArray(),
        atom);
  }

  @ParameterizedTest
  @ValueSource(doubles = {2e-4, 0.1})
  void aNormalMarginalIsResolvedAtAnyWidth(double deviation) {
    RandomStream random = new RandomStream(0, "test");
    EdgeMarginal marginal =
        of(
            DoubleStream.generate(() -> 0.6 + deviation * random.gaussian())
                .limit(40_000)
                .toArray(),
            0);
    assertThat(marginal.mode()).isCloseTo(0.6, within(0.05 * deviation));
    assertThat(marginal.deviation()).isCloseTo(deviation, withinPercentage(2));
    assertThat(marginal.quantile(0.95))
        .isCloseTo(0.6 + 1.645 * deviation, within(0.04 * deviation));
    assertThat(marginal.tail(0.6 - 1.96 * deviation)).isCloseTo(0.025, within(0.003));
    Histogram grid = marginal.grid(100);
    assertThat((double) marginal.density(grid, 2)[grid.bin(0.6)])
        .isCloseTo(1 / (deviation * Math.sqrt(2 * Math.PI)), withinPercentage(4));
  }

  @Test
  void exactZerosAreAnAtomBetweenNegativeAndPositiveDraws() {
    EdgeMarginal marginal = of(new double[] {-1, 1, 2, 3}, 0.6);
    assertThat(marginal.present()).isCloseTo(0.4, within(1e-12));
    assertThat(marginal.mean()).isCloseTo(0.5, within(1e-12));
    assertThat(marginal.mode()).isZero();
    assertThat(DoubleStream.of(0.05, 0.5, 0.75, 0.95).map(marginal::quantile).toArray())
        .containsExactly(-1, 0, 1, 3);
  }

  private static double mean(
      Weighting weighting, boolean joint, double[] losses, double[] weights) {
    EdgeIndex index = new EdgeIndex(1, 1, true);
    EdgeDraws draws = new EdgeDraws(0, 1);
    IntStream.range(0, losses.length)
        .forEach(
            n ->
                draws.add(
                    0,
                    new Sample(n, losses[n], losses[n], Network.of(1, 1, (i, j) -> weights[n])),
                    index));
    return RecordedChain.summarise(
            draws,
            index,
            new PosteriorSettings(weighting, joint, 100, 2),
            SampleKind.OPTIMISER_PATH)
        .iterator()
        .next()
        .mean();
  }

  @Test
  void lossesOfTenThousandDoNotUnderflow() {
    assertThat(
            mean(
                Weighting.PAPER, false, new double[] {1e4, 1e4 + Math.log(3)}, new double[] {1, 5}))
        .isCloseTo(2, within(1e-6));
  }

  @Test
  void theMedianWeightingDividesByTheMedianLoss() {
    double expected = 1 / (1 + Math.exp(-0.5) + Math.exp(-1.5));
    assertThat(
            mean(Weighting.MEDIAN, false, new double[] {1e-6, 2e-6, 4e-6}, new double[] {1, 0, 0}))
        .isCloseTo(expected, within(1e-6));
  }

  @Test
  void theJointMarginalCountsACellVisitedTwiceOnce() {
    assertThat(mean(Weighting.PAPER, false, new double[3], new double[] {1, 1, 4}))
        .isCloseTo(2, within(1e-6));
    assertThat(mean(Weighting.PAPER, true, new double[3], new double[] {1, 1, 4}))
        .isCloseTo(2.5, within(1e-6));
  }

  @Test
  void howSamplesAndEdgesAreSplitDoesNotMatter() {
    Problem problem = Problems.kuramoto(8, 5, 3, 1e-2, 0);
    List<Sample> samples =
        RecordedChain.of(
                new CalibratedMethod(new DrawSchedule(20, 60, 1), Hyperprior.vague()), problem, 0)
            .samples;
    EdgeIndex index = RecordedChain.index(problem);
    BiFunction<int[], int[], EdgeTable> summary =
        (range, order) ->
            RecordedChain.summarise(
                Arrays.stream(order)
                    .mapToObj(
                        n -> {
                          EdgeDraws one = new EdgeDraws(range[0], range[1]);
                          one.add(n / 30, samples.get(n), index);
                          return one;
                        })
                    .reduce(EdgeDraws::merge)
                    .orElseThrow(),
                index,
                PosteriorSettings.standard(),
                SampleKind.SPARSE_DRAWS);
    int[] shuffled = new RandomStream(0, "test").permutation(60);
    assertThat(
            summary
                .apply(new int[] {13, (int) index.size()}, shuffled)
                .merge(summary.apply(new int[] {0, 13}, shuffled)))
        .isNotEmpty()
        .containsExactlyElementsOf(
            summary.apply(new int[] {0, (int) index.size()}, IntStream.range(0, 60).toArray()));
  }

  @Test
  void theLastEdgeOfAHundredThousandNodesKeepsItsEnds() {
    for (boolean directed : List.of(true, false)) {
      EdgeIndex index = new EdgeIndex(100_000, 100_000, directed);
      Network network =
          Network.of(100_000, 100_000, new TreeMap<>(Map.of(Network.key(99_999, 99_998), 0.5)));
      EdgeDraws draws = new EdgeDraws(index.size() - EdgeDraws.WIDEST, index.size());
      draws.add(0, new Sample(1, 0, 0, network), index);
      Network estimate =
          RecordedChain.summarise(
                  draws, index, PosteriorSettings.standard(), SampleKind.SPARSE_DRAWS)
              .network(index, EdgeSummary::estimate);
      assertThat(estimate.get(99_999, 99_998)).isEqualTo(0.5);
      assertThat(estimate.size()).isEqualTo(directed ? 1 : 2);
    }
  }
}
