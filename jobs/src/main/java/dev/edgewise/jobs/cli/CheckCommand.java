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
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "check",
    description =
        "Validate a config and its files, or show how a recording would be read, and forecast"
            + " tasks, time, memory and disk. Spark is not started.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class CheckCommand implements Callable<Integer> {
  private final CommandContext context;

  @Parameters(
      paramLabel = "FILE",
      arity = "1..*",
      description = "A YAML config or the name of one in conf/; or a recording, as for infer.")
  private List<String> files;

  @Mixin private SparkOptions spark;

  @Spec private CommandSpec command;

  CheckCommand(CommandContext context) {
    this.context = context;
  }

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
      return checkKeys(
          config.keyed(),
          (recording ? surveyed(config, given, notes::add) : config).points().get(0),
          cluster.storage(),
          notes);
    }
    Plan plan = new Plan(config, cluster.storage());
    ResourceEstimate estimate = ResourceEstimate.of(plan, cluster);
    PrintWriter out = context.terminal().out();
    config.notices().forEach(out::println);
    out.println(
        Terminal.plain(Readings.few(files)) + (files.size() > 1 ? " are valid." : " is valid."));
    if (recording) {
      List<String> notes = new ArrayList<>();
      RecordingSurvey.print(
          Plan.data(
              surveyed(config, given, notes::add).points().get(0), cluster.storage(), notes::add),
          Family.of(config.points().get(0).solver().dynamics()),
          notes,
          out);
    }
    out.println("  points           " + estimate.points());
    out.println("  chains           " + estimate.chains());
    out.println("  tasks            " + estimate.tasks());
    out.println(
        "  memory per task  "
            + ResourceEstimate.bytes(Math.max(estimate.heapBytes(), estimate.analysisBytes()))
            + " of heap, and "
            + ResourceEstimate.bytes(estimate.nativeBytes())
            + " outside it");
    out.println("  disk             " + ResourceEstimate.bytes(estimate.diskBytes()));
    double slowness = CoreSpeed.slowness(System::nanoTime);
    out.println("  training         " + coreTime(slowness * estimate.trainingSeconds()));
    out.println("  whole run        " + coreTime(slowness * estimate.wholeSeconds()));
    String obstacle = estimate.memoryObstacle(cluster);
    if (obstacle != null) {
      out.println("With these Spark settings run would refuse it. " + obstacle);
    }
    return 0;
  }

  /**
   * Unless the user has spoken of a model or of phases, nothing says that the values are any. So
   * the recording is shown as it is read without.
   */
  private Config surveyed(Config config, List<Config.Assignment> given, Consumer<String> notes) {

    if (given.stream()
        .anyMatch(
            each ->
                each.path()
                    .matches(
                        "model|equations|second_order|Data\\.(degrees|signals|frequencies|coupling|alpha|beta|kappa)"))) {
      return config;
    }
    notes.accept(
        "Without --model, infer takes the values for the phases of oscillators. If they are not,"
            + " give --model auto");
    return Config.forSeries(
        files,
        Stream.concat(given.stream(), Stream.of(Config.Assignment.text("model", "linear", "check")))
            .toList(),
        Config.SERIES_DEFAULTS);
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
        table
            .chunks(storage, piece, open::add)
            .forEachRemaining(
                chunk -> {
                  keys.add(chunk.key());
                  if (chunk.key().equals(keys.iterator().next())) {
                    first.add(chunk);
                  }
                });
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
    PrintWriter out = context.terminal().out();
    out.println(
        Terminal.plain(
            Readings.few(files)
                + ": "
                + keys.size()
                + " keys. Only the first was checked, "
                + String.join(", ", first.get(0).key())
                + ":"));
    RecordingSurvey.print(data, Family.of(experiment.solver().dynamics()), notes, out);
    return 0;
  }
}
