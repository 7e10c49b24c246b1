package dev.edgewise.jobs.analysis;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.result.Assessment;
import dev.edgewise.jobs.result.Metric;
import dev.edgewise.jobs.result.Results;
import dev.edgewise.jobs.result.RunWarning;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.posterior.Moments;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * The Spark job of an analysis. Samples are read twice: once cut into blocks of edges, and once
 * reduced to node statistics. The two meet the surrogates in a last stage, by point.
 *
 * <p>Both scans stay on RDDs. As Dataset aggregators over the samples table they were more than 1.2
 * times slower ({@code AggregatorBenchmark}; the figures are in docs/performance.md): Spark SQL
 * copies every weight through its own row format, and must shuffle a sample's rows to bring them
 * together, though they already lie side by side in one file.
 *
 * <p>Kryo cannot write records, so those that travel ask it for Java serialisation.
 */
public final class Analysis {
  /** An enum's hash differs from one JVM to the next, so shuffle keys use places in this list. */
  private static final List<Metric> METRICS = List.of(Metric.values());

  @DefaultSerializer(JavaSerializer.class)
  private record Spread(Moments moments) implements Serializable {}

  private Analysis() {}

  public static Results run(JavaSparkContext context, PooledRuns pool, RunDirectory out)
      throws IOException {
    long started = System.nanoTime();
    AnalysisPlan plan = AnalysisPlan.of(pool, out, context.defaultParallelism());
    List<PointStage.Analysed> analysed =
        plan.groups().isEmpty() ? List.of() : aggregate(context, pool.splits, plan);
    Map<List<Object>, List<Outcome>> chains =
        pool.outcomes.stream()
            .filter(Outcome::done)
            .collect(Collectors.groupingBy(outcome -> List.of(outcome.point(), outcome.method())));
    List<Assessment.Scored> scores =
        analysed.stream().flatMap(point -> point.scores().stream()).toList();
    List<Results.Result> results =
        scores.stream()
            .map(
                scored ->
                    result(
                        scored,
                        pool.config,
                        chains.getOrDefault(List.of(scored.point(), scored.method()), List.of())))
            .toList();
    List<Outcome> failures = pool.outcomes.stream().filter(outcome -> !outcome.done()).toList();
    List<String> warnings = new ArrayList<>(pool.warnings);
    warnings.addAll(
        RunWarning.merged(
            Stream.concat(
                    failures(failures),
                    analysed.stream().flatMap(point -> point.warnings().stream()))
                .toList(),
            pool.config.points().size() > 1));
    pool.outcomes.stream()
        .filter(outcome -> outcome.done() && !outcome.message().isEmpty())
        .map(Outcome::message)
        .distinct()
        .forEach(warnings::add);
    if (pool.outcomes.stream().anyMatch(outcome -> !outcome.vectorised())) {
      warnings.add(
          "Some chains ran without the JDK's Vector module, which is several times slower. Add"
              + " --add-modules=jdk.incubator.vector to the JVM's options");
    }
    Results whole =
        new Results(
            pool.config.axes(),
            pool.config.points().size(),
            results,
            replicates(context, pool.config, results),
            scores.stream().flatMap(scored -> Stream.ofNullable(scored.detail())).toList(),
            failures,
            warnings,
            (System.nanoTime() - started) / 1e9);
    SummaryTables.write(out, pool, whole);
    return whole;
  }

  private static List<PointStage.Analysed> aggregate(
      JavaSparkContext context, List<PooledRuns.Split> files, AnalysisPlan plan) {
    Broadcast<AnalysisPlan> shared = context.broadcast(plan);
    JavaRDD<PooledRuns.Split> splits = context.parallelize(files, files.size());
    JavaPairRDD<Integer, EdgeStage.Piece> pieces =
        Shuffle.toTasks(
            splits.flatMapToPair(
                split -> new SampleScan<>(shared.value(), split, EdgeStage::scatter)),
            plan.edgeTasks());
    JavaRDD<EdgeStage.Summaries> summaries =
        Shuffle.toTasks(
                pieces.mapPartitionsToPair(own -> EdgeStage.reduce(shared.value(), own)),
                plan.pointTasks())
            .values();
    JavaRDD<ProfileStage.Profiles> profiles =
        Shuffle.toTasks(
                splits.flatMapToPair(
                    split ->
                        new SampleScan<>(
                            shared.value(),
                            split,
                            group -> ProfileStage.scatter(shared.value(), group))),
                plan.pointTasks())
            .values();
    return profiles
        .zipPartitions(
            profiles, (first, second) -> ProfileStage.reduce(shared.value(), first, second))
        .zipPartitions(
            summaries.zipPartitions(SurrogateStage.of(context, shared), PointStage::gather),
            (bands, gathered) -> PointStage.reduce(shared.value(), bands, gathered.next()))
        .collect();
  }

