package dev.edgewise.simulate;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import dev.edgewise.InputException;
import dev.edgewise.data.Network;
import dev.edgewise.dynamics.Adjoint;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Force;
import dev.edgewise.numerics.torch.Torch;

/** A {@link Solver} on tensors of shape batch × nodes, which PyTorch can differentiate. */
public record TensorStepper(Solver solver, NDArray network) {

  /** Positions, and velocities, which a first-order model carries along unchanged. */
  public record Phase(NDArray state, NDArray velocity) {}

  /**
   * Advances by one transition.
   *
   * @param h batch × 1: each row's time step over the number of substeps
   */
  public Phase advance(Phase from, NDArray drive, NDArray h) {
    Phase phase = from;
    for (int step = 0; step < solver.substeps(); step++) {
      phase =
          solver.scheme() == Solver.Scheme.EULER
              ? euler(phase, drive, h)
              : rungeKutta(phase, drive, h);
    }
    return phase;
  }

  private Phase euler(Phase phase, NDArray drive, NDArray h) {
    Phase rate = rate(phase, drive);
    if (solver.history() == 0) {
      return moved(phase, rate, h);
    }
    NDArray velocity = phase.velocity.add(rate.velocity.mul(h));
    return new Phase(phase.state.add(velocity.mul(h)), velocity);
  }

  private Phase rungeKutta(Phase phase, NDArray drive, NDArray h) {
    Phase result = phase;
    Phase rate = rate(phase, drive);
    for (int stage = 0; stage < 4; stage++) {
      if (stage > 0) {
        rate = rate(moved(phase, rate, h.mul(Stepper.RK4_REACH[stage])), drive);
      }
      result = moved(result, rate, h.mul(Stepper.RK4_WEIGHT[stage]));
    }
    return result;
  }

  private Phase moved(Phase phase, Phase rate, NDArray h) {
    return new Phase(
        phase.state.add(rate.state.mul(h)),
        solver.history() == 0 ? phase.velocity : phase.velocity.add(rate.velocity.mul(h)));
  }

  private Phase rate(Phase phase, NDArray drive) {
    Dynamics dynamics = solver.dynamics();
    NDArray force = checkedForce(dynamics, phase.state, network, drive);
    if (solver.history() == 0) {
      return new Phase(
          dynamics.friction() == 1 ? force : force.div(dynamics.friction()), phase.velocity);
    }
    return new Phase(
        phase.velocity, force.sub(phase.velocity.mul(dynamics.friction())).div(dynamics.inertia()));
  }

  /** The force of a model that has only a tensor form. It keeps no native memory between calls. */
  static Force onArrays(Dynamics dynamics, Network network) {
    double[] weights = network.dense();
    return (state, drive, out) -> {
      try (NDManager manager = Torch.open("cpu")) {
        NDArray force =
            checkedForce(
                dynamics,
                manager.create(state).reshape(1, -1),
                manager.create(weights).reshape(state.length, -1),
                manager.create(drive).reshape(1, -1));
        System.arraycopy(
            force.toType(DataType.FLOAT64, false).toDoubleArray(), 0, out, 0, out.length);
      }
    };
  }

  /** Broadcasting would hide a plug-in's wrong shape, so it is checked. */
  static NDArray checkedForce(Dynamics dynamics, NDArray state, NDArray network, NDArray drive) {
    NDArray force = dynamics.force(state, network, drive);
    if (!Adjoint.exists(dynamics) && !force.getShape().equals(state.getShape())) {
      throw new InputException(
          "The force of model %s has shape %s for a state of shape %s; they must be the same"
              .formatted(dynamics.name(), force.getShape(), state.getShape()));
    }
    return force;
  }
}
