package dev.edgewise.jobs.tasks;

import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import dev.edgewise.jobs.tasks.TaskRunner.Stage;
import java.io.Closeable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/** Runs each stage at once on this JVM's threads, and holds its results in memory. */
record ThreadRunner(int cores) implements TaskRunner {
  private record Local(int number, List<Closeable> resources) implements Task {
    @Override
    public int cores() {
      return 1;
    }

    @Override
    public List<String> gpus() {
      return List.of();
    }

    @Override
    public void requireWanted() {
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException();
      }
    }

    @Override
    public void closeAtEnd(Closeable resource) {
      resources.add(resource);
    }
  }

  private record Held<T>(ThreadRunner runner, List<List<T>> parts) implements Stage<T> {
    @Override
    public <R> Stage<R> route(int tasks, Work<T, Routed<R>> work) {
      List<List<R>> next = Stream.<List<R>>generate(ArrayList::new).limit(tasks).toList();
      runner
          .each(parts, work)
          .forEach(part -> part.forEach(routed -> next.get(routed.task()).add(routed.value())));
      return new Held<>(runner, next);
    }

    @Override
    public <U, R> Stage<R> join(Stage<U> other, JointWork<T, U, R> work) {
      List<List<U>> others = ((Held<U>) other).parts;
      return new Held<>(
          runner,
          runner.each(
              parts, (task, own) -> work.on(task, own, others.get(task.number()).iterator())));
    }

    @Override
    public <R> Stage<R> sort(int tasks, Work<T, Sorted<R>> work) {
      List<List<R>> next = Stream.<List<R>>generate(ArrayList::new).limit(tasks).toList();
      runner.each(parts, work).stream()
          .flatMap(List::stream)
          .sorted(Comparator.comparing(Sorted::order))
          .forEach(sorted -> next.get(sorted.task()).add(sorted.value()));
      return new Held<>(runner, next);
    }

    @Override
    public void watch(WatchedWork<Iterator<T>> work, int numbers, Watcher watcher) {
      runner.each(
          parts,
          (task, own) -> {
            work.on(task, own, progress -> watcher.update(task.number(), progress));
            return Collections.emptyIterator();
          });
    }

    @Override
    public List<T> collect() {
      return parts.stream().flatMap(List::stream).toList();
    }
  }

  @Override
  public <T> Shared<T> share(T value) {
    return () -> value;
  }

  @Override
  public <T> Stage<T> stage(List<T> values) {
    return new Held<>(this, values.stream().map(List::of).toList());
  }

  /** The first failure stops the other tasks, and is thrown once they have ended. */
  @SuppressWarnings("FutureReturnValueIgnored") // They are taken as they end.
  private <T, R> List<List<R>> each(List<List<T>> parts, Work<T, R> work) {
    ExecutorService pool = Executors.newFixedThreadPool(cores);
    CompletionService<Boolean> ended = new ExecutorCompletionService<>(pool);
    List<List<R>> results = Stream.<List<R>>generate(ArrayList::new).limit(parts.size()).toList();
    try {
      for (int n = 0; n < parts.size(); n++) {
        Local task = new Local(n, new ArrayList<>());
        ended.submit(
            () -> {
              try {
                work.on(task, parts.get(task.number).iterator())
                    .forEachRemaining(results.get(task.number)::add);
                return true;
              } finally {
                task.resources.forEach(IOUtils::closeQuietly);
              }
            });
      }
      for (int n = 0; n < parts.size(); n++) {
        ended.take().get();
      }
      return results;
    } catch (ExecutionException e) {
      throw new CompletionException(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException();
    } finally {
      pool.shutdownNow();
      try {
        pool.awaitTermination(1, TimeUnit.MINUTES);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
