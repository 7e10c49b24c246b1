package dev.edgewise.dynamics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDManager;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.model.LotkaVolterra;
import dev.edgewise.model.MichaelisMenten;
import dev.edgewise.model.SisEpidemic;
import dev.edgewise.numerics.torch.Torch;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DynamicsTest {
  private final RandomStream random = new RandomStream(0, "test");
  private final Network network = Network.of(7, 7, (i, j) -> random.uniform(0.1, 1));
  private final double[] state =
      DoubleStream.generate(() -> random.uniform(0.2, 5)).limit(7).toArray();
  private final double[] drive =
      DoubleStream.generate(() -> random.uniform(1, 3)).limit(7).toArray();

  static Stream<Dynamics> models() {
    return Stream.concat(
        BuiltInModels.all().stream().filter(Adjoint::exists),
        Stream.of(
            new Kuramoto(0, 1, 2.5),
            FourierCoupling.of(new Kuramoto()).shaped(0.6, -0.8, 0.3, 0.1)));
  }

  private double[] force(Dynamics model, Network on) {
    double[] out = new double[7];
    Force.of(model, on).evaluate(state, drive, out);
    return out;
  }

  @ParameterizedTest
  @MethodSource("models")
  void theTensorFormAndThePlainFormAgree(Dynamics model) {
    try (NDManager manager = Torch.open("cpu")) {
      double[] tensor =
          model
              .force(
                  manager.create(state).reshape(1, 7),
                  manager.create(network.dense()).reshape(7, 7),
                  manager.create(drive).reshape(1, 7))
              .toDoubleArray();
      assertThat(tensor).containsExactly(force(model, network), within(1e-10));
    }
  }

  @Test
  void theFactoredCouplingIsTheSumOfSines() {
    double[] expected = drive.clone();
    network.forEach((i, j, weight) -> expected[i] += 2.5 * weight * Math.sin(state[j] - state[i]));
    assertThat(force(new Kuramoto(0, 1, 2.5), network)).containsExactly(expected, within(1e-12));
  }

  @Test
  void demandSumsToTheTotalOriginSize() {
    double[] growth = force(new HarrisWilson(0.92, 0.54, 0, 1), network);
    assertThat(IntStream.range(0, 7).mapToDouble(i -> growth[i] / state[i]).sum())
        .isCloseTo(Arrays.stream(drive).sum(), within(1e-10));
  }

  @Test
  void scalingOneOriginsWeightsChangesNothing() {
    assertThat(force(new HarrisWilson(), network.times((i, j) -> j == 2 ? 0.3 : 1)))
        .containsExactly(force(new HarrisWilson(), network), within(1e-10));
  }

  @Test
  void theModelsWithRatesFollowTheirEquations() {
    IntToDoubleFunction input =
        i -> IntStream.range(0, 7).mapToDouble(j -> network.get(i, j) * state[j]).sum();
    Map.<Dynamics, IntToDoubleFunction>of(
            new LotkaVolterra(), i -> state[i] * (drive[i] + input.applyAsDouble(i)),
            new SisEpidemic(), i -> (1 - state[i]) * input.applyAsDouble(i) - drive[i] * state[i],
            new MichaelisMenten(),
                i ->
                    IntStream.range(0, 7)
                            .mapToDouble(j -> network.get(i, j) * state[j] / (1 + state[j]))
                            .sum()
                        - drive[i] * state[i])
        .forEach(
            (model, equation) ->
                assertThat(force(model, network))
                    .as(model.name())
                    .containsExactly(
                        IntStream.range(0, 7).mapToDouble(equation).toArray(), within(1e-12)));
  }

  @Test
  void aLearntCouplingIsItsFourierSeries() {
    double[] expected = drive.clone();
    network.forEach(
        (i, j, weight) ->
            expected[i] +=
                weight
                    * (Math.sin(state[j] - state[i] - 1)
                        + 0.4 * Math.cos(2 * (state[j] - state[i]))));
    assertThat(
            force(
                FourierCoupling.of(new Kuramoto()).shaped(Math.cos(1), -Math.sin(1), 0, 0.4),
                network))
        .containsExactly(expected, within(1e-12));
  }

  @Test
  void aFormulaAndItsSlopeAreThoseOfCalculus() {
    Factor x = Factor.STATE;
    Factor formula =
        x.log()
            .times(x.cos())
            .plus(x.times(-0.5).exp().tanh())
            .minus(x.power(2.5).over(x.sin().plus(Factor.of(2))));
    DoubleUnaryOperator plain =
        v ->
            Math.log(v) * Math.cos(v)
                + Math.tanh(Math.exp(-v / 2))
                - Math.pow(v, 2.5) / (Math.sin(v) + 2);
    FactorTable table = new FactorTable(7);
    double[][] rows = table.rows(List.of(formula, formula.slope()));
    table.evaluate(state);
    assertThat(rows[0]).containsExactly(Arrays.stream(state).map(plain).toArray(), within(1e-12));
    assertThat(rows[1])
        .containsExactly(
            Arrays.stream(state)
                .map(v -> (plain.applyAsDouble(v + 1e-6) - plain.applyAsDouble(v - 1e-6)) / 2e-6)
                .toArray(),
            within(1e-6));
    try (NDManager manager = Torch.open("cpu")) {
      assertThat(formula.on(manager.create(state), new HashMap<>()).toDoubleArray())
          .containsExactly(rows[0], within(1e-12));
    }
  }
}
