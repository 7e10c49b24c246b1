package dev.edgewise.infer.neural;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.References;
import dev.edgewise.numerics.torch.Torch;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PyTorchAgreementTest {
  private static final double[] XS = References.doubles(References.get("xs"));

  static Stream<JsonNode> activations() {
    return References.cases("activations");
  }

  static Stream<JsonNode> losses() {
    return References.cases("losses");
  }

  static Stream<JsonNode> optimisers() {
    return References.cases("optimisers");
  }

  private static <T extends Signature> T kind(T[] all, JsonNode recorded) {
    return Arrays.stream(all)
        .filter(kind -> kind.title().equals(recorded.get("name").asText()))
        .findFirst()
        .orElseThrow();
  }

  private static Map<String, Double> settings(Signature kind, JsonNode recorded) {
    Map<String, Double> values = kind.defaults();
    recorded
        .get("kwargs")
        .properties()
        .forEach(entry -> values.put(entry.getKey(), entry.getValue().asDouble()));
    return values;
  }

  /** Returns the function's values, once its gradient has been checked. */
  private static double[] differentiated(UnaryOperator<NDArray> function, JsonNode recorded) {
    try (NDManager manager = Torch.open("cpu")) {
      NDArray x = manager.create(XS);
      x.setRequiresGradient(true);
      Torch.differentiate(() -> function.apply(x).sum());
      assertThat(x.getGradient().toDoubleArray())
          .containsExactly(References.doubles(recorded.get("slopes")), within(1e-6));
      return function.apply(x).toDoubleArray();
    }
  }

  @Test
  void everyKindHasARecording() {
    Function<Stream<JsonNode>, Long> kinds =
        cases -> cases.map(recorded -> recorded.get("name")).distinct().count();
    assertThat(kinds.apply(activations())).isEqualTo(Activation.Kind.values().length);
    assertThat(kinds.apply(losses())).isEqualTo(LossFunction.Kind.values().length);
    assertThat(kinds.apply(optimisers())).isEqualTo(Optimiser.Kind.values().length);
  }

  @ParameterizedTest
  @MethodSource("activations")
  void anActivationAgreesOnBothEngines(JsonNode recorded) {
    Activation.Kind kind = kind(Activation.Kind.values(), recorded);
    Activation activation = Activation.of(kind, settings(kind, recorded));
    double[] values = References.doubles(recorded.get("values"));
    assertThat(differentiated(activation::apply, recorded)).containsExactly(values, within(1e-6));
    assertThat(Arrays.stream(XS).map(activation::value).toArray())
        .containsExactly(values, within(1e-6));
    assertThat(Arrays.stream(XS).map(x -> activation.slope(x, activation.value(x))).toArray())
        .containsExactly(References.doubles(recorded.get("slopes")), within(1e-6));
  }

  @ParameterizedTest
  @MethodSource("losses")
  void aLossAgrees(JsonNode recorded) {
    LossFunction.Kind kind = kind(LossFunction.Kind.values(), recorded);
    LossFunction loss =
        new LossFunction(
            kind, settings(kind, recorded).values().stream().findFirst().orElse(0.0), false);
    assertThat(differentiated(loss::sum, recorded)[0])
        .isCloseTo(recorded.get("values").asDouble(), within(1e-9));
  }

  @ParameterizedTest
  @MethodSource("optimisers")
  void anOptimiserAgreesAfterThirtySteps(JsonNode recorded) {
    Optimiser.Kind kind = kind(Optimiser.Kind.values(), recorded);
    try (NDManager manager = Torch.open("cpu")) {
      NDArray weights =
          manager.create(Arrays.copyOfRange(XS, 1, XS.length - 1)).toType(DataType.FLOAT32, false);
      weights.setRequiresGradient(true);
      TensorOptimiser optimiser =
          new TensorOptimiser(
              new Optimiser(kind, 0.05, settings(kind, recorded)), weights, List.of(weights));
      for (int step = 1; step <= 30; step++) {
        Torch.differentiate(() -> weights.sin().add(weights.square().div(10f)).sum());
        optimiser.update(step, 1, HostAdam::accumulated);
      }
      assertThat(weights.toType(DataType.FLOAT64, false).toDoubleArray())
          .containsExactly(References.doubles(recorded.get("values")), within(5e-5));
    }
  }
}
