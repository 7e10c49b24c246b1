package dev.edgewise.jobs.store;

import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.path.WorkingProblem;
import dev.edgewise.series.Dataset;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes working problems on an executor. A reconstruction takes seconds, and all the chains and the
 * analysis of a point need the same one, so the latest are kept while memory allows.
 */
public final class WorkingProblems {
  private static final int KEPT = 256;

  /** Tasks that want the same problem wait on this for the first, rather than each make a copy. */
  private static final class Slot {
    private SoftReference<@Nullable WorkingProblem> made = new SoftReference<>(null);

    synchronized WorkingProblem get(Supplier<WorkingProblem> maker) {
      WorkingProblem working = made.get();
      if (working == null) {
        working = maker.get();
        made = new SoftReference<>(working);
      }
      return working;
    }
  }

  private static final Map<List<Object>, Slot> SLOTS = new LinkedHashMap<>();

  private WorkingProblems() {}

  public static WorkingProblem of(Experiment experiment, Dataset data) {
    Supplier<WorkingProblem> maker =
        () -> new WorkingProblem(experiment.problem(data), experiment.path());
    if (!experiment.path().reconstruct()) {
      return maker.get();
    }
    List<Object> key =
        List.of(
            StoredData.fingerprint(data),
            experiment.data(),
            experiment.solver(),
            experiment.directed(),
            experiment.maxWeight(),
            experiment.path(),
            data.targets(),
            new TreeMap<>(data.networks())
                .values().stream()
                    .map(
                        network ->
                            Arrays.deepHashCode(
                                new Object[] {
                                  network.rowStart(), network.sources(), network.weights()
                                }))
                    .toList());
    return slot(key).get(maker);
  }

  private static synchronized Slot slot(List<Object> key) {
    Slot slot = SLOTS.computeIfAbsent(key, added -> new Slot());
    if (SLOTS.size() > KEPT) {
      SLOTS.remove(SLOTS.keySet().iterator().next());
    }
    return slot;
  }
}
