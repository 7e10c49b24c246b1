package dev.edgewise.bench;

import dev.edgewise.Problems;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.neural.Activation;
import dev.edgewise.infer.neural.Architecture;
import dev.edgewise.infer.neural.AutogradEngine;
import dev.edgewise.infer.neural.Batch;
import dev.edgewise.infer.neural.Engine;
import dev.edgewise.infer.neural.FusedEngine;
import dev.edgewise.infer.neural.Training;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One whole training step of the paper's network: 5 × 20, five transitions, Adam. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
public class StepBenchmark {
  @Param({"fused", "autograd"})
  public String engine;

  @Param({"16", "100", "1000"})
  public int nodes;

  /** 1 for five separate transitions, as the PyTorch baseline has; 5 for one rollout of five. */
  @Param("1")
  public int rollout;

  /** Steps taken before the measurement starts. */
  @Param("0")
  public int trained;

  @Param("1")
  public int threads;

  private final Engine.LossTerms terms = new Engine.LossTerms();
  private Engine trainer;
  private List<Batch> batches;
  private long step;

  @Setup(Level.Trial)
  public void setUp() {
    Problem problem = Problems.kuramoto(nodes, 200 / rollout, rollout, 1e-3, 0);
    batches = Batch.split(problem, 5, 5);
    Training training =
        new Training(
            problem,
            Problems.architecture(5, 20, Activation.Kind.HARDSIGMOID, Architecture.Start.RANDOM),
            Problems.objective(),
            batches,
            new Chain(0, 0, 1, threads, "cpu", null, null));
    trainer = engine.equals("fused") ? new FusedEngine(training) : new AutogradEngine(training);
    while (step < trained) {
      step();
    }
  }

  @Benchmark
  public double step() {
    Batch batch = batches.get((int) (step % batches.size()));
    trainer.step(++step, batch, 1, 0, terms);
    return terms.data;
  }

  @TearDown(Level.Trial)
  public void tearDown() {
    trainer.close();
  }
}
