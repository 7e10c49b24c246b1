package dev.edgewise.infer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.edgewise.Problems;
import dev.edgewise.RandomStream;
import dev.edgewise.RecordedChain;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.infer.baseline.BoundedLeastSquares;
import dev.edgewise.infer.baseline.Mala;
import dev.edgewise.infer.baseline.Ols;
import dev.edgewise.infer.gibbs.CalibratedMethod;
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.path.PreparedProblem;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A model that states its terms gets every method. */
class TermsContractTest {
  /** A plug-in with three products and two rates, which no built-in model has. */
  record Circuit() implements Terms {
    @Override
    public String name() {
      return "circuit";
    }

    @Override
    public List<Feature> coupling() {
      Factor x = Factor.STATE;
      return List.of(
          new Feature(
              "diffusion",
              List.of(new Product(Factor.ONE, x), new Product(x.times(-1), Factor.ONE))),
          new Feature("gate", x.cos(), x.times(3).tanh()));
    }

    @Override
    public List<Rate> rates() {
      return List.of(
          new Rate("supply", Factor.ONE), new Rate("loss", Factor.STATE.power(2).times(-1)));
    }
  }

  static Stream<Arguments> pairs() {
    return Stream.concat(
            Stream.of("lotka-volterra", "sis", "michaelis-menten").map(Problems::model),
            Stream.of(new Circuit()))
        .flatMap(
            model ->
                Stream.of(
                        new Ols(),
                        new BoundedLeastSquares(),
                        new Mala(new DrawSchedule(1500, 100, 2), 0, false),
                        new CalibratedMethod(new DrawSchedule(100, 100, 1), Hyperprior.vague()),
                        Problems.neural(300, NeuralMethod.EngineChoice.FUSED))
                    .map(method -> arguments(model, method)));
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void everyMethodRecoversTheNetworkAndTheRates(Dynamics model, Method method) {
    Problem problem = Problems.withRates(model, 5, 100, 1e-4, 1);
    PreparedProblem prepared =
        PreparedProblem.of(problem, PathOptions.asGiven(PathOptions.Bound.FROM_DATA));
    Network estimate =
        RecordedChain.posterior(RecordedChain.through(prepared, method), problem, 0, 1)
            .network(RecordedChain.index(problem), EdgeSummary::estimate);
    assertThat(problem.error(() -> estimate) / problem.data().network(Dataset.Role.TRUTH).norm())
        .isLessThan(0.05);
    RandomStream drawn = new RandomStream(1, "frequencies");
    assertThat(prepared.rates(estimate))
        .containsExactly(
            DoubleStream.generate(() -> drawn.uniform(1, 3)).limit(problem.driveSize()).toArray(),
            within(0.15));
  }

  static Stream<Dynamics> models() {
    return Stream.of(
        Problems.model("lotka-volterra"),
        Problems.model("sis"),
        Problems.model("michaelis-menten"),
        new Circuit());
  }

  @ParameterizedTest
  @MethodSource("models")
  void bothEnginesTakeTheSameSteps(Dynamics model) {
    Problem problem =
        PreparedProblem.of(
                Problems.withRates(model, 5, 20, 1e-3, 0),
                PathOptions.asGiven(PathOptions.Bound.FROM_DATA))
            .problem();
    RecordedChain fused =
        RecordedChain.of(Problems.neural(2, NeuralMethod.EngineChoice.FUSED), problem, 0);
    RecordedChain autograd =
        RecordedChain.of(Problems.neural(2, NeuralMethod.EngineChoice.AUTOGRAD), problem, 0);
    assertThat(fused.last().distance(autograd.last())).isLessThan(1e-3 * fused.last().norm());
    assertThat(fused.statistics).containsOnlyKeys(Family.of(model).rateNames());
    fused.statistics.forEach(
        (name, values) ->
            assertThat(autograd.statistics.get(name)).containsExactly(values, within(1e-3)));
  }
}
