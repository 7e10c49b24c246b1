package dev.edgewise.infer.neural;

import dev.edgewise.InputException;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.model.Family;
import java.io.IOException;
import java.util.List;

/**
 * Gaskin, Pavliotis and Girolami's method: a network emits Â, and is trained through the solver.
 */
public record NeuralMethod(
    Architecture architecture, Objective objective, Schedule schedule, EngineChoice engine)
    implements Method {
  private static final long SETTLING_STEPS = 3000;

  /** Of a chain whose length is left to its loss. */
  private static final long USUAL_STEPS = 8000;

  /** Beyond this the weights and their moments no longer stay in the cache. */
  private static final long CACHED_PARAMETERS = 2_000_000;

  /** Which engine trains. {@code AUTO} is {@code FUSED} wherever that applies. */
  public enum EngineChoice {
    AUTO,
    FUSED,
    AUTOGRAD
  }

  @Override
  public String name() {
    return "neural";
  }

  @Override
  public SampleKind kind() {
    return SampleKind.OPTIMISER_PATH;
  }

  private boolean fused(Dynamics dynamics, boolean gpu) {
    String obstacle = FusedEngine.obstacle(dynamics, objective, gpu);
    if (engine == EngineChoice.FUSED && obstacle != null) {
      throw new InputException(
          "The fused engine cannot train this run: " + obstacle + ". Use Training.engine: auto");
    }
    return engine != EngineChoice.AUTOGRAD && obstacle == null;
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    dimensions.require(Family.Use.STEPS, name());
    Schedule chosen = schedule.chosenFor(dimensions);
    long most = chosen.steps(dimensions.transitions());
    long steps = schedule.openEnded() ? Math.min(most, USUAL_STEPS) : most;
    long parameters = architecture.parameters(dimensions.rows(), dimensions.entries());
    if (4 * parameters > Integer.MAX_VALUE) {
      throw new InputException(
          "The neural network would have "
              + parameters
              + " weights, and DJL holds at most 536 million. Narrow its last hidden layer"
              + " (NeuralNet.nodes_per_layer), or use --method calibrated");
    }
    long evaluations = (long) chosen.batchSize() * dimensions.solver().evaluations();
    double work =
        (parameters > CACHED_PARAMETERS ? 1.35e-9 : 0.9e-9) * parameters
            + evaluations * (0.2e-9 * dimensions.entries() + 6e-8 * dimensions.rows());
    double density = density(dimensions, chosen, most);
    long sampleBytes = 50 * dimensions.entries();
    long samples = chosen.samples(most);
    if (fused(dimensions.solver().dynamics(), false)) {
      long heap = 12 * parameters + sampleBytes;
      return new Cost(steps, samples, steps * (5e-6 + work), heap, 4 * parameters, density);
    }
    double seconds = steps * (1e-3 + 3e-4 * evaluations + 3 * work);
    long tensors = 24 * parameters + 4 * dimensions.seriesBytes();
    return new Cost(steps, samples, seconds, sampleBytes, tensors, density);
  }

  /** Only a hard sigmoid gives exact zeros, and only once training has found the absent edges. */
  private double density(Dimensions dimensions, Schedule chosen, long steps) {
    List<Architecture.Layer> layers = architecture.layers();
    if (dimensions.solver().dynamics().signed()
        || layers.get(layers.size() - 1).activation().kind() != Activation.Kind.HARDSIGMOID) {
      return 1;
    }
    long first = chosen.writeEvery() < 0 ? steps : Math.min(steps, chosen.writeStart());
    long settled =
        architecture.start() == Architecture.Start.EMPTY ? SETTLING_STEPS / 10 : SETTLING_STEPS;
    double early = Math.max(0, Math.min(1, (settled - first) / (1.0 + steps - first)));
    return 0.7 * early + (1 - early) * Math.min(0.6, 0.03 + 5.0 / dimensions.rows());
  }

  @Override
  public void run(Problem given, Chain chain, SampleSink sink) throws IOException {
    Problem problem = given.withConstantUnknowns();
    Schedule chosen = schedule.chosenFor(problem.dimensions());
    List<Batch> batches = Batch.split(problem, chosen.batchSize(), chosen.rollout());
    Training training = new Training(problem, architecture, objective, batches, chain);
    boolean fused = fused(problem.dynamics(), !chain.device().equals("cpu"));
    sink.engine(fused ? "fused" : "autograd");
    try (Engine trainer = fused ? new FusedEngine(training) : new AutogradEngine(training)) {
      new TrainingLoop(training, schedule, trainer, sink).run();
    }
  }

  /**
   * This method in about so many steps, unless its epochs are given, with only its last matrix as a
   * sample.
   */
  public NeuralMethod brief(Dimensions dimensions, int steps) {
    return new NeuralMethod(architecture, objective, schedule.brief(dimensions, steps), engine);
  }

  @Override
  public String remedy() {
    return "Train for more epochs, or give more data";
  }
}
