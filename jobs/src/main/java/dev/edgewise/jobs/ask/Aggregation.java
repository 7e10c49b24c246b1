package dev.edgewise.jobs.ask;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.InputException;
import dev.edgewise.assess.graph.Pair;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.StoredKeys;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Puts a question to all draws of a run, in tasks. The driver gets only the answers. */
final class Aggregation {
  /** The numbers that one task summarises, unless a single block has more. */
  private static final double TASK_VALUES = 8e6;

  private static final double MOST_VALUES = 2e9;

  /** Some chains of the network with a number. */
  @DefaultSerializer(JavaSerializer.class)
  private record Chains(int unit, StoredDraws draws) implements Serializable {}

  @DefaultSerializer(JavaSerializer.class)
  private record Piece(int unit, int block, List<Asking.Said> said) implements Serializable {}

  /** What every task of a run of keys needs. */
  @DefaultSerializer(JavaSerializer.class)
  private record Keys(
      Experiment experiment, Method method, Query query, Map<List<String>, List<Pair>> pairs)
      implements Serializable {
    List<Asking.Part> answers(StoredKeys.Key key) {
      AskedRun.Unit unit =
          AskedRun.Unit.of(key.key(), experiment, method, key.data(), key.verdict());
      if (query.from() != null && !unit.names().contains(query.from())) {
        return List.of();
      }
      Asking asking = Asking.of(unit, query, pairs.getOrDefault(key.key(), List.of()));
      Map<Integer, List<Asking.Said>> blocks = new TreeMap<>();
      key.draws().forEach(draw -> asking.put(draw.unit().chain(), draw.sample(), blocks));
      return blocks.entrySet().stream()
          .map(own -> asking.answer(own.getKey(), own.getValue()))
          .toList();
    }
  }

  @DefaultSerializer(JavaSerializer.class)
  private record Points(Storage storage, List<Asking> askings) implements Serializable {
    Iterator<TaskRunner.Routed<Piece>> pieces(TaskRunner.Task task, Chains chains, int tasks)
        throws IOException {
      Map<Integer, List<Asking.Said>> blocks = new HashMap<>();
      chains.draws.samples(
          storage,
          (chain, draw) -> {
            task.requireWanted();
            askings.get(chains.unit).put(chain, draw, blocks);
          });
      return blocks.entrySet().stream()
          .map(block -> new Piece(chains.unit, block.getKey(), block.getValue()))
          .map(piece -> new TaskRunner.Routed<>((piece.unit + piece.block) % tasks, piece))
          .iterator();
    }

    Iterator<TaskRunner.Sorted<Asking.Part>> answers(Iterator<Piece> pieces) {
      Map<List<Integer>, List<Asking.Said>> blocks = new HashMap<>();
      while (pieces.hasNext()) {
        Piece piece = pieces.next();
        blocks
            .computeIfAbsent(List.of(piece.unit, piece.block), added -> new ArrayList<>())
            .addAll(piece.said);
      }
      List<TaskRunner.Sorted<Asking.Part>> parts = new ArrayList<>();
      blocks.forEach(
          (place, said) -> {
            String order = String.format(Locale.ROOT, "%09d %09d", place.toArray());
            Asking.Part part = askings.get(place.get(0)).answer(place.get(1), said);
            parts.add(new TaskRunner.Sorted<>(0, order, part));
          });
      return parts.iterator();
    }
  }

  private Aggregation() {}

  /** Each file of samples is a task, whose blocks then meet those of the other files. */
  static List<Asking.Part> ofPoints(AskedRun run, Query query, Cluster cluster) throws IOException {
    PooledRuns pool = run.stored.pool();
    List<AskedRun.Point> points = run.points(pool, false);
    Map<List<String>, List<Pair>> pairs =
        points.stream().allMatch(point -> point.unit().trusted()) ? Map.of() : run.pairs();

    Map<Integer, Long> draws = new HashMap<>();
    pool.outcomes.stream()
        .filter(chain -> chain.block() == 0 && chain.method().equals(run.method.name()))
        .forEach(chain -> draws.merge(chain.point(), chain.samples(), Long::sum));
    List<Chains> files = new ArrayList<>();
    List<Asking> askings = new ArrayList<>();
    double values = 0;
    for (AskedRun.Point point : points) {
      Asking asking =
          Asking.of(point.unit(), query, pairs.getOrDefault(point.unit().label(), List.of()));
      for (StoredDraws some : StoredDraws.of(pool, point.number(), run.method.name())) {
        files.add(new Chains(askings.size(), some));
      }
      askings.add(asking);
      values += (double) asking.question().size() * draws.getOrDefault(point.number(), 0L);
    }
    if (values > MOST_VALUES) {
      throw new InputException(
          "The draws would give over 2 billion numbers. Narrow the question with --point, or for"
              + " paths with --from");
    }
    if (files.isEmpty()) {
      return List.of();
    }
    TaskRunner runner = run.stored.runner(cluster);
    int tasks = (int) Math.max(runner.cores(), values / TASK_VALUES);
    TaskRunner.Shared<Points> shared = runner.share(new Points(cluster.storage(), askings));
    return runner
        .stage(files)
        .<Piece>route(tasks, (task, own) -> shared.value().pieces(task, own.next(), tasks))
        .<Asking.Part>sort(1, (task, own) -> shared.value().answers(own))
        .collect();
  }

  static List<Asking.Part> ofKeys(AskedRun run, Query query, Cluster cluster) throws IOException {
    TaskRunner runner = run.stored.runner(cluster);
    TaskRunner.Shared<Keys> shared =
        runner.share(new Keys(run.config.points().get(0), run.method, query, run.pairs()));
    return run.stored.overKeys(
        runner, run.method.name(), List.of(), key -> shared.value().answers(key));
  }
}
