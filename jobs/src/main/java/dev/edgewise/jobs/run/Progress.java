package dev.edgewise.jobs.run;

/** Is told how a run is going. */
public interface Progress {
  /** Ignores everything. */
  Progress SILENT = description -> {};

  void stage(String description);

  /**
   * The step and loss are those of one running chain. The time left is NaN until it can be told.
   */
  default void training(long done, long chains, long step, double loss, double secondsLeft) {}
}
