package dev.edgewise.jobs.run;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.spark.scheduler.AccumulableInfo;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorMetricsUpdate;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.util.DoubleAccumulator;

/** Adds the {@link ProgressCounters} of running tasks to those of finished ones, on the driver. */
final class ProgressListener extends SparkListener {
  private final ProgressCounters meters;
  private final Progress progress;
  private final long doneBefore;
  private final long chains;
  private final double work;

  private final Map<Long, Map<Long, Double>> running = new TreeMap<>();
  private final Set<Long> ended = new HashSet<>();

  /** When work was first seen, and how much. The time before it went on starting up. */
  private long firstSeen;

  private double firstShare;
  private long step;
  private double loss = Double.NaN;

  ProgressListener(
      ProgressCounters meters, Progress progress, long doneBefore, long chains, double work) {
    this.meters = meters;
    this.progress = progress;
    this.doneBefore = doneBefore;
    this.chains = chains;
    this.work = work;
  }

  @Override
  public synchronized void onExecutorMetricsUpdate(SparkListenerExecutorMetricsUpdate update) {
    for (var task : list(update.accumUpdates())) {
      if (!ended.contains((Long) task._1())) {
        running.put((Long) task._1(), note(list(task._4())));
      }
    }
    report();
  }

  @Override
  public synchronized void onTaskEnd(SparkListenerTaskEnd end) {
    note(list(end.taskInfo().accumulables()));
    running.remove(end.taskInfo().taskId());
    ended.add(end.taskInfo().taskId());
    report();
  }

  private Map<Long, Double> note(List<AccumulableInfo> updates) {
    Map<Long, Double> values = new HashMap<>();
    for (AccumulableInfo info : updates) {
      if (info.update().isDefined() && info.update().get() instanceof Double value) {
        values.put(info.id(), value);
      }
    }
    if (values.getOrDefault(meters.step().id(), 0.0) > 0) {
      step = values.getOrDefault(meters.step().id(), 0.0).longValue();
      // Spark does not send an accumulator that is zero.
      loss = values.getOrDefault(meters.loss().id(), 0.0);
    }
    return values;
  }

  private double total(DoubleAccumulator meter) {
    return meter.sum()
        + running.values().stream()
            .mapToDouble(values -> values.getOrDefault(meter.id(), 0.0))
            .sum();
  }

  synchronized void report() {
    double share = Math.min(1, total(meters.work()) / work);
    if (firstShare == 0) {
      firstShare = share;
      firstSeen = System.nanoTime();
    }
    double elapsed = (System.nanoTime() - firstSeen) / 1e9;
    progress.training(
        Math.min(chains, doneBefore + (long) (total(meters.chains()) + 1e-6)),
        chains,
        step,
        loss,
        share > firstShare && share < 1
            ? elapsed * (1 - share) / (share - firstShare)
            : Double.NaN);
  }

  /** By hand, since Scala 2.12 and 2.13 share no converter. */
  private static <T> List<T> list(scala.collection.Seq<T> sequence) {
    List<T> list = new ArrayList<>();
    for (var each = sequence.iterator(); each.hasNext(); ) {
      list.add(each.next());
    }
    return list;
  }
}
