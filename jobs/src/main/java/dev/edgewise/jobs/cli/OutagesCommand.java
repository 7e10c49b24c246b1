package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.run.Cluster;
import java.util.List;
import org.apache.commons.collections4.ListUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "outages",
    description = {
      "Say which lines of a known grid have failed. It needs --network and --frequencies (the"
          + " powers).",
      "The defaults are --alpha 1 --beta 0.2 --kappa 30. --method neural adds the paper's"
          + " procedure."
    })
final class OutagesCommand extends JobCommand {
  @Parameters(paramLabel = "SERIES", description = "The phase over time of some or all buses.")
  private String file = "";

  @Override
  Config config(Cluster cluster, List<Config.Assignment> overrides) {
    if (!SeriesDefaults.sets(overrides, "Data.reference")) {
      throw new InputException("outages needs --network FILE, the intact grid");
    } else if (!SeriesDefaults.sets(overrides, "Data.frequencies")) {
      throw new InputException("outages needs --frequencies FILE, the power at each bus");
    }
    List<Config.Assignment> series = List.of(Config.Assignment.text("Data.series", file, "SERIES"));
    return Config.parse(
        "{Power_grid: {}, chains: 1}", "outages", ListUtils.union(series, overrides));
  }
}
