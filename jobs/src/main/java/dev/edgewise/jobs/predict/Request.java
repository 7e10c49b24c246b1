package dev.edgewise.jobs.predict;

import dev.edgewise.InputException;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of a run, by name. Whatever is null is left to the run.
 *
 * @param rank null for a forecast
 * @param from the label of one of the run's series, or a file
 * @param future a file of the inputs' future
 * @param holds each as NODE=VALUE, and likewise the pushes
 * @param cuts each as SOURCE,TARGET
 */
public record Request(
    int steps,
    @Nullable Rank rank,
    @Nullable String from,
    @Nullable String future,
    List<String> holds,
    List<String> pushes,
    List<String> cuts,
    @Nullable String subject,
    @Nullable String condition,
    List<String> key,
    @Nullable Integer point,
    @Nullable String method)
    implements Serializable {
  /** What is done to each node in turn, to rank them. */
  public enum Rank {
    PUSH,
    HOLD
  }

  private static final int MOST_STEPS = 100_000;

  public Request {
    if (steps < 1 || steps > MOST_STEPS) {
      throw new InputException("--steps must be from 1 to " + MOST_STEPS + ", not " + steps);
    } else if (rank != null && (future != null || holds.size() + pushes.size() + cuts.size() > 0)) {
      throw new InputException("--rank tries each node in turn, and goes with no other scenario");
    }
  }

  /** Whether anything is done to the system. */
  boolean whatIf() {
    return rank != null || future != null || holds.size() + pushes.size() + cuts.size() > 0;
  }
}
