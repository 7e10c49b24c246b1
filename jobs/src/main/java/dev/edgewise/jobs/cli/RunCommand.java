package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.run.Cluster;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "run",
    description =
        "Simulate or load data, train every chain of every sweep point, analyse and report.")
final class RunCommand extends JobCommand {
  @Parameters(paramLabel = "CONFIG", description = "A YAML file, or the name of one in conf/.")
  private String file = "";

  @Override
  Config config(Cluster cluster, List<Config.Assignment> overrides) throws IOException {
    return Config.read(cluster.storage(), file, overrides);
  }
}
