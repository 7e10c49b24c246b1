package dev.edgewise.infer;

import java.io.IOException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Given a problem and a seed, emits samples (Â, J). The same seed gives the same samples. */
public interface Method extends Serializable {
  /** The name in the {@code methods} key and in every table. */
  String name();

  SampleKind kind();

  /**
   * What one task will take. It needs no data, so a plan can be judged before it runs.
   *
   * @throws InputException if this method does not apply to such a problem
   */
  Cost cost(Dimensions dimensions);

  /**
   * Runs one chain.
   *
   * @throws DivergedException if the loss stops being finite
   */
  void run(Problem problem, Chain chain, SampleSink sink) throws IOException;

  /** The number of tasks over which the rows of one chain's samples are spread. */
  default int blocks(Dimensions dimensions) {
    return 1;
  }

  /** What its blocks must know of the whole network before they start; null if nothing. */
  default Survey.@Nullable Maker surveyor(Dimensions dimensions) {
    return null;
  }

  /** Whether more chains add anything. */
  default boolean random() {
    return kind() != SampleKind.POINT_ESTIMATE;
  }

  /** Its chains, if their number is not the config's to choose unless the user does; else 0. */
  default int usualChains() {
    return 0;
  }

  /** Whether it can start from an optimiser's result on the same problem. */
  default boolean takesWarmStart() {
    return false;
  }

  /** What to tell a user whose chains do not agree. */
  default String remedy() {
    return "Run the chains for longer";
  }

  /** Whether it looks for edges, rather than for faults in a network that is known. */
  default boolean discovers() {
    return true;
  }

  /**
   * Rises whenever its checkpoints change. A chain passes over those of another version, and starts
   * afresh.
   */
  default int checkpointVersion() {
    return 0;
  }
}
