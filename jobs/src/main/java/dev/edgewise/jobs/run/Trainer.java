package dev.edgewise.jobs.run;

import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredRun;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/** Runs the chains that a stored run lacks. */
final class Trainer {
  private Trainer() {}

  static List<PlannedChain> missing(Plan plan, StoredRun stored) {
    Set<ChainKey> have = stored.outcomes().stream().map(Outcome::key).collect(Collectors.toSet());
    // An earlier release ran whole chains that are now cut into blocks.
    Set<ChainKey> whole =
        stored.outcomes().stream()
            .filter(outcome -> outcome.blocks() == 1)
            .map(Outcome::key)
            .collect(Collectors.toSet());
    return plan.units().stream()
        .filter(
            unit ->
                !have.contains(unit.key())
                    && !whole.contains(
                        new ChainKey(
                            unit.key().point(), unit.key().method(), unit.key().chain(), 0)))
        .toList();
  }

  /**
   * One Spark job for the whole sweep, and a second for chains that start from the first's results.
   * A large network's survey comes before them.
   */
  static StoredRun train(Plan plan, StoredRun before, Cluster cluster, Progress progress)
      throws IOException {
    List<PlannedChain> missing = missing(plan, before);
    if (missing.isEmpty()) {
      progress.stage("All chains are stored already");
      return before;
    }
    RunDirectory directory = before.directory();
    JavaSparkContext context = cluster.context();
    Broadcast<ChainTask.Shared> shared =
        context.broadcast(
            new ChainTask.Shared(
                directory,
                before.manifest().id(),
                plan.stage(new Path(directory.work(), "inputs"))));
    List<SurveyTask> surveys = SurveyTask.missing(missing, shared.value());
    ProgressCounters meters = ProgressCounters.on(context);
    Function<List<PlannedChain>, Long> chains =
        units ->
            units.stream()
                .map(unit -> List.of(unit.key().point(), unit.key().method(), unit.key().chain()))
                .distinct()
                .count();
    ProgressListener listener =
        new ProgressListener(
            meters,
            progress,
            chains.apply(plan.units()) - chains.apply(missing),
            chains.apply(plan.units()),
            missing.stream().mapToDouble(TaskPacking::seconds).sum()
                + surveys.stream().mapToDouble(SurveyTask::seconds).sum());
    context.sc().addSparkListener(listener);
    StoredRun stored = before;
    try {
      listener.report();
      if (!surveys.isEmpty()) {
        context
            .parallelize(surveys, surveys.size())
            .foreach(task -> task.run(shared.value(), meters));
      }
      for (boolean warm : List.of(false, true)) {
        List<PlannedChain> wave =
            missing.stream().filter(unit -> (unit.startsFrom() != null) == warm).toList();
        if (!wave.isEmpty()) {
          List<ChainTask> tasks =
              tasks(
                  wave,
                  stored,
                  Math.max(1, context.defaultParallelism() / cluster.whole("spark.task.cpus", 1)),
                  cluster.local() && cluster.setting("spark.task.cpus", "").isEmpty());
          context
              .parallelize(tasks, tasks.size())
              .foreach(task -> task.run(shared.value(), meters));
          stored = StoredRun.read(directory, before.manifest()).swept();
        }
      }
      listener.report();
    } finally {
      context.sc().removeSparkListener(listener);
    }
    if (!missing(plan, stored).isEmpty()) {
      throw new IOException(
          "Some chains finished but are not in " + directory + ". Give the same command again");
    }
    return stored;
  }

  /** With {@code share}, slots that no task would fill go to the tasks that there are. */
  private static List<ChainTask> tasks(
      List<PlannedChain> units, StoredRun stored, int slots, boolean share) {
    Map<ChainKey, Path> files = new HashMap<>();
    stored
        .commits()
        .forEach(
            commit ->
                commit.outcomes().stream()
                    .filter(Outcome::done)
                    .forEach(
                        outcome ->
                            files.put(
                                outcome.key(),
                                stored.directory().part(RunDirectory.SAMPLES, commit.name()))));
    List<List<PlannedChain>> groups = TaskPacking.tasks(units, slots);
    return groups.stream()
        .map(
            task ->
                new ChainTask(
                    task,
                    task.stream()
                        .flatMap(unit -> Stream.ofNullable(files.get(ChainTask.startKey(unit))))
                        .distinct()
                        .toList(),
                    share ? slots / groups.size() : 1))
        .toList();
  }
}
