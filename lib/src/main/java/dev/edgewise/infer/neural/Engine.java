package dev.edgewise.infer.neural;

import dev.edgewise.infer.Checkpoint;
import java.io.IOException;

/** Trains one chain's network. It serves one thread, and holds its memory until it is closed. */
public interface Engine extends AutoCloseable {

  /** The terms of J at the last step. They are overwritten, so that a step allocates nothing. */
  final class LossTerms {
    public double data;
    public double asymmetry;
    public double trace;
    public double reference;

    public double total() {
      return data + asymmetry + trace + reference;
    }
  }

  /**
   * Emits Â for a batch, evaluates J, and updates the parameters.
   *
   * @param step counted from 1
   * @param pace the share of the learning rate to use
   * @param anchor ν, the weight of the distance to the reference network
   */
  void step(long step, Batch batch, double pace, double anchor, LossTerms terms);

  /** The Â of the last step, row-major. It is valid until the next step. */
  float[] network();

  /** The current offsets. */
  double[] offsets();

  /** Saves the parameters and the optimiser's state, or restores them. */
  void exchange(Checkpoint state) throws IOException;

  @Override
  void close();
}
