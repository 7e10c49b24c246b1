package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "infer",
    description = "Infer the network behind a table of series, with no config.")
final class InferCommand extends JobCommand {
  @Parameters(
      paramLabel = "SERIES",
      description = "series,time,<node>,<node>,... as CSV or Parquet, wide or long.")
  private String file = "";

  InferCommand(CommandContext context) {
    super(context);
  }

  @Override
  Config config(Storage storage, List<Config.Assignment> overrides) {
    return Config.forSeries(file, overrides);
  }
}
