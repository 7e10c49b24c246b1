package dev.edgewise.jobs.tasks;

import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import dev.edgewise.jobs.tasks.TaskRunner.Stage;
import dev.edgewise.numerics.Indices;
import java.io.Closeable;
import java.io.Serializable;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.Partitioner;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.ShuffledRDD;
import org.apache.spark.resource.ResourceInformation;
import org.apache.spark.scheduler.AccumulableInfo;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorMetricsUpdate;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.util.DoubleAccumulator;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import scala.math.Ordering$;

/**
 * Runs tasks on RDDs. As Dataset aggregators the analysis was more than 1.2 times slower ({@code
 * AggregatorBenchmark}): Spark SQL copies every weight through its own row format.
 *
 * <p>Kryo cannot write records, so those that travel ask it for Java serialisation.
 */
record SparkRunner(JavaSparkContext context) implements TaskRunner {
  private record Remote(TaskContext context) implements Task {
    Remote() {
      this(TaskContext.get());
    }

    @Override
    public int number() {
      return context.partitionId();
    }

    @Override
    public int cores() {
      return context.cpus();
    }

    @Override
    public List<String> gpus() {
      ResourceInformation gpus = context.resourcesJMap().get("gpu");
      return gpus == null ? List.of() : List.of(gpus.addresses());
    }

    @Override
    public void requireWanted() {
      if (context.isInterrupted()) {
        throw new CancellationException();
      }
    }

    @Override
    public void closeAtEnd(Closeable resource) {
      context.addTaskCompletionListener(
          (TaskCompletionListener) ended -> IOUtils.closeQuietly(resource));
    }
  }

  private static final class ByTask extends Partitioner {
    private static final long serialVersionUID = 1L;
    private final int tasks;

    ByTask(int tasks) {
      this.tasks = tasks;
    }

    @Override
    public int numPartitions() {
      return tasks;
    }

    @Override
    public int getPartition(Object key) {
      return (Integer) ((Tuple2<?, ?>) key)._1();
    }
  }

  private record InOrder() implements Comparator<Tuple2<Integer, String>>, Serializable {
    @Override
    public int compare(Tuple2<Integer, String> one, Tuple2<Integer, String> other) {
      return one._2().compareTo(other._2());
    }
  }

  private record Rdd<T>(JavaRDD<T> values) implements Stage<T> {
    @Override
    public <R> Stage<R> route(int tasks, Work<T, Routed<R>> work) {
      // A hash partitioner leaves task numbers as they are.
      return shuffled(
          done(work).mapToPair(routed -> new Tuple2<>(routed.task(), routed.value())),
          new HashPartitioner(tasks),
          null);
    }

    private <R> JavaRDD<R> done(Work<T, R> work) {
      return values.mapPartitions(own -> work.on(new Remote(), own));
    }

    @Override
    public <R> Stage<R> sort(int tasks, Work<T, Sorted<R>> work) {
      JavaPairRDD<Tuple2<Integer, String>, R> pairs =
          done(work)
              .mapToPair(one -> new Tuple2<>(new Tuple2<>(one.task(), one.order()), one.value()));
      return shuffled(pairs, new ByTask(tasks), new InOrder());
    }

    /**
     * Spark's usual streams each keep their last hundred objects reachable, which over many
     * partitions is all that a task has written. These let go of each value at once.
     */
    private static <K, R> Stage<R> shuffled(
        JavaPairRDD<K, R> pairs, Partitioner partitioner, @Nullable Comparator<K> order) {
      SparkConf forgetful = new SparkConf(false).set("spark.serializer.objectStreamReset", "1");
      ShuffledRDD<K, R, R> shuffled =
          new ShuffledRDD<K, R, R>(
                  pairs.rdd(), partitioner, pairs.kClassTag(), pairs.vClassTag(), pairs.vClassTag())
              .setSerializer(new JavaSerializer(forgetful));
      if (order != null) {
        shuffled.setKeyOrdering(Ordering$.MODULE$.comparatorToOrdering(order));
      }
      return new Rdd<>(
          JavaPairRDD.fromRDD(shuffled, pairs.kClassTag(), pairs.vClassTag()).values());
    }

    @Override
    public void watch(WatchedWork<Iterator<T>> work, int numbers, Watcher watcher) {
      SparkContext context = values.context();
      List<DoubleAccumulator> meters =
          Indices.list(numbers, n -> context.doubleAccumulator("edgewise " + n));
      Listener listener =
          new Listener(meters.stream().map(DoubleAccumulator::id).toList(), watcher);
      context.addSparkListener(listener);
      try {
        values.foreachPartition(
            own -> work.on(new Remote(), own, progress -> show(meters, progress)));
      } finally {
        context.removeSparkListener(listener);
      }
    }

    private static void show(List<DoubleAccumulator> meters, double[] progress) {
      IntStream.range(0, meters.size()).forEach(n -> meters.get(n).setValue(progress[n]));
    }

    @Override
    public <U, R> Stage<R> join(Stage<U> other, JointWork<T, U, R> work) {
      return new Rdd<>(
          values.zipPartitions(
              ((Rdd<U>) other).values, (first, second) -> work.on(new Remote(), first, second)));
    }

    @Override
    public List<T> collect() {
      return values.collect();
    }
  }

  /**
   * Running values of accumulators reach the driver with each heartbeat, so progress needs no
   * channel of its own.
   */
  private static final class Listener extends SparkListener {
    private final List<Long> meters;
    private final Watcher watcher;
    private final Set<Long> ended = new HashSet<>();

    Listener(List<Long> meters, Watcher watcher) {
      this.meters = meters;
      this.watcher = watcher;
    }

    @Override
    public void onExecutorMetricsUpdate(SparkListenerExecutorMetricsUpdate update) {
      for (var tasks = update.accumUpdates().iterator(); tasks.hasNext(); ) {
        var task = tasks.next();
        if (!ended.contains((Long) task._1())) {
          pass((Long) task._1(), task._4());
        }
      }
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd end) {
      ended.add(end.taskInfo().taskId());
      if (end.taskInfo().successful()) {
        pass(end.taskInfo().taskId(), end.taskInfo().accumulables());
      } else {
        watcher.update(end.taskInfo().taskId(), new double[0]);
      }
    }

    /**
     * Spark does not send an accumulator that is zero. Scala 2.12 and 2.13 share no converter of
     * sequences.
     */
    private void pass(long attempt, scala.collection.Seq<AccumulableInfo> updates) {
      double[] values = new double[meters.size()];
      for (var each = updates.iterator(); each.hasNext(); ) {
        AccumulableInfo info = each.next();
        if (meters.contains(info.id()) && info.update().isDefined()) {
          values[meters.indexOf(info.id())] = (Double) info.update().get();
        }
      }
      watcher.update(attempt, values);
    }
  }

  @Override
  public int cores() {
    return context.defaultParallelism();
  }

  @Override
  public <T> Shared<T> share(T value) {
    Broadcast<T> shared = context.broadcast(value);
    return shared::value;
  }

  @Override
  public <T> Stage<T> stage(List<T> values) {
    return new Rdd<>(context.parallelize(values, Math.max(1, values.size())));
  }
}
