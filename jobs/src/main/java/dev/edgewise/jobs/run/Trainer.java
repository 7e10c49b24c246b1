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
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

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
        .filter(unit -> !have.contains(unit.key()) && !whole.contains(unit.key().firstBlock()))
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
    TaskRunner.Shared<ChainTask.Shared> shared =
        runner.share(
            new ChainTask.Shared(
                directory,
                before.manifest().id(),
                Plan.stage(plan.files(), new Path(directory.work(), "inputs"))));
    List<SurveyTask> surveys = SurveyTask.missing(missing, shared.value());
    double surveying = surveys.stream().mapToDouble(SurveyTask::seconds).sum();
    TrainingProgress meter =
        new TrainingProgress(
            progress,
            chains(plan.units()) - chains(missing),
            Math.round(chains(plan.units())),
            seconds(missing) + surveying);
    if (!surveys.isEmpty()) {
      meter.stage(
          runner,
          surveys,
          (task, survey, report) -> {
            survey.run(shared.value());
            report.accept(new double[] {0, survey.seconds(), 0, 0});
          },
          0,
          surveying);
    }
    StoredRun stored = before;
    for (boolean warm : List.of(false, true)) {
      List<PlannedChain> wave =
          missing.stream().filter(unit -> (unit.startsFrom() != null) == warm).toList();
      if (!wave.isEmpty()) {
        int slots = Math.max(1, runner.cores() / cluster.whole("spark.task.cpus", 1));
        boolean share = cluster.local() && cluster.setting("spark.task.cpus", "").isEmpty();
        List<ChainTask> tasks = tasks(wave, stored, slots, share);
        meter.stage(
            runner,
            tasks,
            (task, chains, report) -> chains.run(task, shared.value(), report),
            chains(wave),
            seconds(wave));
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
