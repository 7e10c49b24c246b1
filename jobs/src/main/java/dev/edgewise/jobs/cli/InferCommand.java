package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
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
          "A table (CSV, Parquet, .xlsx), an array (.npy, .npz, .mat, NetCDF, HDF5), several of"
              + " them, or a folder.")
  private List<String> files = List.of();

  @Override
  Config config(Cluster cluster, List<Config.Assignment> overrides) throws IOException {
    Storage storage = cluster.storage();
    Manifest earlier = overwrite ? null : RunDirectory.at(storage, out).manifest();
    Consumer<String> notices = context.terminal()::stage;
    List<Config.Assignment> settled = ModelChoice.settled(files, overrides, storage, notices);
    return SeriesDefaults.of(files, settled, cluster, earlier, notices);
  }
}
