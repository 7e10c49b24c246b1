package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.steps.EventTable;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;

/**
 * Batches of a model of events, whose loss is their deviance. A node's baseline starts where it
 * would explain the events alone, and its offset is added to it, or if it must be positive to its
 * logarithm.
 */
final class EventBatches {
  private final NDManager manager;
  private final EventTable table;
  private final double[][] outcomes;
  private final IdentityHashMap<Series, Integer> starts = new IdentityHashMap<>();
  private final NDArray lonely;

  EventBatches(NDManager manager, Problem problem) {
    this.manager = manager;
    table = new EventTable(problem);
    outcomes = Dense.rows(problem.rows(), table::outcomes);
    IntStream.range(0, table.timeline.seriesCount())
        .forEach(s -> starts.put(problem.data().series().get(s), table.timeline.seriesStart(s)));
    double[] baselines = Arrays.stream(outcomes).mapToDouble(table::lonely).toArray();
    lonely =
        manager.create(
            table.model.sharedBaseline() ? new double[] {Dataset.mean(baselines)} : baselines);
  }

  BatchLoss upload(Batch batch) {
    int[] rows =
        Arrays.stream(batch.windows())
            .flatMapToInt(
                window ->
                    IntStream.range(0, window.length())
                        .map(t -> starts.getOrDefault(window.series(), 0) + window.from() + t))
            .toArray();
    NDArray traces =
        matrix(rows, (t, node) -> table.column(node).values()[t] + table.column(node).shift());
    NDArray events =
        matrix(rows, (t, node) -> Double.isNaN(outcomes[node][t]) ? 0 : outcomes[node][t]);
    NDArray counted = matrix(rows, (t, node) -> Double.isNaN(outcomes[node][t]) ? 0 : 1);
    Scatter scatter = table.model.scatter();
    return (network, offsets, objective, noise) -> {
      NDArray own = offsets.get("{}:{}", 0, lonely.size());
      NDArray baselines =
          scatter.leastBaseline() > 0
              ? lonely.mul(own.exp()).add(scatter.leastBaseline())
              : lonely.add(own);
      return scatter.deviance(
          traces.matMul(table.model.link(network).transpose()).add(baselines), events, counted);
    };
  }

  private NDArray matrix(int[] rows, Network.Entries entries) {
    return manager.create(
        Dense.matrix(rows.length, outcomes.length, (n, node) -> entries.get(rows[n], node)));
  }
}
