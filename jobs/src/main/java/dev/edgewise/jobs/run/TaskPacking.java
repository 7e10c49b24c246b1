package dev.edgewise.jobs.run;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** Packs chains into Spark tasks, longest first. */
final class TaskPacking {
  /** Up to this many chains, each has a task of its own. */
  private static final int FEW = 32;

  /** A group holds its current chain's samples in memory, and takes no checkpoints. */
  private static final long SMALL_BYTES = 32L << 20;

  private static final double SMALL_SECONDS = 30;

  /** Groups aim at this length, so that little is lost with an executor... */
  private static final double USUAL_SECONDS = 15;

  /** ...unless that would make more tasks, and so files, than this. */
  private static final int MOST_GROUPS = 300;

  private TaskPacking() {}

  static List<List<PlannedChain>> tasks(List<PlannedChain> units, int slots) {
    Predicate<PlannedChain> small =
        unit ->
            units.size() > Math.max(FEW, slots)
                && unit.refusal() == null
                && unit.blocks() == 1
                && unit.cost().seconds() < SMALL_SECONDS
                && 3 * unit.sampleBytes() < SMALL_BYTES;
    double total = units.stream().filter(small).mapToDouble(TaskPacking::seconds).sum();
    double target =
        Math.max(
            total / Math.max(MOST_GROUPS, 2 * slots),
            Math.min(USUAL_SECONDS, total / Math.max(8, Math.min(MOST_GROUPS, 4 * slots))));
    List<List<PlannedChain>> tasks = new ArrayList<>();
    List<PlannedChain> group = new ArrayList<>();
    double filled = 0;
    for (PlannedChain unit : units) {
      if (!small.test(unit)) {
        tasks.add(List.of(unit));
        continue;
      }
      group.add(unit);
      filled += seconds(unit);
      if (filled >= target) {
        tasks.add(List.copyOf(group));
        group.clear();
        filled = 0;
      }
    }
    if (!group.isEmpty()) {
      tasks.add(List.copyOf(group));
    }
    tasks.sort(
        Comparator.comparingDouble(task -> -task.stream().mapToDouble(TaskPacking::seconds).sum()));
    return tasks;
  }

  /** With the fixed cost of setting a chain up. */
  static double seconds(PlannedChain unit) {
    return unit.cost().seconds() + 0.002;
  }
}
