package dev.edgewise.jobs.run;

import com.sun.management.OperatingSystemMXBean;
import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.network.util.JavaUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a plan will need.
 *
 * @param trainingSeconds of one core
 * @param wholeSeconds of one core, from the start of the command to its end
 * @param heapBytes of the largest task that trains
 * @param analysisBytes the heap of the largest task of the analysis
 * @param nativeBytes of the largest task, outside the heap
 * @param diskBytes of the finished run
 */
public record ResourceEstimate(
    int points,
    long chains,
    int tasks,
    double trainingSeconds,
    double wholeSeconds,
    long heapBytes,
    long analysisBytes,
    long nativeBytes,
    long diskBytes) {
  /** What Spark and the JVM keep for themselves in the heap. */
  private static final long RESERVE = 150L << 20;

  /** The arrays of the size of the data that an analysis holds, and its bytes for each edge. */
  private static final int ANALYSIS_COPIES = 14;

  private static final int SUMMARY_BYTES = 330;

  private static final String SPARSE = ". For a large network, --method calibrated needs the least";

  public static ResourceEstimate of(Plan plan, Cluster cluster) {
    return of(plan.points(), plan.units(), cluster);
  }

  static ResourceEstimate of(int points, List<PlannedChain> units, Cluster cluster) {
    int tasks = TaskPacking.tasks(units, cluster.slots()).size();
    return new ResourceEstimate(
        points,
        units.stream().filter(unit -> unit.key().block() == 0).count(),
        tasks,
        TimeEstimate.trainingSeconds(units),
        TimeEstimate.trainingSeconds(units) + TimeEstimate.otherSeconds(units),
        units.stream().mapToLong(PlannedChain::heapBytes).max().orElse(0),
        analysisBytes(units),
        units.stream().mapToLong(unit -> unit.cost().nativeBytes()).max().orElse(0),
        TimeEstimate.diskBytes(points, units));
  }

  /** A point's last task holds its data, their regression, and the summaries of all its methods. */
  private static long analysisBytes(List<PlannedChain> units) {
    Map<Integer, Long> points = new HashMap<>();
    for (PlannedChain unit : units) {
      if (unit.leads()) {
        points.putIfAbsent(unit.key().point(), ANALYSIS_COPIES * unit.dimensions().seriesBytes());
        points.merge(unit.key().point(), (long) (SUMMARY_BYTES * unit.listedEdges()), Long::sum);
      }
    }
    return points.values().stream().max(Long::compare).orElse(0L);
  }

  public static String bytes(long count) {
    return count >= 1L << 30
        ? String.format(Locale.ROOT, "%.1f GB", count / 1073741824.0)
        : Math.round(Math.ceil(count / 1048576.0)) + " MB";
  }

  /** Why the tasks cannot fit in the memory that the cluster is set to give them, or null. */
  public @Nullable String memoryObstacle(Cluster cluster) {
    int training = Math.min(tasks, cluster.slots());
    int analysing = Math.min(points, cluster.slots());
    int together = training * heapBytes >= analysing * analysisBytes ? training : analysing;
    long needed = Math.max(training * heapBytes, analysing * analysisBytes) + RESERVE;
    String key = cluster.local() ? "spark.driver.memory" : "spark.executor.memory";
    long available =
        cluster.local()
            ? Runtime.getRuntime().maxMemory()
            : mebibytes(key, cluster.setting(key, "1g")) << 20;
    String how =
        cluster.local()
            ? "run fewer at once with --master 'local[1]'"
            : "lower spark.executor.cores";
    String fewer = together == 1 ? "" : ", or " + how;
    if (needed > available) {
      String tasksAtOnce = together + (together == 1 ? " task" : " tasks");
      long gigabytes = ((needed * 5 / 4) >> 30) + 1;
      return "This run needs %s of heap for %s at a time, and has %s. Give --conf %s=%sg%s"
          .formatted(bytes(needed), tasksAtOnce, bytes(available), key, gigabytes, fewer + SPARSE);
    }
    long physical =
        ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getTotalMemorySize();
    if (cluster.local() && needed + together * nativeBytes > physical) {
      return "This run needs %s of memory, and this machine has %s. Narrow NeuralNet.nodes_per_layer%s"
          .formatted(bytes(needed + together * nativeBytes), bytes(physical), fewer + SPARSE);
    }
    return null;
  }

  private static long mebibytes(String key, String size) {
    try {
      return JavaUtils.byteStringAsMb(size);
    } catch (NumberFormatException e) {
      throw new InputException(key + " must be a size such as 4g, not " + size, e);
    }
  }

  /**
   * Refuses a run that cannot fit. Disk is forecast to a factor of two, so half of it must be free.
   */
  void require(Cluster cluster, Path out) throws IOException {
    String obstacle = memoryObstacle(cluster);
    if (obstacle != null) {
      throw new InputException(obstacle);
    }
    Path existing = out;
    while (!cluster.storage().exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    long free =
        Storage.staged(out)
            ? cluster.storage().of(existing).getStatus(existing).getRemaining()
            : Long.MAX_VALUE;
    if (diskBytes / 2 > free) {
      throw new InputException(
          "This run needs about %s of disk, and %s has %s."
                  .formatted(bytes(diskBytes), Storage.shown(out), bytes(free))
              + " Raise write_predictions_every, or choose another --out");
    }
  }
}
