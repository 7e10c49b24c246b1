package dev.edgewise.simulate;

import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Force;
import dev.edgewise.model.Family;
import java.util.Arrays;

/**
 * A {@link Solver} on plain arrays, with its adjoint. It allocates nothing while it steps, and
 * serves one thread.
 */
public final class Stepper {
  static final double[] RK4_REACH = {0, 0.5, 0.5, 1};
  static final double[] RK4_WEIGHT = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

  /** Takes ∂J/∂force for the evaluations of the force, last one first. */
  @FunctionalInterface
  public interface Pullback {
    void pull(double[] forceGradient, double[] stateGradient);
  }

  private final Solver solver;
  private final Force force;

  /** Whether the force, and the velocity, are those of the logarithm of the state. */
  private final boolean logarithmic;

  private final double inertia;
  private final double friction;
  private final double[] value;
  private final double[] stageState;
  private final double[] stageVelocity;
  private final double[] stateRate;
  private final double[] velocityRate;
  private final double[] stateSum;
  private final double[] velocitySum;

  public Stepper(Solver solver, Force force, int nodes) {
    this(solver, force, nodes, false);
  }

  private Stepper(Solver solver, Force force, int nodes, boolean logarithmic) {
    this.logarithmic = logarithmic;
    this.solver = solver;
    this.force = force;
    inertia = solver.dynamics().inertia();
    friction = solver.dynamics().friction();
    value = new double[nodes];
    stageState = new double[nodes];
    stageVelocity = new double[nodes];
    stateRate = new double[nodes];
    velocityRate = new double[nodes];
    stateSum = new double[nodes];
    velocitySum = new double[nodes];
  }

  /** A stepper on a fixed network, for any model. */
  public static Stepper on(Solver solver, Network network) {
    Dynamics dynamics = Family.of(solver.dynamics()).additive();
    Force plain = Force.of(dynamics, network);
    return new Stepper(
        solver,
        plain == null ? TensorStepper.onArrays(dynamics, network) : plain,
        Family.of(dynamics).stateSize(network.rows()),
        !dynamics.equals(solver.dynamics()));
  }

  /** Writes the velocity with which a rollout leaves observation t; zero for first order. */
  public void launch(Series series, int t, double[] offsets, double[] velocity) {
    if (solver.history() == 0) {
      Arrays.fill(velocity, 0);
      return;
    }
    double[] before = series.states()[t - 1];
    double[] now = series.states()[t];
    double step = series.step(t - 1);
    Solver.Launch launch = solver.launch(step);
    for (int i = 0; i < velocity.length; i++) {
      double from = logarithmic ? Math.log(before[i]) : before[i];
      double change = (logarithmic ? Math.log(now[i]) : now[i]) - from;
      velocity[i] = change / step;
      stageState[i] = from + launch.share() * change;
    }
    if (solver.launches()) {
      force.evaluate(stageState, series.drive(t - 1, offsets), value);
      for (int i = 0; i < velocity.length; i++) {
        velocity[i] += launch.gain() * (value[i] - friction * velocity[i]);
      }
    }
  }

  /** Carries ∂J/∂velocity back across {@link #launch}. */
  public void launchBack(Series series, int t, double[] velocityGradient, Pullback pullback) {
    if (solver.launches()) {
      double gain = solver.launch(series.step(t - 1)).gain();
      for (int i = 0; i < value.length; i++) {
        value[i] = gain * velocityGradient[i];
      }
      pullback.pull(value, stageState);
    }
  }

  /** Advances the state and the velocity in place, by dt. */
  public void advance(double[] state, double[] velocity, double[] drive, double dt) {
    double h = dt / solver.substeps();
    for (int i = 0; logarithmic && i < state.length; i++) {
      state[i] = Math.log(state[i]);
    }
    for (int step = 0; step < solver.substeps(); step++) {
      if (solver.scheme() == Solver.Scheme.EULER) {
        euler(state, velocity, drive, h);
      } else {
        rungeKutta(state, velocity, drive, h);
      }
    }
    for (int i = 0; logarithmic && i < state.length; i++) {
      state[i] = Math.exp(state[i]);
    }
  }

