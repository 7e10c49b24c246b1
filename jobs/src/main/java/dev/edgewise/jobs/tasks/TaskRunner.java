package dev.edgewise.jobs.tasks;

import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaSparkContext;

/** Maps tasks to results. Whatever a task takes or gives must be serialisable. */
public interface TaskRunner {
  /** What a task knows of its place. */
  interface Task {
    int number();

    int cores();

    /** The addresses of the GPUs that it was given. */
    List<String> gpus();

    /** Throws a {@link CancellationException} if the task is to stop. */
    void requireWanted();

    /** Closes something when the task ends, however it does. */
    void closeAtEnd(Closeable resource);
  }

  /** The work of one task on its inputs. It may be done as the results are asked for. */
  interface Work<T, R> extends Serializable {
    Iterator<R> on(Task task, Iterator<T> inputs) throws IOException;
  }

  /** The same on two kinds of input. */
  interface JointWork<T, U, R> extends Serializable {
    Iterator<R> on(Task task, Iterator<T> first, Iterator<U> second) throws IOException;
  }

  /** A value for a task of the next stage. */
  record Routed<T>(int task, T value) {}

  /** The same, with what decides its place among that task's values. */
  record Sorted<T>(int task, String order, T value) {}

  /** The values of each task of a stage. The work that gives them may wait for {@link #collect}. */
  interface Stage<T> {
    <R> Stage<R> route(int tasks, Work<T, Routed<R>> work);

    /** The other stage is of the same runner, and has as many tasks. */
    <U, R> Stage<R> join(Stage<U> other, JointWork<T, U, R> work);

    /** As {@link #route}, but each task gets its values in order, however many they are. */
    <R> Stage<R> sort(int tasks, Work<T, Sorted<R>> work);

    List<T> collect();

    /** Runs each task to its end. It reports {@code numbers} numbers. */
    void watch(WatchedWork<Iterator<T>> work, int numbers, Watcher watcher);
  }

  /** Work that tells how far it has got, as some numbers that replace the last ones. */
  interface WatchedWork<T> extends Serializable {
    void on(Task task, T input, Consumer<double[]> progress) throws IOException;
  }

  /** Hears on the driver from each attempt at a task. */
  interface Watcher {
    /** No numbers mean that the attempt has failed. */
    void update(long attempt, double[] progress);
  }

  /** One value for all tasks. */
  interface Shared<T> extends Serializable {
    T value();
  }

  static TaskRunner onThreads(int threads) {
    return new ThreadRunner(threads);
  }

  static TaskRunner onSpark(JavaSparkContext context) {
    return new SparkRunner(context);
  }

  /** The cores of all the machines. */
  int cores();

  <T> Shared<T> share(T value);

  /** A task for each value. */
  <T> Stage<T> stage(List<T> values);

  /** The results of a task for each value, in the order of the values. */
  default <T, R> List<R> map(List<T> values, Work<T, R> work) {
    Stage<T> stage = stage(values);
    return stage.join(stage, (task, own, same) -> work.on(task, own)).collect();
  }

  /** Runs a task for each value, which reports {@code numbers} numbers. */
  default <T> void run(List<T> values, WatchedWork<T> work, int numbers, Watcher watcher) {
    stage(values)
        .watch((task, own, progress) -> work.on(task, own.next(), progress), numbers, watcher);
  }
}
