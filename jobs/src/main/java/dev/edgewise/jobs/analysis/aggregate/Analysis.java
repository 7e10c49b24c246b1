package dev.edgewise.jobs.analysis.aggregate;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.jobs.tasks.TaskRunner.Stage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The stages of an analysis. Samples are read twice: once cut into blocks of edges, and once
 * reduced to node statistics. The two meet the surrogates in a last stage, by point.
 */
public final class Analysis {

  private Analysis() {}

  public static Results run(TaskRunner runner, PooledRuns pool, RunDirectory out)
      throws IOException {
    long started = System.nanoTime();
    AnalysisPlan plan = AnalysisPlan.of(pool, out, runner.cores());
    List<PointStage.Analysed> analysed =
        plan.groups().isEmpty() ? List.of() : aggregate(runner, pool.splits, plan);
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
                        pool.config.parameters(scored.point()),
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
            replicates(pool.config, results),
            scores.stream().flatMap(scored -> Stream.ofNullable(scored.detail())).toList(),
            failures,
            warnings,
            (System.nanoTime() - started) / 1e9,
            null);
    SummaryTables.write(out, pool, whole);
    return whole;
  }

  private static List<PointStage.Analysed> aggregate(
      TaskRunner runner, List<PooledRuns.Split> files, AnalysisPlan plan) {
    TaskRunner.Shared<AnalysisPlan> shared = runner.share(plan);
    Stage<PooledRuns.Split> splits = runner.stage(files);
    Stage<EdgeStage.Summaries> summaries =
        splits
            .<EdgeStage.Piece>route(
                plan.edgeTasks(),
                (task, own) ->
                    new SampleScan<>(task, shared.value(), own.next(), EdgeStage::scatter))
            .route(
                plan.pointTasks(),
                (task, own) -> EdgeStage.reduce(shared.value(), task.number(), own));
    Stage<ProfileStage.Profiles> profiles =
        splits.route(
            plan.pointTasks(),
            (task, own) ->
                new SampleScan<>(
                    task,
                    shared.value(),
                    own.next(),
                    group ->
                        ProfileStage.scatter(shared.value().point(group.point()).task(), group)));
    return profiles
        .join(
            profiles,
            (task, first, second) ->
                ProfileStage.reduce(shared.value(), task.number(), first, second))
        .join(
            summaries.join(
                SurrogateStage.of(runner, shared),
                (task, edges, surrogates) ->
                    List.of(new PointStage.Gathered(edges, surrogates)).iterator()),
            (task, bands, gathered) ->
                PointStage.reduce(shared.value(), task.number(), bands, gathered.next()))
        .collect();
  }

  static Results.Result result(
      Assessment.Scored scored, Map<String, JsonNode> parameters, List<Outcome> chains) {
    Map<Metric, Double> metrics = new TreeMap<>(scored.metrics());
    metrics.put(
        Metric.TRAIN_SECONDS,
        chains.stream().mapToDouble(outcome -> outcome.seconds() - outcome.storeSeconds()).sum());
    metrics.put(Metric.STORE_SECONDS, chains.stream().mapToDouble(Outcome::storeSeconds).sum());
    List<Outcome> whole = chains.stream().filter(outcome -> outcome.block() == 0).toList();
    return new Results.Result(
        scored.point(),
        scored.method(),
        parameters,
        whole.stream().map(Outcome::engine).distinct().sorted().collect(Collectors.joining(",")),
        whole.size(),
        whole.stream().mapToLong(Outcome::steps).max().orElse(0),
        whole.stream().mapToLong(Outcome::samples).sum(),
        metrics,
        scored.judgement(),
        scored.predictor(),
        scored.directed(),
        scored.weighting());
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
  private static List<Results.Replicates> replicates(Config config, List<Results.Result> results) {
    if (config.points().size() == 1 || results.isEmpty()) {
      return List.of();
    }
    Set<String> seeds =
        config.axes().stream()
            .filter(Config.Axis::replicates)
            .map(Config.Axis::path)
            .collect(Collectors.toSet());
    Map<List<Object>, Results.Replicates> groups = new LinkedHashMap<>();
    for (Results.Result result : results) {
      Map<String, JsonNode> setting = new LinkedHashMap<>(result.parameters());
      setting.keySet().removeAll(seeds);
      Results.Replicates group =
          groups.computeIfAbsent(
              List.of(setting, result.method()),
              key ->
                  new Results.Replicates(
                      result.point(), result.method(), setting, new TreeMap<>()));
      result
          .metrics()
          .forEach(
              (metric, value) -> group.metrics().merge(metric, Moments.of(value), Moments::merge));
    }
    return List.copyOf(groups.values());
  }
}