  /** Carries ∂J/∂state and ∂J/∂velocity back across one {@link #advance}, in place. */
  public void retreat(
      double[] stateGradient, double[] velocityGradient, double dt, Pullback pullback) {
    double h = dt / solver.substeps();
    for (int step = 0; step < solver.substeps(); step++) {
      if (solver.scheme() == Solver.Scheme.EULER) {
        eulerBack(stateGradient, velocityGradient, h, pullback);
      } else {
        rungeKuttaBack(stateGradient, velocityGradient, h, pullback);
      }
    }
  }

  private void euler(double[] state, double[] velocity, double[] drive, double h) {
    force.evaluate(state, drive, value);
    double gain = h / (inertia == 0 ? friction : inertia);
    for (int i = 0; i < state.length; i++) {
      if (inertia == 0) {
        state[i] += gain * value[i];
      } else {
        velocity[i] += gain * (value[i] - friction * velocity[i]);
        state[i] += h * velocity[i];
      }
    }
  }

  private void eulerBack(
      double[] stateGradient, double[] velocityGradient, double h, Pullback pullback) {
    double gain = h / (inertia == 0 ? friction : inertia);
    for (int i = 0; i < value.length; i++) {
      if (inertia == 0) {
        value[i] = gain * stateGradient[i];
      } else {
        double total = velocityGradient[i] + h * stateGradient[i];
        value[i] = gain * total;
        velocityGradient[i] = total - friction * value[i];
      }
    }
    pullback.pull(value, stateGradient);
  }

  private void rungeKutta(double[] state, double[] velocity, double[] drive, double h) {
    clearStages(stateRate, velocityRate);
    for (int stage = 0; stage < 4; stage++) {
      for (int i = 0; i < state.length; i++) {
        stageState[i] = state[i] + h * RK4_REACH[stage] * stateRate[i];
        stageVelocity[i] = velocity[i] + h * RK4_REACH[stage] * velocityRate[i];
      }
      force.evaluate(stageState, drive, value);
      for (int i = 0; i < state.length; i++) {
        stateRate[i] = inertia == 0 ? value[i] / friction : stageVelocity[i];
        velocityRate[i] = inertia == 0 ? 0 : (value[i] - friction * stageVelocity[i]) / inertia;
        stateSum[i] += h * RK4_WEIGHT[stage] * stateRate[i];
        velocitySum[i] += h * RK4_WEIGHT[stage] * velocityRate[i];
      }
    }
    addSums(state, velocity);
  }

  private void rungeKuttaBack(
      double[] stateGradient, double[] velocityGradient, double h, Pullback pullback) {
    clearStages(stageState, stageVelocity);
    for (int stage = 3; stage >= 0; stage--) {
      double reach = stage == 3 ? 0 : RK4_REACH[stage + 1];
      for (int i = 0; i < value.length; i++) {
        double ofStateRate = h * (RK4_WEIGHT[stage] * stateGradient[i] + reach * stageState[i]);
        double ofVelocityRate =
            h * (RK4_WEIGHT[stage] * velocityGradient[i] + reach * stageVelocity[i]);
        value[i] = inertia == 0 ? ofStateRate / friction : ofVelocityRate / inertia;
        stageVelocity[i] = inertia == 0 ? 0 : ofStateRate - friction * value[i];
        stageState[i] = 0;
      }
      pullback.pull(value, stageState);
      for (int i = 0; i < value.length; i++) {
        stateSum[i] += stageState[i];
        velocitySum[i] += stageVelocity[i];
      }
    }
    addSums(stateGradient, velocityGradient);
  }

  private void clearStages(double[] carriedState, double[] carriedVelocity) {
    Arrays.fill(carriedState, 0);
    Arrays.fill(carriedVelocity, 0);
    Arrays.fill(stateSum, 0);
    Arrays.fill(velocitySum, 0);
  }

  private void addSums(double[] state, double[] velocity) {
    for (int i = 0; i < state.length; i++) {
      state[i] += stateSum[i];
      velocity[i] += velocitySum[i];
    }
  }
}
