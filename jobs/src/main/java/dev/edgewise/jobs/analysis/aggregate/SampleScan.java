package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.SampleReader;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The map side of an aggregation. It reads a split's samples one at a time into an accumulator, and
 * emits what that holds whenever it is full or the group changes.
 *
 * @param <T> what is emitted, keyed by the task that is to receive it
 */
final class SampleScan<T> implements Iterator<Routed<T>> {
  private static final long FULL_BYTES = 24L << 20;

  /** Takes in the samples of one group. */
  interface Accumulator<T> {
    /** Returns roughly the bytes now held. */
    long add(int chain, Sample sample);

    List<Routed<T>> emit();
  }

  private final AnalysisPlan plan;
  private final PooledRuns.Split split;
  private final Function<SampleGroup, Accumulator<T>> accumulators;
  private final SampleReader reader;
  private final Deque<Routed<T>> ready = new ArrayDeque<>();
  private @Nullable Accumulator<T> current;
  private int currentGroup = -1;

  SampleScan(
      TaskRunner.Task task,
      AnalysisPlan plan,
      PooledRuns.Split split,
      Function<SampleGroup, Accumulator<T>> accumulators) {
    this.plan = plan;
    this.split = split;
    this.accumulators = accumulators;
    reader =
        new SampleReader(
            plan.out().storage(),
            split.samples(),
            chain ->
                split.chains().containsKey(chain)
                    ? plan.group(split.chains().get(chain)).index()
                    : null);
    task.closeAtEnd(reader);
  }

  @Override
  public boolean hasNext() {
    try {
      while (ready.isEmpty()) {
        SampleReader.Stored next = reader.next();
        if (next == null) {
          flush();
          break;
        }
        ChainKey pooled = Objects.requireNonNull(split.chains().get(next.unit()));
        SampleGroup group = plan.group(pooled);
        if (group.id() != currentGroup) {
          flush();
        }
        currentGroup = group.id();
        current = current == null ? accumulators.apply(group) : current;
        if (current.add(pooled.chain(), next.sample()) > FULL_BYTES) {
          flush();
        }
      }
      return !ready.isEmpty();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void flush() {
    if (current != null) {
      ready.addAll(current.emit());
      current = null;
    }
  }

  @Override
  public Routed<T> next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.remove();
  }
}
