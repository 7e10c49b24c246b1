package dev.edgewise.model.likelihood;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.dynamics.HarrisWilson;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.baseline.Mala;
import dev.edgewise.infer.baseline.Ols;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Solver;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LikelihoodTest {
  @Test
  void theSamplerFindsTheMultiplicativeNoiseOfHarrisWilson() {
    // The recipe has σ = 0.05 and dt = 0.01, so the logarithm of a size scatters by σ·√dt.
    Problem problem = Problems.retail(4, 6, Solver.euler(new HarrisWilson()), 0);
    assertThat(
            RecordedChain.of(new Mala(new DrawSchedule(5, 5, 1), 0, false), problem, 0)
                .statistics
                .get("noise_sd")[0])
        .isCloseTo(0.005, withinPercentage(12));
  }

  @Test
  void longStepsAmongShortOnesLeaveTheStandardErrorsRight() {
    Solver solver = Solver.euler(new Kuramoto());
    Network truth = Problems.network(30, 4, true, 0);
    Dataset brief = Problems.recipe(500, 1, 0.01, 1e-3).simulate(solver, truth, 0);
    Dataset lengthy = Problems.recipe(50, 1, 0.25, 5e-3).simulate(solver, truth, 1);
    Problem problem =
        new Problem(
            solver,
            brief.withSeries(
                Stream.concat(brief.series().stream(), lengthy.series().stream()).toList()),
            true,
            1);
    Sample fit = RecordedChain.of(new Ols(), problem, 0).samples.get(0);
    Network squares =
        Network.of(
            30,
            30,
            (i, j) ->
                i == j
                    ? 0
                    : Math.pow(
                        (fit.network().get(i, j) - truth.get(i, j)) / fit.errors().get(i, j), 2));
    assertThat(squares.norm() / (30 * 29)).isCloseTo(1, within(0.2));
  }
}
