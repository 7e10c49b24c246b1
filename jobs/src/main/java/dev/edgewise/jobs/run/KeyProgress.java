package dev.edgewise.jobs.run;

import dev.edgewise.jobs.tasks.TaskRunner;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** Adds up the keys that the tasks have been through, on the driver. */
final class KeyProgress implements TaskRunner.Watcher {
  private static final long PAUSE_NANOS = 15_000_000_000L;

  private final Progress progress;
  private final Map<Long, double[]> attempts = new HashMap<>();
  private long lastShown = System.nanoTime();

  KeyProgress(Progress progress) {
    this.progress = progress;
  }

  @Override
  public synchronized void update(long attempt, double[] counts) {
    attempts.put(attempt, Arrays.copyOf(counts, KeyTask.NUMBERS));
    if (System.nanoTime() - lastShown > PAUSE_NANOS) {
      progress.stage((total(0) + total(1) + total(2)) + " keys are done");
      lastShown = System.nanoTime();
    }
  }

  private long total(int number) {
    return (long) attempts.values().stream().mapToDouble(counts -> counts[number]).sum();
  }

  /** The last task's numbers may still be on their way, so none is given. */
  synchronized void sayWhatChanged() {
    if (total(1) > 0) {
      progress.stage("Keys that were stored already were kept as they are");
    }
    if (total(2) > 0) {
      progress.stage("Keys whose rows have changed were fitted again");
    }
  }
}
