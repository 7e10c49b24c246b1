package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FewBusesCommandTest {
  @TempDir Path folder;

  private Edgewise outages(Object... more) {
    return Edgewise.command(
        Stream.concat(
                Stream.of(
                    "outages",
                    folder.resolve("series.csv"),
                    "--network",
                    folder.resolve("network.csv"),
                    "--frequencies",
                    folder.resolve("frequencies.csv"),
                    "--truth",
                    folder.resolve("truth.csv"),
                    "--out",
                    folder.resolve("run"),
                    "--overwrite"),
                Stream.of(more))
            .toArray());
  }

  @Test
  void aFileOfSomeBusesGivesTheLineAndTheTime() throws IOException {
    Edgewise.command("simulate", "sensors", "--seed", 0, "--out", folder).succeeds();
    assertThat(Files.readAllLines(folder.resolve("series.csv")).get(0).split(",", -1))
        .hasSize(2 + 126);
    assertThat(outages().succeeds().out()).contains("s after the first reading");
    JsonNode result = Edgewise.result(folder.resolve("run"), "outages");
    assertThat(result.get("failure_time").asDouble()).isCloseTo(15, within(0.3));
    assertThat(result.get("cuts_credible").asInt()).isEqualTo(1);
    List<String> lines = Files.readAllLines(folder.resolve("run/outages.csv"));
    assertThat(lines.get(0)).endsWith(",in_credible_set");
    assertThat(lines.stream().filter(line -> line.endsWith(",true"))).hasSizeBetween(1, 3);
    outages("--method", "neural").isRefused("only the method outages");
    Path series = folder.resolve("series.csv");
    Files.writeString(series, Files.readString(series).replaceFirst("time,", "time,misspelt"));
    outages().isRefused("no frequency for node misspelt");
  }
}
