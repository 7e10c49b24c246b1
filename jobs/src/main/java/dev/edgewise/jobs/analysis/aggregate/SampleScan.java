package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.SampleReader;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.lang3.function.Failable;
import org.jspecify.annotations.Nullable;

/**
 * The map side of an aggregation. It reads a split's samples one at a time into an accumulator, and
 * emits what that holds whenever it is full or the group changes.
 *
 * @param <T> what is emitted, keyed by the task that is to receive it
 */
final class SampleScan<T> {
  private static final long FULL_BYTES = 24L << 20;

  /** Takes in the samples of one group. */
  interface Accumulator<T> {
    /** Returns roughly the bytes now held. */
    long add(int chain, Sample sample);

    /** It is never empty. */
    List<Routed<T>> emit();
  }

  /** Makes an empty accumulator. */
  interface Start<T> extends Serializable {
    Accumulator<T> of(AnalysisPlan plan, SampleGroup group);
  }

  private final AnalysisPlan plan;
  private final PooledRuns.Split split;
  private final SampleReader reader;

  /** A sample that was read, and begins another group. */
  private SampleReader.@Nullable Stored ahead;

  private SampleScan(AnalysisPlan plan, PooledRuns.Split split) {
    this.plan = plan;
    this.split = split;
    reader =
        new SampleReader(
            plan.out().storage(),
            split.samples(),
            chain -> split.chains().containsKey(chain) ? plan.group(pooled(chain)).index() : null);
  }

  /** The samples are read as the results are asked for. */
  static <T> TaskRunner.Work<PooledRuns.Split, Routed<T>> of(
      TaskRunner.Shared<AnalysisPlan> plan, Start<T> start) {
    return (task, own) -> {
      SampleScan<T> scan = new SampleScan<>(plan.value(), own.next());
      task.closeAtEnd(scan.reader);
      return Stream.generate(() -> Failable.get(() -> scan.next(start)))
          .takeWhile(emitted -> !emitted.isEmpty())
          .flatMap(List::stream)
          .iterator();
    };
  }

  private ChainKey pooled(ChainKey stored) {
    return Objects.requireNonNull(split.chains().get(stored));
  }

  /** What one accumulator emits; nothing after the last sample. */
  private List<Routed<T>> next(Start<T> start) throws IOException {
    SampleReader.Stored next = ahead == null ? reader.next() : ahead;
    if (next == null) {
      return List.of();
    }
    SampleGroup group = plan.group(pooled(next.unit()));
    Accumulator<T> held = start.of(plan, group);
    while (next != null && plan.group(pooled(next.unit())).id() == group.id()) {
      boolean full = held.add(pooled(next.unit()).chain(), next.sample()) > FULL_BYTES;
      next = full ? null : reader.next();
    }
    ahead = next;
    return held.emit();
  }
}
