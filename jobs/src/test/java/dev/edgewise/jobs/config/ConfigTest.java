package dev.edgewise.jobs.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.InputException;
import dev.edgewise.data.Distribution;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.neural.Activation;
import dev.edgewise.infer.neural.Architecture;
import dev.edgewise.infer.neural.LossFunction;
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.infer.neural.Objective;
import dev.edgewise.infer.neural.Optimiser;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.run.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConfigTest {
  private static Config parse(String yaml, String... settings) {
    return Config.parse(
        yaml,
        "c.yml",
        Stream.of(settings).map(setting -> Config.Assignment.parse(setting, "--set")).toList());
  }

  private static NeuralMethod neural(Config config) {
    return (NeuralMethod)
        config.points().get(0).methods().stream()
            .filter(NeuralMethod.class::isInstance)
            .findFirst()
            .orElseThrow();
  }

  static Stream<Path> shipped() throws IOException {
    return Files.list(Path.of("../conf"));
  }

  @ParameterizedTest
  @MethodSource("shipped")
  void everyShippedConfigIsPackagedAndCanBePlanned(Path file) throws IOException {
    Storage storage = new Storage(new Configuration());
    assertThat(
            new Plan(Config.read(storage, "conf/" + file.getFileName(), List.of()), storage)
                .points())
        .isPositive();
  }

  @Test
  void theDefaultsAreThePapers() {
    NeuralMethod method = neural(parse("{}"));
    Architecture.Layer hidden =
        new Architecture.Layer(20, Activation.of(Activation.Kind.TANH), false, null);
    Architecture.Layer last =
        new Architecture.Layer(0, Activation.of(Activation.Kind.HARDSIGMOID), false, null);
    assertThat(method.architecture())
        .isEqualTo(
            new Architecture(
                List.of(hidden, hidden, hidden, hidden, hidden, last),
                Architecture.Start.RANDOM,
                null));
    Optimiser adam = new Optimiser(Optimiser.Kind.ADAM, 0.002, Optimiser.Kind.ADAM.defaults());
    assertThat(method.objective()).isEqualTo(new Objective(LossFunction.squares(), 1, 0, adam));
  }

  @Test
  void layersOptimiserAndLossAreSetAsInTheAppendix() {
    NeuralMethod method =
        neural(
            parse(
                """
                NeuralNet:
                  num_layers: 3
                  nodes_per_layer: {default: 8, layer_specific: {-1: 4}}
                  biases: {default: ~, layer_specific: {0: [-1, 1], 1: default}}
                  activation_funcs:
                    default: RELU
                    layer_specific: {1: {name: hardTanh, args: [-2, 2]}, -1: {name: Softplus, kwargs: {beta: 3}}}
                  learning_rate: 1e-5
                  optimizer: nadam
                  optimizer_kwargs: {betas: [0.5, 0.6]}
                Training:
                  loss_function: {name: HuberLoss, kwargs: {delta: 2, reduction: sum}}
                  true_parameters: {sigma: 0.1}
                """));
    Activation relu = Activation.of(Activation.Kind.RELU);
    assertThat(method.architecture().layers())
        .containsExactly(
            new Architecture.Layer(8, relu, true, Distribution.uniform(-1, 1)),
            new Architecture.Layer(8, new Activation(Activation.Kind.HARDTANH, -2, 2), true, null),
            new Architecture.Layer(4, relu, false, null),
            new Architecture.Layer(
                0, new Activation(Activation.Kind.SOFTPLUS, 3, 20), false, null));
    assertThat(method.objective().loss())
        .isEqualTo(new LossFunction(LossFunction.Kind.HUBER, 2, false));
    assertThat(method.objective().solverNoise()).isEqualTo(0.1);
    assertThat(method.objective().optimiser().learningRate()).isEqualTo(1e-5);
    assertThat(method.objective().optimiser().settings())
        .containsEntry("beta2", 0.6)
        .containsEntry("momentum_decay", 0.004);
  }

  @Test
  void sweepsSpanAGridAndCoupledOnesMoveInStep() {
    String yaml =
        "{seed: !sweep {default: 7, range: [2]}, chains: !coupled-sweep {values: [3, 5],"
            + " target_name: seed}, Data: {max_weight: !sweep {values: [1, 2]}}}";
    assertThat(parse(yaml).points())
        .extracting(point -> point.seed() + " " + point.chains() + " " + point.maxWeight())
        .containsExactly("0 3 1.0", "0 3 2.0", "1 5 1.0", "1 5 2.0");
    assertThat(parse(yaml, "perform_sweep=false").points())
        .extracting(Experiment::seed)
        .containsExactly(7L);
    assertThat(parse(yaml, "Data.max_weight=4").points())
        .extracting(Experiment::maxWeight)
        .containsExactly(4.0, 4.0);
  }

  @Test
  void theAuthorsWrappedFormMeansWhatThePlainOneDoes() {
    Config wrapped =
        parse(
            """
            ---
            paths: {model_note: trial}
            worker_manager: {num_workers: 2}
            parameter_space:
              seed: 3
              num_epochs: 7
              write_every: 2
              Kuramoto:
                second_order: True
                perform_regression: True
                Data:
                  write_adjacency_matrix: True
                  training_data_times: !slice [0, 3]
                  synthetic_data: {N: 9, network: {type: WattsStrogatz, mean_degree: 4, graph_props: {is_directed: True}}}
                Training: {batch_size: 2}
            """);
    assertThat(wrapped.points())
        .isEqualTo(
            parse(
                    """
                    {seed: 3, chains: 1, num_epochs: 7, write_every: 2, write_start: 1, methods: [ols, neural], Training: {batch_size: 2},
                     Data: {alpha: 1, directed: true, training_data_times: [3], synthetic_data: {N: 9, network: {type: watts_strogatz, mean_degree: 4}}}}
                    """)
                .points());
    assertThat(wrapped.notices())
        .singleElement()
        .asString()
        .contains("worker_manager", "write_adjacency_matrix");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Training: {batchsize: 5} | Did you mean Training.batch_size?
          NeuralNet: {optimizer: LBFGS} | SGD, Adam, AdamW
          NeuralNet: {activation_funcs: {default: softmax}} | Hardsigmoid
          NeuralNet: {nodes_per_layer: {layer_specific: {9: 3}}} | is not a layer
          chains: 0 | whole number from 1
          Data: {dt: fast} | must be a number
          seed: 2 | appears twice
          chains: [1, | not valid YAML
          chains: !!javax.script.ScriptEngineManager [] | is not supported
          chains: !sweep {range: [1e9]} | over the limit
          chains: !coupled-sweep {values: [1], target_name: N} | matches none
          """)
  void aFaultIsRefusedWithItsLineAndCause(String line, String cause) {
    assertThatThrownBy(() -> parse("seed: 1\n" + line))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("c.yml, line 2:", cause);
  }

  @Test
  void aliasBombsAndDeepNestingAreRefused() {
    String bomb =
        "a0: &a0 [1, 1]\n"
            + IntStream.range(1, 30)
                .mapToObj(n -> "a" + n + ": &a" + n + " [*a" + (n - 1) + ", *a" + (n - 1) + "]\n")
                .collect(Collectors.joining());
    assertThatThrownBy(() -> parse(bomb))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("aliases");
    assertThatThrownBy(() -> parse("a: " + "[".repeat(100_000)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("nesting");
  }

  @ParameterizedTest
  @CsvSource({
    "seed=0,neural calibrated",
    "model=linear,neural calibrated",
    "Data.integrator=rk4,neural calibrated",
    "model=auto,calibrated"
  })
  void inferAddsTheCalibratedMethodWhereItApplies(String setting, String methods) {
    assertThat(
            Config.forSeries("s.csv", List.of(Config.Assignment.parse(setting, "--set")))
                .points()
                .get(0)
                .methods())
        .extracting(Method::name)
        .containsExactly(methods.split(" "));
  }
}
