package dev.edgewise.infer.gibbs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.Problems;
import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.path.PreparedProblem;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import dev.edgewise.simulate.Solver;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every family owes, on a whole network and on a block of a large one. */
class FamilyContractTest {
  private static final CalibratedMethod METHOD =
      new CalibratedMethod(new DrawSchedule(40, 120, 1), Hyperprior.vague());
  private static final double MEMORY = 0.4;
  private static final double LEVEL = 3;
  private static final double NOISE = 2;

  /**
   * Each node has the next two as sources. Spins have no bias; other nodes have a level, a memory
   * and noise.
   */
  private static final class Case {
    final PreparedProblem prepared;
    final Network truth;
    final Survey survey;
    final int blocks;

    Case(String model, int nodes, boolean directed) {
      Network ring =
          Network.of(
              nodes,
              nodes,
              (i, j) ->
                  (j - i + nodes) % nodes == 1 ? 0.3 : (j - i + nodes) % nodes == 2 ? -0.25 : 0);
      truth =
          directed
              ? ring
              : ring.combined(
                  ring.transposed(),
                  (forth, back) -> (forth + back) / 2 + Math.signum(forth + back) * 0.02);
      boolean spins = model.equals("ising");
      RandomStream random = new RandomStream(1, model);
      double[][] states = new double[600][nodes];
      Arrays.fill(states[0], spins ? 1 : 5);
      for (int t = 1; t < states.length; t++) {
        for (int i = 0; i < nodes; i++) {
          double input = truth.rowTimes(i, states[t - 1]);
          states[t][i] =
              spins
                  ? (random.uniform() * (1 + Math.exp(-2 * input)) < 1 ? 1 : -1)
                  : LEVEL + MEMORY * states[t - 1][i] + input + NOISE * random.gaussian();
        }
      }
      Dataset data =
          Dataset.of(
              Node.numbered("n", nodes),
              List.of(
                  new Series(
                      "",
                      IntStream.range(0, states.length).asDoubleStream().toArray(),
                      states,
                      null)));
      prepared =
          PreparedProblem.of(
              new Problem(Solver.euler(Problems.model(model)), data, directed, 1),
              PathOptions.asGiven(spins ? PathOptions.Bound.GIVEN : PathOptions.Bound.FROM_DATA));
      Survey.Maker surveyor = METHOD.surveyor(prepared.problem().dimensions());
      survey =
          surveyor == null ? null : surveyor.survey(prepared.problem(), new TargetBlock(0, nodes));
      blocks = survey == null ? 1 : nodes / 40;
    }

    RecordedChain run(int block, byte[] checkpoint) {
      RecordedChain chain = new RecordedChain();
      chain.checkpointAt = 64;
      DataInputStream in =
          checkpoint == null ? null : new DataInputStream(new ByteArrayInputStream(checkpoint));
      return chain.run(
          RecordedChain.through(prepared, METHOD),
          prepared.posed(),
          new Chain(1, block, blocks, 1, "cpu", null, in, survey));
    }
  }

  private static double[] draws(RecordedChain chain, String name, int target, int source) {
    return chain.samples.stream()
        .mapToDouble(sample -> value(sample, name, target, source))
        .toArray();
  }

  private static double value(Sample sample, String name, int target, int source) {
    return sample.parameters().stream()
        .filter(each -> each.name().equals(name))
        .flatMapToDouble(
            each ->
                IntStream.range(0, each.targets().length)
                    .filter(
                        n ->
                            each.targets()[n] == target
                                && (source < 0 || each.sources()[n] == source))
                    .mapToDouble(n -> each.values()[n]))
        .sum();
  }

  private static int covers(double[] draws, double truth) {
    return Quantiles.of(draws, 0.05) <= truth && truth <= Quantiles.of(draws, 0.95) ? 1 : 0;
  }

