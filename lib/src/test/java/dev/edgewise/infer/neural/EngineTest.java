package dev.edgewise.infer.neural;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import dev.edgewise.Problems;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.data.Network;
import dev.edgewise.dynamics.HarrisWilson;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.model.Linear;
import dev.edgewise.simulate.Solver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EngineTest {
  private static final Architecture PAPER =
      Problems.architecture(5, 20, Activation.Kind.HARDSIGMOID, Architecture.Start.RANDOM);

  private static Training training(Problem problem, Architecture architecture, int threads) {
    return new Training(
        problem,
        architecture,
        Problems.objective(),
        Batch.split(problem, 5, 5),
        new Chain(3, 0, 1, threads, "cpu", null, null));
  }

  private static Engine.LossTerms train(Engine engine, Training training, int from, int to) {
    Engine.LossTerms terms = new Engine.LossTerms();
    for (int step = from; step <= to; step++) {
      engine.step(step, training.batches().get(step % training.batches().size()), 1, 0.5, terms);
    }
    return terms;
  }

  static Stream<Arguments> trainings() {
    Function<Solver, Problem> on =
        solver ->
            Problems.simulated(
                solver,
                Problems.network(9, 3, true, 0),
                true,
                Problems.recipe(8, 4, 0.05, 1e-3),
                0);
    Problem first = Problems.kuramoto(9, 8, 4, 1e-3, 0);
    Network truth = first.data().network(Dataset.Role.TRUTH);
    Architecture biased =
        new Architecture(
            List.of(
                new Architecture.Layer(7, Activation.of(Activation.Kind.SILU), true, null),
                new Architecture.Layer(
                    0, Activation.of(Activation.Kind.SIGMOID), true, Distribution.uniform(-1, 1))),
            Architecture.Start.RANDOM,
            null);
    return Stream.of(
        arguments("first order", first, PAPER),
        arguments("second order", on.apply(Solver.euler(new Kuramoto(0.5, 0.3, 2))), PAPER),
        arguments(
            "second order by RK4",
            on.apply(new Solver(new Kuramoto(0.5, 0.3, 2), Solver.Scheme.RK4, 2)),
            PAPER),
        arguments("linear", on.apply(Solver.euler(new Linear())), PAPER),
        arguments(
            "unknown frequencies",
            Problems.withoutFrequencies(Solver.euler(new Kuramoto()), 9, 8, 1e-3, 0),
            PAPER),
        arguments(
            "allowed edges and a reference",
            first.withData(
                first.data().with(Dataset.Role.ALLOWED, truth).with(Dataset.Role.REFERENCE, truth)),
            PAPER),
        arguments("biases", first, biased),
        arguments(
            "Harris-Wilson",
            Problems.retail(4, 6, Solver.euler(new HarrisWilson()), 0),
            Problems.architecture(2, 20, Activation.Kind.SIGMOID, Architecture.Start.RANDOM)));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("trainings")
  void fusedFollowsAutogradStepByStep(String name, Problem problem, Architecture architecture) {
    Training training = training(problem, architecture, 1);
    try (Engine fused = new FusedEngine(training);
        Engine autograd = new AutogradEngine(training)) {
      for (int step = 1; step <= 200; step++) {
        assertThat(train(fused, training, step, step).total())
            .as("the loss at step %d", step)
            .isCloseTo(train(autograd, training, step, step).total(), withinPercentage(0.5));
        assertThat(Arrays.copyOf(fused.network(), autograd.network().length))
            .as("step %d", step)
            .containsExactly(autograd.network(), within(2e-4f));
      }
      assertThat(fused.offsets()).containsExactly(autograd.offsets(), within(1e-3));
    }
  }

  @Test
  void twoThreadsGiveTheSameBitsAsOne() {
    Problem problem = Problems.kuramoto(200, 4, 5, 1e-3, 0);
    IntFunction<float[]> result =
        threads -> {
          Training training = training(problem, PAPER, threads);
          try (Engine engine = new FusedEngine(training)) {
            train(engine, training, 1, 20);
            return engine.network();
          }
        };
    assertThat(result.apply(2)).isEqualTo(result.apply(1));
  }

  @Test
  void autogradChainsInOneJvmDoNotDisturbEachOther() {
    Training training = training(Problems.kuramoto(8, 8, 4, 1e-3, 0), PAPER, 1);
    Supplier<float[]> result =
        () -> {
          try (Engine engine = new AutogradEngine(training)) {
            train(engine, training, 1, 200);
            return engine.network();
          }
        };
    List<CompletableFuture<float[]>> together =
        Stream.generate(
                () -> CompletableFuture.supplyAsync(result, task -> new Thread(task).start()))
            .limit(3)
            .toList();
    float[] alone = result.get();
    together.forEach(chain -> assertThat(chain.join()).isEqualTo(alone));
  }

  private static long residentMegabytes() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith("RssAnon"))
        .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) >> 10)
        .sum();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void nativeMemoryStaysFlatAndOnTheChosenDevice() throws IOException {
    // One leaked copy of Â for each step would be 172 MB. The build fixes and touches the heap.
    Training training =
        training(
            Problems.kuramoto(150, 20, 1, 1e-3, 0),
            Problems.architecture(2, 2, Activation.Kind.HARDSIGMOID, Architecture.Start.RANDOM),
            1);
    try (AutogradEngine engine = new AutogradEngine(training)) {
      train(engine, training, 1, 500);
      long before = residentMegabytes();
      train(engine, training, 501, 2500);
      assertThat(residentMegabytes() - before).isLessThan(80);
      assertThat(engine.manager.getManagedArrays().stream().map(NDArray::getDevice))
          .containsOnly(Device.cpu());
    }
  }
}
