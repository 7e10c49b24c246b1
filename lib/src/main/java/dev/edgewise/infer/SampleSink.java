package dev.edgewise.infer;

import dev.edgewise.numerics.Dense;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;

/** Where a chain's output goes. */
public interface SampleSink {
  /** The name under which the nodes' frequencies or offsets are stored. */
  String OFFSETS = "frequencies";

  /** By hidden driver and row: the mean of its path, and of its square. */
  String DRIVER_PATHS = "driver_paths";

  String DRIVER_SQUARES = "driver_squares";

  /**
   * By driver and node: what one of its shocks adds at once, in deviations of the node's own noise.
   */
  String DRIVER_LOADINGS = "driver_loadings";

  /** The name under which one of a model's rates is stored. */
  static String statisticOf(String rate) {
    return rate.equals("frequency") ? OFFSETS : rate;
  }

  /** Writes all that a chain needs in order to go on from the current step. */
  @FunctionalInterface
  interface State {
    void writeTo(DataOutputStream out) throws IOException;
  }

  void sample(Sample sample) throws IOException;

  void loss(LossRecord record) throws IOException;

  /** A named result of the whole chain, such as its acceptance rate. */
  void statistic(String name, double... values) throws IOException;

  /** One of the {@link EdgeParameters}. */
  void edgeParameter(String name, int target, int source, double... values) throws IOException;

  /** Emits each estimated rate by its name, from a drive. Nodes outside the block get NaN. */
  default void rates(Problem problem, TargetBlock block, Supplier<double[]> drive)
      throws IOException {
    if (problem.estimatesOffsets()) {
      double[] all = drive.get();
      List<String> names = problem.family().rateNames();
      for (int k = 0; k < names.size(); k++) {
        int first = k * problem.rows();
        statistic(
            statisticOf(names.get(k)),
            Dense.vector(problem.rows(), i -> block.holds(i) ? all[first + i] : Double.NaN));
      }
    }
  }

  /** Names the engine that runs the chain, for methods that have a choice. */
  void engine(String name);

  /** Called after every step. It throws if the task has been cancelled. */
  void progress(long step, double loss) throws IOException;

  /** Offered after every step; the sink takes the state when a checkpoint is due. */
  void checkpoint(State state) throws IOException;
}
