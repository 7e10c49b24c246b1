package dev.edgewise.simulate;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import dev.edgewise.data.Network;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Force;
import dev.edgewise.numerics.torch.Torch;

/** The force of a model that has only a tensor form. It keeps no native memory between calls. */
final class TensorForce implements Force {
  private final Dynamics dynamics;
  private final double[] network;

  TensorForce(Dynamics dynamics, Network network) {
    this.dynamics = dynamics;
    this.network = network.dense();
  }

  @Override
  public void evaluate(double[] state, double[] drive, double[] out) {
    try (NDManager manager = Torch.open("cpu")) {
      NDArray force =
          TensorStepper.checkedForce(
              dynamics,
              manager.create(state).reshape(1, -1),
              manager.create(network).reshape(state.length, -1),
              manager.create(drive).reshape(1, -1));
      System.arraycopy(
          force.toType(DataType.FLOAT64, false).toDoubleArray(), 0, out, 0, out.length);
    }
  }
}
