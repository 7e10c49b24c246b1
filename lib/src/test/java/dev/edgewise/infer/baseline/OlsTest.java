package dev.edgewise.infer.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.References;
import dev.edgewise.assess.check.GramRank;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.HarrisWilson;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Design;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OlsTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.8})
  void aNoiselessDeterminedNetworkIsRecoveredWithItsFrequencies(double alpha) {
    Problem problem =
        Problems.withoutFrequencies(Solver.euler(new Kuramoto(alpha, 0.7, 2)), 12, 40, 0, 0);
    RecordedChain fit = RecordedChain.of(new Ols(), problem, 0);
    assertThat(problem.error(fit::last)).isLessThan(1e-8);
    RandomStream drawn = new RandomStream(0, "frequencies");
    assertThat(fit.statistics.get(SampleSink.OFFSETS))
        .containsExactly(
            DoubleStream.generate(() -> drawn.uniform(1, 3)).limit(12).toArray(), within(1e-8));
    assertThat(GramRank.of(new Design(problem), 100).convexity()).isEqualTo(11);
  }

  @Test
  void aShortRankGivesNumPysPseudoInverseAndNoErrors() {
    JsonNode recorded = References.get("short_rank");
    List<Series> series =
        IntStream.range(0, 4)
            .mapToObj(
                s ->
                    new Series(
                        "",
                        new double[] {0, 0.1},
                        new double[][] {
                          References.doubles(recorded.get("before").get(s)),
                          References.doubles(recorded.get("after").get(s))
                        },
                        new double[2][6]))
            .toList();
    Problem problem =
        new Problem(
            Solver.euler(new Kuramoto()), Dataset.of(Node.numbered("n", 6), series), true, 1);
    Sample fit = RecordedChain.of(new Ols(), problem, 0).samples.get(0);
    assertThat(fit.network().dense())
        .containsExactly(References.doubles(recorded.get("weights")), within(1e-9));
    assertThat(fit.errors().get(0, 1)).isNaN();
    GramRank ranks = GramRank.of(new Design(problem), 100);
    assertThat(ranks.convexity()).isEqualTo(3);
    assertThat(ranks.shortfall()).isEqualTo(2);
  }

  @Test
  void theErrorsOverTheirStandardErrorsHaveUnitVariance() {
    Problem problem = Problems.kuramoto(40, 100, 3, 1e-3, 0);
    Sample fit = RecordedChain.of(new Ols(), problem, 0).samples.get(0);
    Network truth = problem.data().network(Dataset.Role.TRUTH);
    Network squares =
        Network.of(
            40,
            40,
            (i, j) ->
                i == j
                    ? 0
                    : Math.pow(
                        (fit.network().get(i, j) - truth.get(i, j)) / fit.errors().get(i, j), 2));
    assertThat(squares.norm() / (40 * 39)).isCloseTo(1, within(0.15));
  }

  @Test
  void dynamicsThatAreNotLinearInTheNetworkAreRefused() {
    assertThatThrownBy(
            () ->
                RecordedChain.of(
                    new Ols(), Problems.retail(3, 4, Solver.euler(new HarrisWilson()), 0), 0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("not linear in the network");
  }
}
