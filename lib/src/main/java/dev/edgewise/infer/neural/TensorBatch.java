package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import dev.edgewise.RandomStream;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.TensorStart;
import dev.edgewise.simulate.TensorStart.Moment;
import dev.edgewise.simulate.TensorStepper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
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
    List<Stage> stages = new ArrayList<>();
    for (int t = 0; t < length; t++) {
      List<Moment> at = moments(windows, t);
      stages.add(
          new Stage(
              driven ? Moment.stack(manager, at, moment -> moment.drive(new double[0])) : null,
              Moment.stack(manager, at, moment -> moment.substep(solver)),
              Moment.stack(manager, at, Moment::next)));
    }
    return new Stack(new TensorStart(manager, solver, moments(windows, 0)), stages);
  }

  private static List<Moment> moments(List<Batch.Window> windows, int t) {
    return windows.stream().map(window -> new Moment(window.series(), window.from() + t)).toList();
  }

  /** The summed loss between the rollouts and the observations. */
  @Override
  public NDArray of(NDArray network, NDArray offsets, Objective objective, RandomStream noise) {
    TensorStepper stepper = new TensorStepper(solver, network);
    NDList errors = new NDList();
    for (Stack stack : stacks) {
      TensorStepper.Phase phase = stack.start.launch(stepper, offsets);
      for (Stage stage : stack.stages) {
        NDArray drive = stage.drive == null ? stack.start.forEachRow(offsets) : stage.drive;
        phase = stepper.advance(phase, drive, stage.substep);
        if (objective.solverNoise() > 0) {
          NDArray dt = stage.substep.mul(solver.substeps());
          phase = disturbed(phase, dt, objective.solverNoise(), noise);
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
    double[] draws = Dense.draws((int) state.size(), () -> sigma * random.gaussian());
    NDArray noise = manager.create(draws, state.getShape());
    return solver.dynamics().multiplicativeNoise()
        ? new TensorStepper.Phase(state.mul(noise.mul(dt.sqrt()).exp()), phase.velocity())
        : new TensorStepper.Phase(state.add(noise), phase.velocity().add(noise.div(dt)));
  }
}
