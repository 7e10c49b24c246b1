package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import dev.edgewise.jobs.analysis.aggregate.Analysis;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.config.Setting;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.report.Report;
import dev.edgewise.jobs.report.Summary;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.RunLock;
import dev.edgewise.jobs.store.StoredRun;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.numerics.torch.Torch;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A whole run, or the analysis of stored ones. The command line and MLlib both come through here.
 */
public record Job(
    Cluster cluster, Progress progress, boolean overwrite, Consumer<RunDirectory> onAdmitted) {

  /** Trains what is missing, analyses and reports. Everything is checked before Spark starts. */
  public Results run(Config given, String out) throws IOException {
    Storage storage = cluster.storage();
    RunDirectory directory = RunDirectory.at(storage, out);
    Manifest earlier = overwrite || given.points().size() == 1 ? null : directory.manifest();
    Config config =
        earlier == null
            ? given
            : given.grownFrom(Config.stored(earlier.given(), "run.json", List.of()));
    Plan plan = new Plan(config, storage);
    Manifest wanted = Manifest.of(config, Plan.checksums(plan.files()), List.of());
    requireOutside(plan.files().used(), directory);
    StoredRun kept = StoredRun.read(directory, directory.admit(wanted, overwrite));
    ResourceEstimate.of(plan.points(), Trainer.missing(plan, kept), cluster)
        .require(cluster, directory.root());
    if (cluster.local()) {
      config.points().stream()
          .map(Experiment::device)
          .distinct()
          .filter(device -> device.startsWith("cuda"))
          .forEach(device -> Devices.choose(device, List.of(), Torch::gpuCount));
    }
    try (RunLock lock = new RunLock(directory)) {
      Manifest manifest = begin(directory, wanted);
      StoredRun before = StoredRun.read(directory, manifest).withoutFailures().swept();
      directory.clearAnalysis();
      TaskRunner runner = cluster.runner(plan.small());
      StoredRun stored = Trainer.train(plan, before, cluster, runner, progress);
      directory.write(manifest.ran(stored.outcomes()));
      Results results =
          report(List.of(new PooledRuns.Member(stored, config)), config, directory, runner);
      // An attempt that lost a race may have been writing until now.
      StoredRun.read(directory, manifest).swept();
      storage.delete(directory.work());
      return results;
    }
  }

  /** A run replaces its own results, so none of them can be its input. */
  static void requireOutside(Map<String, Path> inputs, RunDirectory directory) throws IOException {
    for (Map.Entry<String, Path> input : inputs.entrySet()) {
      if (directory.owns(input.getValue()) && directory.manifest() != null) {
        throw new InputException(
            "%s is a result of the run in %s, and would be replaced. Choose another --out"
                .formatted(input.getKey(), directory));
      }
    }
  }

  Manifest begin(RunDirectory directory, Manifest wanted) throws IOException {
    Manifest manifest = directory.admit(wanted, overwrite);
    if (overwrite) {
      directory.clearRun();
    }
    directory.write(manifest);
    onAdmitted.accept(directory);
    return manifest;
  }

  /**
   * Analyses stored runs again, pooled if there are several.
   *
   * @param out null to replace the analysis of a single run
   */
  public Results analyse(
      List<String> names, @Nullable String out, List<Config.Assignment> overrides)
      throws IOException {
    Storage storage = cluster.storage();
    if (out == null && names.size() > 1) {
      throw new InputException("Pooling several runs needs --out");
    }
    for (Config.Assignment override : overrides) {
      if (!override.path().matches("Posterior\\.\\w+|calculate_data_rank")
          || override.value() instanceof Setting.Sweep) {
        throw override
            .value()
            .fault(
                "analyse can change only the keys of Posterior, and calculate_data_rank, each to"
                    + " one value");
      }
    }
    RunDirectory firstRun = RunDirectory.at(storage, names.get(0));
    RunDirectory directory = out == null ? firstRun : RunDirectory.at(storage, out);
    Map<Path, PooledRuns.Member> members = new LinkedHashMap<>();
    for (String name : names) {
      open(RunDirectory.at(storage, name), members, 0);
    }
    boolean inPlace = names.size() == 1 && directory.root().equals(firstRun.root());
    if (!inPlace && members.containsKey(directory.root())) {
      throw new InputException(directory + " is one of the runs to pool. Choose another --out");
    }
    Manifest source = Objects.requireNonNull(firstRun.manifest());
    List<PooledRuns.Member> pooled = List.copyOf(members.values());
    Config first = Config.stored(source.given(), "run.json", List.of());
    Config common = names.size() == 1 ? first : PooledRuns.common(pooled, first);
    Config config = Config.stored(common.given(), "run.json", overrides);
    if (config.points().size() != common.points().size()) {
      throw new InputException("--set: a key that the run swept cannot be changed");
    }
    String obstacle = PooledRuns.obstacle(pooled, config);
    if (obstacle != null) {
      throw new InputException(obstacle);
    }
    Manifest wanted =
        Manifest.of(config, source.inputs(), members.keySet().stream().map(Path::toString).toList())
            .ran(pooled.stream().flatMap(member -> member.run().outcomes().stream()).toList());
    if (!inPlace) {
      directory.admit(wanted, overwrite);
    }
    try (RunLock lock = new RunLock(directory)) {
      if (inPlace) {
        directory.write(source.analysedWith(config));
        onAdmitted.accept(directory);
      } else {
        begin(directory, wanted);
      }
      directory.clearAnalysis();
      return report(pooled, config, directory, cluster.runner(false));
    }
  }

  /** A run, or the runs that a pooled directory stands for. */
  public static List<PooledRuns.Member> members(RunDirectory directory) throws IOException {
    Map<Path, PooledRuns.Member> members = new LinkedHashMap<>();
    open(directory, members, 0);
    return List.copyOf(members.values());
  }

  private static void open(RunDirectory directory, Map<Path, PooledRuns.Member> members, int depth)
      throws IOException {
    Manifest manifest = directory.manifest();
    if (manifest == null || depth > 8) {
      throw new InputException(directory + ": there is no Edgewise run here (no run.json)");
    }
    if (manifest.keyed()) {
      throw new InputException(
          directory
              + ": a run with --by is analysed as it is fitted, and cannot be pooled. For other"
              + " settings, give its command with another --out");
    }
    for (String source : manifest.pooled()) {
      Path root =
          source.equals(RunDirectory.PARENT) ? directory.root().getParent() : new Path(source);
      open(new RunDirectory(directory.storage(), root), members, depth + 1);
    }
    if (manifest.pooled().isEmpty()) {
      StoredRun run = StoredRun.read(directory, manifest);
      if (run.commits().isEmpty()) {
        throw new InputException(
            directory + ": the run has no finished chain. Give its command again");
      }
      Config config = Config.stored(manifest.given(), directory + "/run.json", List.of());
      members.put(directory.root(), new PooledRuns.Member(run, config));
    }
  }

  private Results report(
      List<PooledRuns.Member> members, Config config, RunDirectory directory, TaskRunner runner)
      throws IOException {
    progress.stage("Analysing");
    Results results = Analysis.run(runner, new PooledRuns(members, config), directory);
    Config seedless = config.withoutSeeds();
    if (seedless != null
        && !results.results().isEmpty()
        && directory.pooled().manifest() == null
        && PooledRuns.obstacle(members, seedless) == null) {
      results = results.with(poolSeeds(members, seedless, directory, runner));
    }
    Report.write(results, directory);
    Summary.write(results, directory);
    return results;
  }

  /** If the sweep is over seeds alone, the pool's edges are the run's. */
  private Results poolSeeds(
      List<PooledRuns.Member> members, Config seedless, RunDirectory sweep, TaskRunner runner)
      throws IOException {
    RunDirectory pool = sweep.pooled();
    pool.write(
        Manifest.of(
            seedless, members.get(0).run().manifest().inputs(), List.of(RunDirectory.PARENT)));
    Results results = report(members, seedless, pool, runner);
    if (pool.storage().exists(pool.path(ResultFile.EDGES))) {
      Folders.copy(pool.storage(), pool.path(ResultFile.EDGES), sweep.path(ResultFile.EDGES));
    }
    return results;
  }
}
