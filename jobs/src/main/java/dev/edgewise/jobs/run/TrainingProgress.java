package dev.edgewise.jobs.run;

import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntToDoubleFunction;

/** Adds up how far the tasks of a run have got, stage by stage, on the driver. */
final class TrainingProgress {
  /**
   * A task reports its finished chains, the forecast seconds of its work so far, a step and its
   * loss.
   */
  private static final int NUMBERS = 4;

  private final Progress progress;
  private final long chains;
  private final double seconds;
  private final Map<Long, double[]> attempts = new HashMap<>();
  private double doneChains;
  private double doneSeconds;
  private double[] latest = new double[NUMBERS];

  /** When work was first seen, and how much. The time before it went on starting up. */
  private long firstSeen;

  private double firstShare;
  private long lastShown;

  TrainingProgress(Progress progress, double doneChains, long chains, double seconds) {
    this.progress = progress;
    this.doneChains = doneChains;
    this.chains = chains;
    this.seconds = seconds;
    report();
  }

  /** Runs a stage that finishes so many chains, in so many forecast seconds. */
  <T> void stage(
      TaskRunner runner,
      List<T> tasks,
      TaskRunner.WatchedWork<T> work,
      double moreChains,
      double moreSeconds)
      throws IOException {
    AtomicBoolean over = new AtomicBoolean();
    runner.run(tasks, work, NUMBERS, (attempt, values) -> update(over, attempt, values));
    synchronized (this) {
      over.set(true);
      attempts.clear();
      doneChains += moreChains;
      doneSeconds += moreSeconds;
      report();
    }
  }

  private synchronized void update(AtomicBoolean over, long attempt, double[] values) {
    if (!over.get()) {
      double[] now = Arrays.copyOf(values, NUMBERS);
      attempts.put(attempt, now);
      latest = now[2] > 0 ? now : latest;
      if (System.nanoTime() - lastShown > 200_000_000) {
        report();
      }
    }
  }

  private void report() {
    lastShown = System.nanoTime();
    IntToDoubleFunction total =
        n -> attempts.values().stream().mapToDouble(values -> values[n]).sum();
    double share = Math.min(1, (doneSeconds + total.applyAsDouble(1)) / seconds + 1e-9);
    if (firstShare <= 1e-9) {
      firstShare = share;
      firstSeen = lastShown;
    }
    double left = (lastShown - firstSeen) / 1e9 * (1 - share) / (share - firstShare);
    progress.training(
        Math.min(chains, (long) (doneChains + total.applyAsDouble(0) + 1e-6)),
        chains,
        (long) latest[2],
        latest[3],
        share > firstShare && share < 1 ? left : Double.NaN);
  }
}
