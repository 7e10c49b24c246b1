package dev.edgewise.jobs.analysis.aggregate;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.Groups;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.NodeBands;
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
import java.util.TreeMap;
import java.util.function.Function;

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
        plan.groups().isEmpty() ? List.of() : aggregate(runner, pool.splits, runner.share(plan));
    List<Results.Result> results = joined(analysed, PointStage.Analysed::results);
    List<Outcome> failures = pool.outcomes.stream().filter(outcome -> !outcome.done()).toList();
    List<String> warnings = new ArrayList<>(pool.warnings);
    List<RunWarning> ofPoints = failures(failures);
    ofPoints.addAll(joined(analysed, PointStage.Analysed::warnings));
    warnings.addAll(RunWarning.merged(ofPoints, pool.config.points().size() > 1));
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
            pool.config,
            results,
            replicates(pool.config, results),
            joined(analysed, PointStage.Analysed::details),
            joined(analysed, PointStage.Analysed::constants),
            failures,
            warnings,
            (System.nanoTime() - started) / 1e9,
            null);
    SummaryTables.write(out, pool, whole);
    return whole;
  }

  private static <T> List<T> joined(
      List<PointStage.Analysed> points, Function<PointStage.Analysed, List<T>> part) {
    return points.stream().map(part).flatMap(List::stream).toList();
  }

  private static List<PointStage.Analysed> aggregate(
      TaskRunner runner, List<PooledRuns.Split> files, TaskRunner.Shared<AnalysisPlan> shared) {
    int pointTasks = shared.value().pointTasks();
    SampleScan.Start<EdgeStage.Piece> edges = (plan, group) -> EdgeStage.scatter(group);
    SampleScan.Start<ProfileStage.Profiles> nodes =
        (plan, group) -> ProfileStage.scatter(plan.task(group), group);
    Stage<PooledRuns.Split> splits = runner.stage(files);
    Stage<EdgeStage.Summaries> summaries =
        splits
            .route(shared.value().edgeTasks(), SampleScan.of(shared, edges))
            .route(pointTasks, (task, own) -> EdgeStage.reduce(shared.value(), task.number(), own));
    Stage<ProfileStage.Profiles> profiles = splits.route(pointTasks, SampleScan.of(shared, nodes));
    Stage<NodeBands> bands =
        profiles.join(
            profiles,
            (task, first, second) ->
                ProfileStage.reduce(shared.value(), task.number(), first, second));
    Stage<PointStage> gathered =
        summaries.join(
            SurrogateStage.of(runner, shared),
            (task, own, surrogates) ->
                List.of(new PointStage(shared.value(), own, surrogates)).iterator());
    return bands
        .join(gathered, (task, own, stage) -> stage.next().run(task.number(), own))
        .collect();
  }

  private static List<RunWarning> failures(List<Outcome> failures) {
    List<RunWarning> warnings = new ArrayList<>();
    for (List<Outcome> same :
        Groups.of(failures, one -> List.of(one.point(), one.method(), one.status())).values()) {
      Outcome first = same.get(0);
      boolean diverged = first.status().equals(Outcome.DIVERGED);
      String kind = diverged ? Outcome.DIVERGED : first.message().replaceAll("\\d+", "");
      String others = same.size() == 1 ? "" : " and " + (same.size() - 1) + " more";
      String why = first.message() + (diverged ? ". Try a lower NeuralNet.learning_rate" : "");
      String message =
          "chain %s%s %s and did not enter the posterior: %s"
              .formatted(first.chain(), others, diverged ? "diverged" : "failed", why);
      warnings.add(new RunWarning(first.point(), first.method(), kind, message));
    }
    return warnings;
  }

  /** Means and deviations over the seeds of a sweep. */
  private static List<Results.Replicates> replicates(Config config, List<Results.Result> results) {
    if (config.points().size() == 1 || results.isEmpty()) {
      return List.of();
    }
    Map<List<Object>, Results.Replicates> groups = new LinkedHashMap<>();
    for (Results.Result result : results) {
      Map<String, JsonNode> setting = new LinkedHashMap<>(config.parameters(result.point()));
      config.axes().stream()
          .filter(Config.Axis::replicates)
          .forEach(seed -> setting.remove(seed.path()));
      Results.Replicates empty =
          new Results.Replicates(result.point(), result.method(), setting, new TreeMap<>());
      Map<Metric, Moments> sums =
          groups.computeIfAbsent(List.of(setting, result.method()), key -> empty).metrics();
      result
          .metrics()
          .forEach((metric, value) -> sums.merge(metric, Moments.of(value), Moments::merge));
    }
    return List.copyOf(groups.values());
  }
}
