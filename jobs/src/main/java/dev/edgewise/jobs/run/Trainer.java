package dev.edgewise.jobs.run;

import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.Commit;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredRun;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** Runs the chains that a stored run lacks. */
final class Trainer {
  private Trainer() {}

  static List<PlannedChain> missing(Plan plan, StoredRun stored) {
    Map<ChainKey, Integer> blocks = new HashMap<>();
    stored.outcomes().forEach(outcome -> blocks.put(outcome.key(), outcome.blocks()));
    // An earlier release ran whole chains that are now cut into blocks.
    return plan.units().stream()
        .filter(unit -> !blocks.containsKey(unit.key()))
        .filter(unit -> blocks.getOrDefault(unit.key().wholeChain(), 0) != 1)
        .toList();
  }

  /**
   * One stage for the whole sweep, and a second for chains that start from the first's results. A
   * large network's survey comes before them.
   */
  static StoredRun train(
      Plan plan, StoredRun before, Cluster cluster, TaskRunner runner, Progress progress)
      throws IOException {
    List<PlannedChain> missing = missing(plan, before);
    if (missing.isEmpty()) {
      progress.stage("All chains are stored already");
      return before;
    }
    RunDirectory directory = before.directory();
    Map<String, String> inputs = Plan.stage(plan.files(), directory);
    TaskRunner.Shared<ChainTask.Shared> shared =
        runner.share(new ChainTask.Shared(directory, before.manifest().id(), inputs));
    List<SurveyTask> surveys = SurveyTask.missing(missing, shared.value());
    double surveying = surveys.stream().mapToDouble(SurveyTask::seconds).sum();
    double all = chains(plan.units());
    TrainingProgress meter =
        new TrainingProgress(
            progress, all - chains(missing), Math.round(all), seconds(missing) + surveying);
    if (!surveys.isEmpty()) {
      TaskRunner.WatchedWork<SurveyTask> work =
          (task, survey, report) -> {
            survey.run(shared.value());
            report.accept(new double[] {0, survey.seconds(), 0, 0});
          };
      meter.stage(runner, surveys, work, 0, surveying);
    }
    StoredRun stored = before;
    for (boolean warm : List.of(false, true)) {
      List<PlannedChain> wave =
          missing.stream().filter(unit -> (unit.startsFrom() != null) == warm).toList();
      if (!wave.isEmpty()) {
        int slots = Math.max(1, runner.cores() / cluster.whole("spark.task.cpus", 1));
        boolean share = cluster.local() && cluster.setting("spark.task.cpus", "").isEmpty();
        TaskRunner.WatchedWork<ChainTask> work =
            (task, chains, report) -> chains.run(task, shared.value(), report);
        meter.stage(runner, tasks(wave, stored, slots, share), work, chains(wave), seconds(wave));
        stored = StoredRun.read(directory, before.manifest()).swept();
      }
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
    for (Commit commit : stored.commits()) {
      Path file = stored.directory().part(RunDirectory.SAMPLES, commit.name());
      commit.outcomes().stream().filter(Outcome::done).forEach(done -> files.put(done.key(), file));
    }
    List<List<PlannedChain>> groups = TaskPacking.tasks(units, slots);
    List<ChainTask> tasks = new ArrayList<>();
    for (List<PlannedChain> group : groups) {
      Stream<Path> starts =
          group.stream().flatMap(unit -> Stream.ofNullable(files.get(ChainTask.startKey(unit))));
      tasks.add(
          new ChainTask(group, starts.distinct().toList(), share ? slots / groups.size() : 1));
    }
    return tasks;
  }

  private static double chains(List<PlannedChain> units) {
    return units.stream().mapToDouble(unit -> 1.0 / unit.blocks()).sum();
  }

  private static double seconds(List<PlannedChain> units) {
    return units.stream().mapToDouble(TaskPacking::seconds).sum();
  }
}
