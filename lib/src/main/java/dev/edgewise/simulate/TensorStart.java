package dev.edgewise.simulate;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The observations from which some rollouts start, as tensors of shape batch × nodes. */
public final class TensorStart {
  /** Observation t of a series. */
  public record Moment(Series series, int t) {
    /** A tensor with a row for each moment. */
    public static NDArray stack(
        NDManager manager, List<Moment> moments, Function<Moment, double[]> row) {
      return manager.create(moments.stream().map(row).toArray(double[][]::new));
    }

    public double[] drive(double[] otherwise) {
      return series.drive(t, otherwise);
    }

    public double[] substep(Solver solver) {
      return new double[] {series.step(t) / solver.substeps()};
    }

    public double[] next() {
      return series.states()[t + 1];
    }
  }

  /** The tensors of a {@link Solver.Launch}; the drive is null where it is unknown. */
  private record Correction(NDArray state, NDArray gain, @Nullable NDArray drive) {}

  private final TensorStepper.Phase observed;
  private final @Nullable Correction correction;

  public TensorStart(NDManager manager, Solver solver, List<Moment> moments) {
    Function<Function<Moment, double[]>, NDArray> stack =
        row -> Moment.stack(manager, moments, row);
    NDArray state = stack.apply(at -> at.series.states()[at.t]);
    if (solver.history() == 0) {
      observed = new TensorStepper.Phase(state, state.zerosLike());
      correction = null;
      return;
    }
    NDArray before = stack.apply(at -> at.series.states()[at.t - 1]);
    NDArray step = stack.apply(at -> new double[] {at.series.step(at.t - 1)});
    observed = new TensorStepper.Phase(state, state.sub(before).div(step));
    correction =
        !solver.launches()
            ? null
            : new Correction(
                before.add(state.sub(before).mul(solver.launch(1).share())),
                stack.apply(at -> new double[] {solver.launch(at.series.step(at.t - 1)).gain()}),
                moments.get(0).series.drives() == null
                    ? null
                    : stack.apply(at -> at.series.drive(at.t - 1, new double[0])));
  }

  /**
   * The states and their velocities under a stepper's network, as {@link Stepper#launch} finds
   * them.
   */
  public TensorStepper.Phase launch(TensorStepper stepper, NDArray offsets) {
    if (correction == null) {
      return observed;
    }
    Dynamics dynamics = stepper.solver().dynamics();
    NDArray drive = correction.drive == null ? forEachRow(offsets) : correction.drive;
    NDArray force =
        TensorStepper.checkedForce(dynamics, correction.state, stepper.network(), drive);
    NDArray mean = observed.velocity();
    NDArray velocity = mean.add(force.sub(mean.mul(dynamics.friction())).mul(correction.gain));
    return new TensorStepper.Phase(observed.state(), velocity);
  }

  /** One drive, repeated for the whole batch. */
  public NDArray forEachRow(NDArray offsets) {
    return offsets.broadcast(observed.state().getShape().get(0), offsets.size());
  }
}
