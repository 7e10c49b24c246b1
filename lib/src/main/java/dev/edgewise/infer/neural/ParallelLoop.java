package dev.edgewise.infer.neural;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Spreads independent pieces of a step over the cores of one task. */
final class ParallelLoop implements AutoCloseable {
  /** With fewer pieces per thread, waking the threads costs more than it saves. */
  private static final int LEAST_SHARE = 8;

  private final int threads;
  private final @Nullable ForkJoinPool pool;

  ParallelLoop(int threads) {
    this.threads = threads;
    pool = threads > 1 ? new ForkJoinPool(threads - 1) : null;
  }

  void run(int pieces, IntConsumer piece) {
    if (pool == null || pieces < LEAST_SHARE * threads) {
      for (int i = 0; i < pieces; i++) {
        piece.accept(i);
      }
      return;
    }
    AtomicInteger next = new AtomicInteger();
    Runnable share =
        () -> {
          for (int i = next.getAndIncrement(); i < pieces; i = next.getAndIncrement()) {
            piece.accept(i);
          }
        };
    List<ForkJoinTask<?>> others = new ArrayList<>();
    for (int thread = 1; thread < threads; thread++) {
      others.add(pool.submit(share));
    }
    share.run();
    others.forEach(ForkJoinTask::join);
  }

  @Override
  public void close() {
    if (pool != null) {
      pool.shutdownNow();
    }
  }
}
