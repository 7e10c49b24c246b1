package dev.edgewise.jobs.ask;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.InputException;
import dev.edgewise.assess.graph.Pair;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.predict.PredictJob;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredKeys;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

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
      RunDirectory directory,
      List<String> by,
      Experiment experiment,
      Method method,
      Query query,
      Map<List<String>, List<Pair>> pairs)
      implements Serializable {}

  @DefaultSerializer(JavaSerializer.class)
  private record Points(Storage storage, List<Asking> askings) implements Serializable {}

  private Aggregation() {}

  /** Each file of samples is a task, whose blocks then meet those of the other files. */
  static List<Asking.Part> ofPoints(AskedRun run, Query query, PredictJob runners)
      throws IOException {
    PooledRuns pool = run.pool();
    List<AskedRun.Point> points = run.points(pool, false);
    Map<List<String>, List<Pair>> pairs =
        points.stream().allMatch(point -> point.unit().trusted()) ? Map.of() : run.pairs();
    List<Asking> askings =
        points.stream()
            .map(
                point ->
                    Asking.of(
                        point.unit(), query, pairs.getOrDefault(point.unit().label(), List.of())))
            .toList();
    Map<Integer, Long> draws =
        pool.outcomes.stream()
            .filter(
                chain ->
                    chain.done() && chain.block() == 0 && chain.method().equals(run.method.name()))
            .collect(
                Collectors.groupingBy(Outcome::point, Collectors.summingLong(Outcome::samples)));
    double values =
        IntStream.range(0, points.size())
            .mapToDouble(
                n ->
                    (double) askings.get(n).question().size()
                        * draws.getOrDefault(points.get(n).number(), 0L))
            .sum();
    if (values > MOST_VALUES) {
      throw new InputException(
          "The draws would give over 2 billion numbers. Narrow the question with --point, or for"
              + " paths with --from");
    }
    List<Chains> files =
        IntStream.range(0, points.size())
            .boxed()
            .flatMap(
                n ->
                    StoredDraws.of(
                            pool,
                            points.get(n).number(),
                            run.method.name(),
                            new EdgeIndex(
                                points.get(n).data().rows(),
                                points.get(n).data().columns(),
                                points.get(n).unit().directed()))
                        .stream()
                        .map(some -> new Chains(n, some)))
            .toList();
    if (files.isEmpty()) {
      return List.of();
    }
    TaskRunner runner = runners.runner(run.directory);
    int tasks = (int) Math.max(runner.cores(), values / TASK_VALUES);
    TaskRunner.Shared<Points> shared = runner.share(new Points(run.directory.storage(), askings));
    return runner
        .stage(files)
        .<Piece>route(
            tasks,
            (task, own) -> {
              Chains chains = own.next();
              Map<Integer, List<Asking.Said>> blocks = new HashMap<>();
              chains.draws.samples(
                  shared.value().storage,
                  (chain, draw) -> {
                    task.requireWanted();
                    shared.value().askings.get(chains.unit).put(chain, draw, blocks);
                  });
              return blocks.entrySet().stream()
                  .map(
                      block ->
                          new TaskRunner.Routed<>(
                              (chains.unit + block.getKey()) % tasks,
                              new Piece(chains.unit, block.getKey(), block.getValue())))
                  .iterator();
            })
        .<Asking.Part>sort(
            1,
            (task, own) -> {
              Map<List<Integer>, List<Asking.Said>> blocks = new HashMap<>();
              own.forEachRemaining(
                  piece ->
                      blocks
                          .computeIfAbsent(
                              List.of(piece.unit, piece.block), added -> new ArrayList<>())
                          .addAll(piece.said));
              return blocks.entrySet().stream()
                  .map(
                      block ->
                          new TaskRunner.Sorted<>(
                              0,
                              String.format(Locale.ROOT, "%09d %09d", block.getKey().toArray()),
                              shared
                                  .value()
                                  .askings
                                  .get(block.getKey().get(0))
                                  .answer(block.getKey().get(1), block.getValue())))
                  .iterator();
            })
        .collect();
  }

  /** Each bucket of keys is a task. */
  static List<Asking.Part> ofKeys(AskedRun run, Query query, TaskRunner runner) throws IOException {
    TaskRunner.Shared<Keys> shared =
        runner.share(
            new Keys(
                run.directory, run.by, run.config.points().get(0), run.method, query, run.pairs()));
    return runner
        .stage(run.commits())
        .<Asking.Part>sort(
            1,
            (task, own) -> {
              Keys keys = shared.value();
              List<TaskRunner.Sorted<Asking.Part>> parts = new ArrayList<>();
              new StoredKeys(keys.directory, own.next(), keys.by, task::closeAtEnd)
                  .forEach(
                      keys.method.name(),
                      key -> true,
                      key -> {
                        task.requireWanted();
                        AskedRun.Unit unit =
                            AskedRun.Unit.of(
                                key.key(), keys.experiment, keys.method, key.data(), key.verdict());
                        if (keys.query.from() == null || unit.names().contains(keys.query.from())) {
                          Asking asking =
                              Asking.of(
                                  unit, keys.query, keys.pairs.getOrDefault(key.key(), List.of()));
                          Map<Integer, List<Asking.Said>> blocks = new HashMap<>();
                          key.chains()
                              .forEach(
                                  (chain, draws) ->
                                      draws.forEach(draw -> asking.put(chain, draw, blocks)));
                          blocks.forEach(
                              (block, said) ->
                                  parts.add(
                                      new TaskRunner.Sorted<>(
                                          0,
                                          KeyedTable.Chunk.order(key.key())
                                              + String.format(Locale.ROOT, "\0%09d", block),
                                          asking.answer(block, said))));
                        }
                      });
              return parts.iterator();
            })
        .collect();
  }
}
