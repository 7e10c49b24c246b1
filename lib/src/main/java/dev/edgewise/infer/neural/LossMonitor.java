package dev.edgewise.infer.neural;

import dev.edgewise.infer.Checkpoint;
import java.io.IOException;

/** Watches J for the two moments at which training changes: when ν ends, and when a chain may. */
final class LossMonitor {
  private static final int ROLLING = 20;
  private static final double SETTLED = 1e-10;
  private static final int SHORTEST_WINDOW = 200;
  private static final int PATIENCE = 8;
  private static final double IMPROVEMENT = 0.01;

  private final Schedule schedule;
  private final int window;
  private final double[] recent = new double[ROLLING + 2];
  private double windowSum;
  private double best = Double.POSITIVE_INFINITY;
  private int staleWindows;
  private long releasedAt;

  LossMonitor(Schedule schedule, int batches) {
    this.schedule = schedule;
    window = (SHORTEST_WINDOW + batches - 1) / batches * batches;
  }

  /** The current ν. Once it is zero it stays so. */
  double anchor() {
    return releasedAt > 0 ? 0 : schedule.anchor();
  }

  /** The last step at which ν applied, or zero. */
  long releasedAt() {
    return releasedAt;
  }

  /** Whether the mean loss of a window of whole epochs has long stopped falling. */
  boolean stable() {
    return staleWindows >= PATIENCE;
  }

  void observe(long step, double loss) {
    if (anchor() != 0) {
      System.arraycopy(recent, 0, recent, 1, recent.length - 1);
      recent[0] = loss;
      // The rolling means of the first and second differences telescope.
      double slope = (recent[0] - recent[ROLLING]) / ROLLING;
      double curvature = slope - (recent[1] - recent[ROLLING + 1]) / ROLLING;
      boolean settled =
          step >= recent.length && Math.abs(slope) <= SETTLED && Math.abs(curvature) <= SETTLED;
      if (settled || step == schedule.cutOff()) {
        releasedAt = step;
      }
      return;
    }
    windowSum += loss;
    if ((step - releasedAt) % window == 0) {
      if (windowSum < best * (1 - IMPROVEMENT)) {
        best = windowSum;
        staleWindows = 0;
      } else {
        staleWindows++;
      }
      windowSum = 0;
    }
  }

  void exchange(Checkpoint state) throws IOException {
    state.exchange(recent);
    windowSum = state.exchange(windowSum);
    best = state.exchange(best);
    staleWindows = state.exchange(staleWindows);
    releasedAt = state.exchange(releasedAt);
  }
}
