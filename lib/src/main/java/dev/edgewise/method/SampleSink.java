package dev.edgewise.method;

import java.io.DataOutputStream;
import java.io.IOException;

/** Where a chain's output goes. */
public interface SampleSink {
  /** The statistic that holds each node's estimated frequency or offset. */
  String OFFSETS = "frequencies";

  /** Writes all that a chain needs in order to go on from the current step. */
  @FunctionalInterface
  interface State {
    void writeTo(DataOutputStream out) throws IOException;
  }

  void sample(Sample sample) throws IOException;

  void loss(LossRecord record) throws IOException;

  /** A named result of the whole chain, such as its acceptance rate. */
  void statistic(String name, double... values) throws IOException;

  /** Names the engine that runs the chain, for methods that have a choice. */
  void engine(String name);

  /** Called after every step. It throws if the task has been cancelled. */
  void progress(long step, double loss) throws IOException;

  /** Offered after every step; the sink takes the state when a checkpoint is due. */
  void checkpoint(State state) throws IOException;
}
