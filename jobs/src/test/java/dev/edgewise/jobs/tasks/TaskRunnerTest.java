package dev.edgewise.jobs.tasks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.cli.Edgewise;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;

class TaskRunnerTest {
  /** Forty values over four tasks. The last says how many of the others are still in memory. */
  private static Iterator<TaskRunner.Routed<long[]>> values() {
    List<WeakReference<long[]>> written = new ArrayList<>();
    return IntStream.range(0, 40)
        .mapToObj(
            n -> {
              long[] held = {0};
              if (n == 39) {
                System.gc();
                held[0] = written.stream().filter(value -> value.get() != null).count();
              }
              written.add(new WeakReference<>(held));
              return new TaskRunner.Routed<>(n % 4, held);
            })
        .iterator();
  }

  @Test
  void aTaskDoesNotKeepWhatItHasWritten() {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(Edgewise.spark().sparkContext());
    List<long[]> received =
        new SparkRunner(context).stage(List.of(0)).route(4, (task, own) -> values()).collect();
    assertThat(received).hasSize(40).allSatisfy(held -> assertThat(held[0]).isLessThan(4));
  }

  @Test
  void onThreadsAFailureStopsTheOtherTasksAndClosesWhatTheyHold() {
    AtomicInteger closed = new AtomicInteger();
    CountDownLatch started = new CountDownLatch(1);
    assertThatThrownBy(
            () ->
                new ThreadRunner(2)
                    .run(
                        List.of("endless", "failing"),
                        (task, name, progress) -> {
                          task.closeAtEnd(closed::incrementAndGet);
                          while (name.equals("endless") || started.getCount() > 0) {
                            if (name.equals("endless")) {
                              started.countDown();
                            }
                            task.requireWanted();
                          }
                          throw new IOException("disk full");
                        },
                        0,
                        (attempt, progress) -> {}))
        .hasRootCauseMessage("disk full");
    assertThat(closed).hasValue(2);
  }
}
