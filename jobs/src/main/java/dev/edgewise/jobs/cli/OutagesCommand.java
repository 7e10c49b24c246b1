package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.run.Cluster;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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

  OutagesCommand(CommandContext context) {
    super(context);
  }

  @Override
  Config config(Cluster cluster, List<Config.Assignment> overrides) {
    Map.of(
            "Data.reference",
            "--network FILE, the intact grid",
            "Data.frequencies",
            "--frequencies FILE, the power at each bus")
        .forEach(
            (key, flag) -> {
              if (overrides.stream().noneMatch(override -> override.path().equals(key))) {
                throw new InputException("outages needs " + flag);
              }
            });
    return Config.parse(
        "{Power_grid: {}, chains: 1}",
        "outages",
        Stream.concat(
                Stream.of(Config.Assignment.text("Data.series", file, "SERIES")),
                overrides.stream())
            .toList());
  }
}
