package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.source.KeyRecording;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Plan;
import dev.edgewise.jobs.run.ResourceEstimate;
import dev.edgewise.model.Family;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.io.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
    name = "check",
    description =
        "Validate a config and its files, or show how a recording would be read, and forecast"
            + " tasks, time, memory and disk. Spark is not started.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CheckCommand implements Callable<Integer> {
  private static final String OF_A_MODEL =
      "model|equations|second_order|Data\\.(degrees|signals|frequencies|coupling|alpha|beta|kappa)";

  @ParentCommand private CommandContext context;

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "A YAML config or the name of one in conf/; or a recording, as for infer.")
  private List<String> files;

  @Mixin private SparkOptions spark;

  @Spec private CommandSpec command;

  @Override
  public Integer call() throws IOException {
    Cluster cluster = context.cluster(spark);
    boolean recording =
        files.size() > 1 || RecordingSurvey.holdsData(cluster.storage(), files.get(0));
    List<Config.Assignment> given = ConfigFlags.overrides(command, cluster.storage());
    Config config =
        recording
            ? SeriesDefaults.of(files, given, cluster, null, context.terminal()::stage)
            : Config.read(cluster.storage(), files.get(0), given);
    if (config.keyed() != null) {
      List<String> notes = new ArrayList<>();
      Config shown = recording ? surveyed(config, given, notes::add) : config;
      return checkKeys(config.keyed(), shown.points().get(0), cluster.storage(), notes);
    }
    Plan plan = new Plan(config, cluster.storage());
    ResourceEstimate estimate = ResourceEstimate.of(plan, cluster);
    Terminal out = context.terminal();
    config.notices().forEach(out::say);
    out.say(Readings.few(files) + (files.size() > 1 ? " are valid." : " is valid."));
    if (recording) {
      List<String> notes = new ArrayList<>();
      Experiment shown = surveyed(config, given, notes::add).points().get(0);
      Dataset data = Plan.data(shown, cluster.storage(), notes::add);
      Family family = Family.of(config.points().get(0).solver().dynamics());
      RecordingSurvey.print(data, family, notes, out);
    }
    out.field("points", estimate.points());
    out.field("chains", estimate.chains());
    out.field("tasks", estimate.tasks());
    String heap = ResourceEstimate.bytes(Math.max(estimate.heapBytes(), estimate.analysisBytes()));
    String outside = ResourceEstimate.bytes(estimate.nativeBytes());
    out.field("memory per task", heap + " of heap, and " + outside + " outside it");
    out.field("disk", ResourceEstimate.bytes(estimate.diskBytes()));
    double slowness = CoreSpeed.slowness(System::nanoTime);
    out.field("training", coreTime(slowness * estimate.trainingSeconds()));
    out.field("whole run", coreTime(slowness * estimate.wholeSeconds()));
    String obstacle = estimate.memoryObstacle(cluster);
    if (obstacle != null) {
      out.say("With these Spark settings run would refuse it. " + obstacle);
    }
    return 0;
  }

  /**
   * Unless the user has spoken of a model or of phases, nothing says that the values are any. So
   * the recording is shown as it is read without.
   */
  private Config surveyed(Config config, List<Config.Assignment> given, Consumer<String> notes) {

    if (given.stream().anyMatch(each -> each.path().matches(OF_A_MODEL))) {
      return config;
    }
    notes.accept(
        "Without --model, infer takes the values for the phases of oscillators. If they are not,"
            + " give --model auto");
    Config.Assignment linear = Config.Assignment.text("model", "linear", "check");
    return Config.forSeries(files, ListUtils.union(given, List.of(linear)), Config.SERIES_DEFAULTS);
  }

  private static String coreTime(double seconds) {
    return "about " + Terminal.duration(seconds) + " of one core";
  }

  /** Reads the whole table, but keeps only its first key. */
  private int checkKeys(
      KeyedTable table, Experiment experiment, Storage storage, List<String> notes)
      throws IOException {
    Set<List<String>> keys = new LinkedHashSet<>();
    List<KeyedTable.Chunk> first = new ArrayList<>();
    for (KeyedTable.Piece piece : table.pieces(storage)) {
      List<Closeable> open = new ArrayList<>();
      try {
        for (var chunks = table.chunks(storage, piece, open::add); chunks.hasNext(); ) {
          KeyedTable.Chunk chunk = chunks.next();
          keys.add(chunk.key());
          if (chunk.key().equals(keys.iterator().next())) {
            first.add(chunk);
          }
        }
      } finally {
        open.forEach(IOUtils::closeQuietly);
      }
    }
    if (first.isEmpty()) {
      throw new InputException(Readings.few(files) + ": the table has a header but no rows");
    }
    Dataset data =
        new KeyRecording(table, first)
            .load(experiment.data(), new InputFiles(storage, null), notes::add);
    Terminal out = context.terminal();
    out.say(
        "%s: %s keys. Only the first was checked, %s:"
            .formatted(Readings.few(files), keys.size(), String.join(", ", first.get(0).key())));
    RecordingSurvey.print(data, Family.of(experiment.solver().dynamics()), notes, out);
    return 0;
  }
}
