package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "infer",
    description = "Infer the network behind a table of series, with no config.")
final class InferCommand extends JobCommand {

  @Parameters(
      paramLabel = "SERIES",
      arity = "1..*",
      description =
          "A table (CSV, Parquet, .xlsx), an array (.npy, .npz, .mat, HDF5), several of them, or a"
              + " folder.")
  private List<String> files = List.of();

  InferCommand(CommandContext context) {
    super(context);
  }

  @Override
  Config config(Storage storage, List<Config.Assignment> overrides) throws IOException {
    Manifest earlier = overwrite ? null : new RunDirectory(storage, storage.locate(out)).manifest();
    return Config.forSeries(
        files, overrides, earlier == null || earlier.given().path("Data").has("reconstruct"));
  }
}
