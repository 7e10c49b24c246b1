package dev.edgewise.infer.baseline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Network;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Unknowns;
import org.junit.jupiter.api.Test;

class MalaTest {
  private static final Mala DEFAULT = new Mala(DrawSchedule.automatic(), 0, false);

  @Test
  void theDefaultsMatchTheAnalyticGaussianPosterior() {
    // Far from the bounds the posterior is normal, about the least-squares fit and with its errors.
    Problem problem =
        Problems.simulated(
            Solver.euler(new Kuramoto()),
            Network.of(4, 4, (i, j) -> i == j ? 0 : 0.3 + 0.1 * j),
            true,
            Problems.recipe(200, 3, 0.02, 2e-3),
            0);
    Sample exact = RecordedChain.of(new Ols(), problem, 0).samples.get(0);
    assertThat(RecordedChain.posterior(DEFAULT, problem, 0, 4))
        .hasSize(12)
        .allSatisfy(
            edge -> {
              double error = exact.errors().get(edge.target(), edge.source());
              assertThat(edge.mean())
                  .isCloseTo(
                      exact.network().get(edge.target(), edge.source()), within(0.08 * error));
              assertThat(edge.deviation()).isCloseTo(error, withinPercentage(10));
              assertThat(edge.convergence().rhat()).isLessThan(1.01);
            });
    assertThat(RecordedChain.of(DEFAULT, problem, 0).statistics.get("acceptance")[0])
        .isCloseTo(0.574, within(0.05));
  }

  @Test
  void thePapersLiteralTargetIsAlmostTheUniformPrior() {
    assertThat(
            RecordedChain.posterior(
                new Mala(DrawSchedule.automatic(), 0, true),
                Problems.kuramoto(3, 2, 2, 1e-3, 0),
                0,
                4))
        .hasSize(3)
        .allSatisfy(
            edge -> {
              assertThat(edge.mean()).isCloseTo(0.5, within(0.03));
              assertThat(edge.deviation()).isCloseTo(Math.sqrt(1.0 / 12), withinPercentage(5));
            });
  }

  @Test
  void theDiagonalPreconditionerTunesToo() {
    Problem problem = Problems.kuramoto(50, 100, 1, 1e-3, 0);
    assertThat(new Unknowns(problem).size()).isGreaterThan(Preconditioner.LARGEST_DENSE);
    RecordedChain chain =
        RecordedChain.of(new Mala(new DrawSchedule(2000, 100, 10), 0, false), problem, 0);
    assertThat(chain.statistics.get("acceptance")[0]).isCloseTo(0.574, within(0.1));
  }

  @Test
  void itSamplesDynamicsThatAreNotLinear() {
    Problem problem =
        Problems.simulated(
            new Solver(new Kuramoto(), Solver.Scheme.RK4, 1),
            Problems.network(4, 2, false, 0),
            false,
            Problems.recipe(20, 2, 0.3, 1e-3),
            0);
    assertThat(
            RecordedChain.relativeError(
                RecordedChain.posterior(
                    new Mala(new DrawSchedule(300, 200, 1), 0, false), problem, 0, 1),
                problem))
        .isLessThan(0.01);
  }
}