  private static Results.Result result(
      Assessment.Scored scored, Config config, List<Outcome> chains) {
    Map<Metric, Double> metrics = new TreeMap<>(scored.metrics());
    metrics.put(
        Metric.TRAIN_SECONDS,
        chains.stream().mapToDouble(outcome -> outcome.seconds() - outcome.storeSeconds()).sum());
    metrics.put(Metric.STORE_SECONDS, chains.stream().mapToDouble(Outcome::storeSeconds).sum());
    List<Outcome> whole = chains.stream().filter(outcome -> outcome.block() == 0).toList();
    return new Results.Result(
        scored.point(),
        scored.method(),
        config.parameters(scored.point()),
        whole.stream().map(Outcome::engine).distinct().sorted().collect(Collectors.joining(",")),
        whole.size(),
        whole.stream().mapToLong(Outcome::steps).max().orElse(0),
        whole.stream().mapToLong(Outcome::samples).sum(),
        metrics,
        scored.judgement(),
        scored.predictor());
  }

  private static Stream<RunWarning> failures(List<Outcome> failures) {
    return failures.stream()
        .collect(
            Collectors.groupingBy(
                outcome -> List.of(outcome.point(), outcome.method(), outcome.status()),
                LinkedHashMap::new,
                Collectors.toList()))
        .values()
        .stream()
        .map(
            same -> {
              Outcome first = same.get(0);
              boolean diverged = first.status().equals(Outcome.DIVERGED);
              String chains =
                  same.size() == 1
                      ? "chain " + first.chain()
                      : "chain " + first.chain() + " and " + (same.size() - 1) + " more";
              return new RunWarning(
                  first.point(),
                  first.method(),
                  diverged ? Outcome.DIVERGED : first.message().replaceAll("\\d+", ""),
                  chains
                      + (diverged ? " diverged" : " failed")
                      + " and did not enter the posterior: "
                      + first.message()
                      + (diverged ? ". Try a lower NeuralNet.learning_rate" : ""));
            });
  }

  /** Means and deviations over the seeds of a sweep. */
  private static List<Results.Replicates> replicates(
      JavaSparkContext context, Config config, List<Results.Result> results) {
    if (config.points().size() == 1 || results.isEmpty()) {
      return List.of();
    }
    Set<String> seeds =
        config.axes().stream()
            .filter(Config.Axis::replicates)
            .map(Config.Axis::path)
            .collect(Collectors.toSet());
    Map<List<Object>, Results.Replicates> groups = new LinkedHashMap<>();
    List<Tuple2<Tuple2<Integer, Integer>, Spread>> values = new ArrayList<>();
    Map<List<Object>, Integer> numbers = new HashMap<>();
    for (Results.Result result : results) {
      Map<String, JsonNode> setting = new LinkedHashMap<>(result.parameters());
      setting.keySet().removeAll(seeds);
      List<Object> same = List.of(setting, result.method());
      groups.computeIfAbsent(
          same,
          key -> new Results.Replicates(result.point(), result.method(), setting, new TreeMap<>()));
      int number = numbers.computeIfAbsent(same, added -> numbers.size());
      result
          .metrics()
          .forEach(
              (metric, value) ->
                  values.add(
                      new Tuple2<>(
                          new Tuple2<>(number, METRICS.indexOf(metric)),
                          new Spread(Moments.of(value)))));
    }
    List<Results.Replicates> all = List.copyOf(groups.values());
    context
        .parallelizePairs(values, 1 + values.size() / 20_000)
        .reduceByKey((one, other) -> new Spread(one.moments.merge(other.moments)))
        .collect()
        .forEach(
            cell ->
                all.get(cell._1()._1())
                    .metrics()
                    .put(METRICS.get(cell._1()._2()), cell._2().moments));
    return all;
  }
}
