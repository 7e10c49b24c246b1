package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.run.Cluster;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** A command that makes a config and writes into a directory. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class JobCommand implements Callable<Integer> {
  @ParentCommand CommandContext context;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "Where the results go: any Hadoop path.")
  String out;

  @Option(names = "--overwrite", description = "Replace what an earlier run wrote there.")
  boolean overwrite;

  @Mixin SparkOptions spark;

  @Spec CommandSpec command;

  abstract Config config(Cluster cluster, List<Config.Assignment> overrides) throws IOException;

  @Override
  public Integer call() throws IOException {
    Cluster cluster = context.cluster(spark);
    Config config = config(cluster, ConfigFlags.overrides(command, cluster.storage()));
    config.notices().forEach(context.terminal()::stage);
    return perform(cluster, config);
  }

  int perform(Cluster cluster, Config config) throws IOException {
    return config.keyed() != null
        ? context.performKeys(cluster, overwrite, config, out)
        : context.perform(cluster, overwrite, job -> job.run(config, out));
  }
}
