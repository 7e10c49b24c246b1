package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import dev.edgewise.RandomStream;
import dev.edgewise.infer.Problem;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.TensorStart;
import dev.edgewise.simulate.TensorStepper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A batch on the device. Windows of one length are stacked, and rolled out together. */
final class TensorBatch implements BatchLoss {
  private record Stage(@Nullable NDArray drive, NDArray substep, NDArray target) {}

  private record Stack(TensorStart start, List<Stage> stages) {}

  private final NDManager manager;
  private final Solver solver;

  private final List<Stack> stacks = new ArrayList<>();

  TensorBatch(NDManager manager, Problem problem, Batch batch) {
    this.manager = manager;
    solver = problem.solver();

    Arrays.stream(batch.windows())
        .collect(Collectors.groupingBy(Batch.Window::length, TreeMap::new, Collectors.toList()))
        .forEach((length, windows) -> stacks.add(stack(windows, length)));
  }

  private Stack stack(List<Batch.Window> windows, int length) {
    boolean driven = windows.get(0).series().drives() != null;
    List<Stage> stages =
        IntStream.range(0, length)
            .mapToObj(
                t ->
                    new Stage(
                        driven
                            ? rows(windows, w -> w.series().drive(w.from() + t, new double[0]))
                            : null,
                        rows(
                            windows,
                            w -> new double[] {w.series().step(w.from() + t) / solver.substeps()}),
                        rows(windows, w -> w.series().states()[w.from() + t + 1])))
            .toList();
    return new Stack(
        new TensorStart(
            manager,
            solver,
            windows.stream().map(w -> new TensorStart.Moment(w.series(), w.from())).toList()),
        stages);
  }

  private NDArray rows(List<Batch.Window> windows, Function<Batch.Window, double[]> row) {
    return manager.create(windows.stream().map(row).toArray(double[][]::new));
  }

  /** The summed loss between the rollouts and the observations. */
  @Override
  public NDArray of(NDArray network, NDArray offsets, Objective objective, RandomStream noise) {
    TensorStepper stepper = new TensorStepper(solver, network);
    NDList errors = new NDList();
    for (Stack stack : stacks) {
      TensorStepper.Phase phase = stack.start.launch(stepper, offsets);
      for (Stage stage : stack.stages) {
        phase =
            stepper.advance(
                phase,
                stage.drive == null ? stack.start.forEachRow(offsets) : stage.drive,
                stage.substep);
        if (objective.solverNoise() > 0) {
          phase =
              disturbed(
                  phase, stage.substep.mul(solver.substeps()), objective.solverNoise(), noise);
        }
        errors.add(phase.state().sub(stage.target));
      }
    }
    return objective.loss().sum(errors.size() == 1 ? errors.head() : NDArrays.concat(errors));
  }

  /** The noise of the simulator, drawn from the chain's generator rather than PyTorch's. */
  private TensorStepper.Phase disturbed(
      TensorStepper.Phase phase, NDArray dt, double sigma, RandomStream random) {
    NDArray state = phase.state();
    NDArray noise =
        manager.create(
            DoubleStream.generate(() -> sigma * random.gaussian()).limit(state.size()).toArray(),
            state.getShape());
    return solver.dynamics().multiplicativeNoise()
        ? new TensorStepper.Phase(state.mul(noise.mul(dt.sqrt()).exp()), phase.velocity())
        : new TensorStepper.Phase(state.add(noise), phase.velocity().add(noise.div(dt)));
  }
}