  @ParameterizedTest
  @CsvSource({"linear, 40", "linear, 520", "auto, 40", "auto, 210", "ising, 40", "ising, 210"})
  void aResumedChainGivesTheSameDrawsAndTheirIntervalsCover(String model, int nodes) {
    Case problem = new Case(model, nodes, true);
    RecordedChain whole = problem.run(0, null);
    RecordedChain resumed = problem.run(0, whole.checkpoint);
    assertThat(resumed.samples).hasSize(96);
    for (int n = 0; n < resumed.samples.size(); n++) {
      Sample expected = whole.samples.get(24 + n);
      assertThat(resumed.samples.get(n).network().distance(expected.network())).isZero();
      assertThat(resumed.samples.get(n).parameters().stream().map(Parameter::values))
          .containsExactlyElementsOf(
              expected.parameters().stream().map(Parameter::values).toList());
    }
    assertThat(resumed.statistics).usingRecursiveComparison().isEqualTo(whole.statistics);

    double[] deviations = problem.prepared.posed().data().deviations();
    String rate = Family.of(Problems.model(model)).rateNames().get(0);
    int weights = 0;
    int rates = 0;
    int noises = 0;
    for (int node = 0; node < 40; node++) {
      int i = node;
      boolean standard = problem.prepared.unitless();
      for (int j : problem.truth.sources(i)) {
        weights +=
            standard
                ? covers(
                    draws(whole, "lag 1", i, j),
                    problem.truth.get(i, j) * deviations[j] / deviations[i])
                : covers(
                    whole.samples.stream()
                        .mapToDouble(sample -> sample.network().get(i, j))
                        .toArray(),
                    problem.truth.get(i, j));
      }
      rates +=
          standard
              ? covers(draws(whole, "own lag 1", i, -1), MEMORY - 1)
              : covers(draws(whole, rate, i, -1), model.equals("ising") ? 0 : LEVEL);
      noises +=
          Math.abs(
                      Dataset.mean(draws(whole, Parameter.NOISE, i, -1))
                              * (standard ? deviations[i] : 1)
                              / NOISE
                          - 1)
                  < 0.12
              ? 1
              : 0;
    }
    // Each bound is about three deviations of a binomial count below 90%.
    assertThat(weights).isBetween(63, 79);
    assertThat(rates).isGreaterThan(29);
    assertThat(noises).isGreaterThanOrEqualTo(model.equals("ising") ? 0 : 38);
  }

  @Test
  void bothEndsOfAnUndirectedEdgeInALargeNetworkGiveItOneSize() {
    Case problem = new Case("auto", 210, false);
    RecordedChain chain = problem.run(0, null);
    DoubleSummaryStatistics differences = new DoubleSummaryStatistics();
    for (int node = 0; node < 38; node++) {
      int i = node;
      double[] forth =
          chain.samples.stream()
              .mapToDouble(sample -> sample.network().get(i, i + 1))
              .filter(size -> size != 0)
              .toArray();
      double[] back =
          chain.samples.stream()
              .mapToDouble(sample -> sample.network().get(i + 1, i))
              .filter(size -> size != 0)
              .toArray();
      differences.accept(Math.abs(Dataset.mean(forth) - Dataset.mean(back)));
    }
    // Each end by itself errs by 0.035, so their own sizes would differ by 0.04 on average.
    assertThat(differences.getAverage()).isLessThan(0.02);
  }

  @Test
  void otherDataWithTheSameStatesKeepTheLinearisation() {
    Problem problem = new Case("auto", 4, true).prepared.problem();
    assertThat(problem.withData(problem.data()).linearised())
        .isNotNull()
        .isSameAs(problem.linearised());
  }

  @ParameterizedTest
  @ValueSource(strings = {"linear", "auto"})
  void aChainWithHiddenDriversIsResumedExactly(String model) {
    Problem posed = new Case(model, 6, true).prepared.posed();
    PathOptions options =
        PathOptions.automatic(PathOptions.Bound.FROM_DATA)
            .with(new SurroundingOptions(List.of(), List.of(), 1, 0, false, false));
    Method method = RecordedChain.through(PreparedProblem.of(posed, options), METHOD);
    RecordedChain whole = new RecordedChain();
    whole.checkpointAt = 64;
    whole.run(method, posed, Chain.seeded(1));
    RecordedChain resumed = whole.resumed(method, posed);
    assertThat(resumed.last().distance(whole.last())).isZero();
    assertThat(resumed.statistics)
        .containsKey(SampleSink.DRIVER_PATHS)
        .usingRecursiveComparison()
        .isEqualTo(whole.statistics);
  }
}
