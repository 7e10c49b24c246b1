package dev.edgewise;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.RandomNetwork;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.neural.Activation;
import dev.edgewise.infer.neural.Architecture;
import dev.edgewise.infer.neural.LossFunction;
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.infer.neural.Objective;
import dev.edgewise.infer.neural.Optimiser;
import dev.edgewise.infer.neural.Schedule;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Faults;
import dev.edgewise.simulate.RetailSeries;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.SyntheticSeries;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/** Small simulated problems. */
public final class Problems {
  private Problems() {}

  public static Network network(int nodes, double degree, boolean directed, long seed) {
    return new RandomNetwork(
            RandomNetwork.Family.RANDOM, nodes, degree, directed, Distribution.uniform(0, 1), 0)
        .draw(seed);
  }

  /** The paper's recipe: ω ~ U[1, 3] and φ₀ ~ U[0, 2π), drawn anew for each series. */
  public static SyntheticSeries recipe(int count, int steps, double dt, double sigma) {
    return new SyntheticSeries(
        count,
        steps,
        dt,
        sigma,
        0,
        Distribution.uniform(0, 2 * Math.PI),
        Distribution.uniform(1, 3),
        0,
        false,
        Faults.NONE);
  }

  /** Hidden tanh layers of one width and no biases, as in the paper. */
  public static Architecture architecture(
      int depth, int width, Activation.Kind last, Architecture.Start start) {
    Architecture.Layer hidden =
        new Architecture.Layer(width, Activation.of(Activation.Kind.TANH), false, null);
    List<Architecture.Layer> layers = new ArrayList<>(Collections.nCopies(depth, hidden));
    layers.add(new Architecture.Layer(0, Activation.of(last), false, null));
    return new Architecture(List.copyOf(layers), start, null);
  }

  /** The paper's: squared error, no noise, Adam at 0.002. */
  public static Objective objective() {
    return new Objective(LossFunction.squares(), 1, 0, adam(0.002));
  }

  public static Optimiser adam(double learningRate) {
    return new Optimiser(Optimiser.Kind.ADAM, learningRate, Optimiser.Kind.ADAM.defaults());
  }

  /** With the given length, and the default thinning. */
  public static Schedule schedule(int epochs, int batchSize) {
    return new Schedule(epochs, batchSize, 0, 0, 0, false, false, 0, 0, false, 0);
  }

  /** First-order Kuramoto data with the paper's recipe. */
  public static Problem kuramoto(int nodes, int series, int steps, double sigma, long seed) {
    return simulated(
        Solver.euler(new Kuramoto()),
        network(nodes, Math.min(6, nodes / 2.0), false, seed),
        false,
        recipe(series, steps, 0.02, sigma),
        seed);
  }

  public static Problem simulated(
      Solver solver, Network network, boolean directed, SyntheticSeries recipe, long seed) {
    return new Problem(solver, recipe.simulate(solver, network, seed), directed, 1);
  }

  /** Series that share their frequencies, which the problem is not told. */
  public static Problem withoutFrequencies(
      Solver solver, int nodes, int series, double sigma, long seed) {
    SyntheticSeries recipe =
        new SyntheticSeries(
            series,
            5,
            0.02,
            sigma,
            0,
            Distribution.uniform(0, 2 * Math.PI),
            Distribution.uniform(1, 3),
            0,
            true,
            Faults.NONE);
    Problem problem = simulated(solver, network(nodes, 3, false, seed), false, recipe, seed);
    return problem.withData(
        problem
            .data()
            .withSeries(
                problem.data().series().stream()
                    .map(s -> new Series(s.label(), s.times(), s.states(), null))
                    .toList()));
  }

  public static Problem retail(int destinations, int origins, Solver solver, long seed) {
    RandomStream random = new RandomStream(seed, "retail test");
    Network truth =
        Network.of(destinations, origins, (i, j) -> random.uniform(0.3, 1)).withUnitColumns();
    List<Series> series =
        new RetailSeries(60, 60, 0.01, 0.05, 0.1)
            .simulate(
                solver,
                truth,
                DoubleStream.generate(() -> random.uniform(0.5, 2)).limit(origins).toArray(),
                DoubleStream.generate(() -> random.uniform(0.2, 1)).limit(destinations).toArray(),
                seed);
    return new Problem(
        solver,
        new Dataset(
            Node.numbered("d", destinations),
            Node.numbered("o", origins),
            series,
            Map.of(Dataset.Role.TRUTH, truth)),
        true,
        1);
  }

  public static NeuralMethod neural(int epochs, NeuralMethod.EngineChoice engine) {
    return new NeuralMethod(
        architecture(5, 20, Activation.Kind.HARDSIGMOID, Architecture.Start.EMPTY),
        objective(),
        schedule(epochs, 5),
        engine);
  }

  public static Dynamics model(String name) {
    return BuiltInModels.all().stream()
        .filter(model -> model.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  /**
   * Directed data of a model whose rates are hidden. A signed one gets inhibition, and self-decay.
   */
  public static Problem withRates(Dynamics model, int nodes, int series, double sigma, long seed) {
    Network drawn = network(nodes, 3, true, seed);
    Network truth =
        !model.signed()
            ? drawn
            : Network.of(
                nodes,
                nodes,
                (i, j) ->
                    i == j
                        ? -1 - drawn.degrees()[i]
                        : ((i + j) % 2 == 0 ? 1 : -1) * drawn.get(i, j));
    return simulated(
        Solver.euler(model),
        truth,
        true,
        new SyntheticSeries(
            series,
            5,
            0.05,
            sigma,
            0,
            Distribution.uniform(0.05, 0.95),
            Distribution.uniform(1, 3),
            0,
            true,
            Faults.NONE),
        seed);
  }
}
