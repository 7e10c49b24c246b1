package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.source.DatasetFiles;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.run.Cluster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.collections4.ListUtils;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "simulate",
    description =
        "Write a config's data as series.csv, with the true network and constants. Swept keys take"
            + " their defaults.")
final class SimulateCommand extends JobCommand {
  @Parameters(paramLabel = "CONFIG", description = "A YAML file, or the name of one in conf/.")
  private String file = "";

  @Override
  Config config(Cluster cluster, List<Config.Assignment> overrides) throws IOException {
    // It runs no method, so the config's need not suit the model.
    List<Config.Assignment> plain =
        List.of(
            Config.Assignment.text("perform_sweep", "false", "simulate"),
            Config.Assignment.text("methods", "auto", "simulate"));
    return Config.read(cluster.storage(), file, ListUtils.union(overrides, plain));
  }

  @Override
  int perform(Cluster cluster, Config config) throws IOException {
    Storage storage = cluster.storage();
    Experiment experiment = config.points().get(0);
    List<String> notes = new ArrayList<>();
    Dataset data = experiment.data().load(new InputFiles(storage, null), notes::add);
    Map<String, Storage.Text> files =
        DatasetFiles.of(data, experiment.solver().dynamics(), experiment.directed());
    Path folder = storage.locate(out);
    if (storage.exists(folder) && storage.of(folder).getFileStatus(folder).isFile()) {
      throw new InputException(out + ": this is a file, not a folder");
    }
    for (String name : files.keySet()) {
      if (!overwrite && storage.exists(new Path(folder, name))) {
        throw new InputException(
            out + " already holds " + name + ". Choose another --out, or give --overwrite");
      }
    }
    for (Map.Entry<String, Storage.Text> entry : files.entrySet()) {
      storage.publishText(new Path(folder, entry.getKey()), entry.getValue());
    }
    notes.forEach(context.terminal()::stage);
    String names = String.join(", ", files.keySet());
    String size = data.rows() + " nodes, " + data.series().size() + " series";
    context.terminal().stage("Wrote " + names + " to " + Storage.shown(folder) + ": " + size);
    return 0;
  }
}
