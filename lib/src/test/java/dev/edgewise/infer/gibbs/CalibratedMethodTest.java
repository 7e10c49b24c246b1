package dev.edgewise.infer.gibbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.baseline.BoundedLeastSquares;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CalibratedMethodTest {
  /** So wide a slab is uniform on (0, 1]. */
  private static final double FLAT = 1000;

  private static double squares(Problem problem, double[] pairs) {
    double sum = 0;
    for (Series series : problem.data().series()) {
      double[] from = series.states()[0];
      for (int i = 0; i < 3; i++) {
        double force = series.drives()[0][i];
        for (int j = 0; j < 3; j++) {
          force += i == j ? 0 : pairs[i + j - 1] * Math.sin(from[j] - from[i]);
        }
        sum += Math.pow(series.states()[1][i] - from[i] - series.step(0) * force, 2);
      }
    }
    return sum;
  }

  @Test
  void seldomVisitsToAbsentEdgesLeaveThePriorAsItIs() {
    // Equal phases say nothing about any edge, so the posterior is the prior: a density of 1/5.
    int nodes = GibbsChain.LARGEST_CACHED + 1;
    double[][] still = new double[2][nodes];
    Dataset data =
        new Dataset(
            Node.numbered("n", nodes),
            Node.numbered("n", nodes),
            List.of(new Series("0", new double[] {0, 1}, still, still)),
            Map.of(
                Dataset.Role.ALLOWED,
                Network.of(nodes, nodes, (i, j) -> Math.abs(i - j) == 1 ? 1 : 0)));
    Method method =
        new CalibratedMethod(
            new DrawSchedule(0, 1000, 1), new Hyperprior(3, 3e-6, 200, 800, FLAT, FLAT));
    assertThat(
            RecordedChain.of(method, new Problem(Solver.euler(new Kuramoto()), data, false, 1), 0)
                .samples
                .stream()
                .mapToInt(sample -> sample.network().size())
                .average()
                .orElseThrow())
        .isCloseTo(2 * (nodes - 1) / 5.0, withinPercentage(5));
  }

  @Test
  void threeNodesAgreeWithExactEnumeration() {
    Problem problem =
        Problems.simulated(
            Solver.euler(new Kuramoto()),
            Network.of(3, 3, (i, j) -> i == j ? 0 : new double[] {0.6, 0.15, 0}[i + j - 1]),
            false,
            Problems.recipe(5, 1, 0.1, 0.03),
            2);
    // Each weight is zero or on a grid. The noise and the density integrate out in closed form.
    int grid = 60;
    double total = 0;
    double[] present = new double[3];
    double[] means = new double[3];
    for (int cell = 0; cell < Math.pow(grid + 1, 3); cell++) {
      double[] pairs =
          IntStream.of(cell, cell / (grid + 1), cell / (grid + 1) / (grid + 1))
              .mapToDouble(n -> Math.max(0, n % (grid + 1) - 0.5) / grid)
              .toArray();
      long edges = Arrays.stream(pairs).filter(weight -> weight > 0).count();
      double mass =
          Math.pow(squares(problem, pairs), -15 / 2.0)
              * (edges % 3 == 0 ? 3 : 1)
              / Math.pow(grid, edges);
      total += mass;
      Arrays.setAll(present, k -> present[k] + (pairs[k] > 0 ? mass : 0));
      Arrays.setAll(means, k -> means[k] + mass * pairs[k]);
    }
    double all = total;
    assertThat(Arrays.stream(present).filter(mass -> mass / all > 0.1 && mass / all < 0.9))
        .as("edges in doubt")
        .isNotEmpty();
    assertThat(
            RecordedChain.posterior(
                new CalibratedMethod(
                    new DrawSchedule(200, 20_000, 1), new Hyperprior(0, 0, 1, 1, FLAT, FLAT)),
                problem,
                0,
                1))
        .hasSize(3)
        .allSatisfy(
            edge -> {
              assertThat(edge.present())
                  .isCloseTo(present[edge.target() + edge.source() - 1] / all, within(0.02));
              assertThat(edge.mean())
                  .isCloseTo(means[edge.target() + edge.source() - 1] / all, within(0.008));
            });
  }

  /**
   * Talts et al. (2018): if the truth is drawn from the prior, its rank among the draws is uniform.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void simulationBasedCalibrationGivesUniformRanks(boolean directed) {
    Method method =
        new CalibratedMethod(new DrawSchedule(60, 9, 8), new Hyperprior(3, 3e-6, 1, 1, 0.1, 2));
    int trials = 400;
    int[][] ranks = new int[2][10];
    for (int trial = 0; trial < trials; trial++) {
      RandomStream random = new RandomStream(trial, "prior");
      double density = random.uniform();
      double centre = random.uniform();
      double width = 0.1 * Math.pow(20, random.uniform());
      Network drawn =
          Network.of(
              5,
              5,
              (i, j) ->
                  i == j || random.uniform() > density
                      ? 0
                      : DoubleStream.generate(() -> centre + width * random.gaussian())
                          .filter(a -> a > 0 && a < 1)
                          .findFirst()
                          .orElseThrow());
      Network truth =
          directed ? drawn : Network.of(5, 5, (i, j) -> drawn.get(Math.max(i, j), Math.min(i, j)));
      // Two short series make the regressors nearly collinear.
      Problem problem =
          Problems.simulated(
              Solver.euler(new Kuramoto()),
              truth,
              directed,
              Problems.recipe(2, 3, 0.02, Math.sqrt(3e-6 / random.gamma(3))),
              trial);
      List<Sample> draws = RecordedChain.of(method, problem, trial).samples;
      List<ToDoubleFunction<Network>> quantities =
          List.of(network -> network.get(1, 0), Network::size);
      for (int q = 0; q < 2; q++) {
        ToDoubleFunction<Network> quantity = quantities.get(q);
        double real = quantity.applyAsDouble(truth) + 1e-12 * random.uniform();
        ranks[q][
            (int)
                draws.stream()
                    .filter(
                        draw ->
                            quantity.applyAsDouble(draw.network()) + 1e-12 * random.uniform()
                                < real)
                    .count()]++;
      }
    }
    for (int[] counts : ranks) {
      // The 99.9% point of chi-squared with nine degrees of freedom.
      assertThat(
              Arrays.stream(counts)
                  .mapToDouble(count -> Math.pow(count - trials / 10.0, 2) / (trials / 10.0))
                  .sum())
          .as(Arrays.toString(counts))
          .isLessThan(27.9);
    }
  }

  @Test
  void collinearDataWithLittleNoiseMixAndBeatBoundedLeastSquares() {
    Problem problem = Problems.kuramoto(20, 6, 3, 1e-4, 0);
    EdgeTable edges = RecordedChain.posterior(CalibratedMethod.standard(), problem, 0, 2);
    assertThat(edges).noneMatch(edge -> edge.convergence().rhat() > 1.1);
    assertThat(
            problem.error(() -> edges.network(RecordedChain.index(problem), EdgeSummary::estimate)))
        .isLessThan(
            0.5 * problem.error(RecordedChain.of(new BoundedLeastSquares(), problem, 0)::last));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void theNoiseIsInferredAlongWithUnknownFrequencies(double alpha) {
    Problem problem =
        Problems.withoutFrequencies(Solver.euler(new Kuramoto(alpha, 1, 1)), 10, 80, 1e-5, 0);
    RecordedChain chain = RecordedChain.of(CalibratedMethod.standard(), problem, 0);
    assertThat(chain.statistics.get("noise_sd")[0]).isCloseTo(1e-5, withinPercentage(5));
    assertThat(problem.error(chain::last)).isLessThan(0.2);
  }
}
