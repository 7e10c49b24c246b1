package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Plan;
import dev.edgewise.jobs.run.ResourceEstimate;
import dev.edgewise.series.Readings;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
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
    Config config =
        recording
            ? SeriesDefaults.of(
                files, ConfigFlags.overrides(command), cluster, null, context.terminal()::stage)
            : Config.read(cluster.storage(), files.get(0), ConfigFlags.overrides(command));
    Plan plan = new Plan(config, cluster.storage());
    ResourceEstimate estimate = ResourceEstimate.of(plan, cluster);
    PrintWriter out = context.terminal().out();
    config.notices().forEach(out::println);
    out.println(
        Terminal.plain(Readings.few(files)) + (files.size() > 1 ? " are valid." : " is valid."));
    if (recording) {
      List<String> notes = new ArrayList<>();
      RecordingSurvey.print(plan.firstData(notes::add), notes, out);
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

  private static String coreTime(double seconds) {
    return "about " + Terminal.duration(seconds) + " of one core";
  }
}
