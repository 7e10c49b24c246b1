package dev.edgewise.infer.neural;

import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Adjoint;
import dev.edgewise.dynamics.Force;
import dev.edgewise.infer.Problem;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import java.util.Arrays;

/** The squared error of a batch's rollouts, with its gradient by the adjoint of the solver. */
final class Rollout implements Force, Stepper.Pullback {
  /** ∂J/∂offset of the last batch. */
  final double[] offsetGradient;

  private final Adjoint adjoint;
  private final Stepper stepper;
  private final double[] state;
  private final double[] velocity;
  private final double[][] errors;
  private int slot;
  private int firstSlot;

  Rollout(Problem problem, int batchSize) {
    Solver solver = problem.solver();
    int slots = batchSize * (solver.evaluations() + (solver.launches() ? 1 : 0));
    adjoint = Adjoint.of(solver.dynamics(), problem.rows(), problem.columns(), slots);
    state = new double[problem.rows()];
    velocity = new double[problem.rows()];
    offsetGradient = new double[problem.driveSize()];
    errors = new double[batchSize][problem.rows()];
    stepper = new Stepper(solver, this, problem.rows());
  }

  /** Returns scale·Σ(x̂ − x)², and writes its gradient with respect to the network. */
  double misfit(
      Batch batch,
      float[] network,
      float[] transpose,
      double[] offsets,
      double scale,
      float[] gradient) {
    adjoint.bind(network, transpose);
    Arrays.fill(offsetGradient, 0);
    slot = 0;
    double sum = 0;
    for (Batch.Window window : batch.windows()) {
      firstSlot = slot;
      sum += forward(window, offsets);
      int end = slot;
      backward(window, scale);
      slot = end;
    }
    adjoint.gradient(slot, gradient);
    return scale * sum;
  }

  private double forward(Batch.Window window, double[] offsets) {
    Series series = window.series();
    System.arraycopy(series.states()[window.from()], 0, state, 0, state.length);
    stepper.launch(series, window.from(), offsets, velocity);
    double sum = 0;
    for (int t = 0; t < window.length(); t++) {
      int at = window.from() + t;
      stepper.advance(state, velocity, series.drive(at, offsets), series.step(at));
      double[] observed = series.states()[at + 1];
      double[] error = errors[t];
      for (int i = 0; i < state.length; i++) {
        error[i] = state[i] - observed[i];
        sum += error[i] * error[i];
      }
    }
    return sum;
  }

  /** The state and velocity arrays hold their gradients here. */
  private void backward(Batch.Window window, double scale) {
    Arrays.fill(state, 0);
    Arrays.fill(velocity, 0);
    for (int t = window.length() - 1; t >= 0; t--) {
      double[] error = errors[t];
      for (int i = 0; i < state.length; i++) {
        state[i] += 2 * scale * error[i];
      }
      stepper.retreat(state, velocity, window.series().step(window.from() + t), this);
    }
    stepper.launchBack(window.series(), window.from(), velocity, this);
  }

  @Override
  public void evaluate(double[] at, double[] drive, double[] out) {
    adjoint.evaluate(slot++, at, drive, out);
  }

  @Override
  public void pull(double[] forceGradient, double[] stateGradient) {
    slot--;
    // A window's first state is observed, so nothing depends on the gradient there.
    adjoint.pull(slot, forceGradient, slot == firstSlot ? null : stateGradient, offsetGradient);
  }
}
