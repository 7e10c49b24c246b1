package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.path.Preparation;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs as the releases stored them, finished and killed half-way. They are never written again. */
class StoredRunsTest {
  @TempDir Path folder;

  private Path copied(String release, String name) throws IOException {
    FileUtils.copyDirectory(
        new File("src/test/runs/" + release, name), folder.resolve(name).toFile());
    return folder.resolve(name);
  }

  private static List<Row> edges(Path run) {
    return Edgewise.table(run, "edges")
        .selectExpr(
            "source",
            "target",
            "round(estimate, 6)",
            "round(lower, 6)",
            "round(prob_edge, 6)",
            "found")
        .collectAsList();
  }

  @ParameterizedTest
  @CsvSource({
    "format-1-by-3ae5f77, auto",
    "format-1-by-3ae5f77, events",
    "format-1-by-3ae5f77, large",
    "format-2, events"
  })
  void aFinishedRunIsAnalysedToTheSameEdges(String release, String name) throws IOException {
    Path run = copied(release, name);
    List<Row> before = edges(run);
    Edgewise.command("analyse", run).succeeds();
    assertThat(edges(run)).containsExactlyInAnyOrderElementsOf(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "events", "large"})
  void aRunThatWasKilledGoesOnAndKeepsItsFinishedChains(String name) throws IOException {
    Path run = copied("format-1-by-3ae5f77", name + "-half");
    String[] kept = run.resolve("samples").toFile().list();
    Path config = Path.of("src/test/runs/format-1-by-3ae5f77", name + ".yml");
    Stream<String> series =
        name.equals("auto")
            ? Stream.of("--set", "Data.series=" + config.resolveSibling("auto.csv"))
            : Stream.of();
    Edgewise.command(Stream.concat(Stream.of("run", config, "--out", run), series).toArray())
        .succeeds();
    assertThat(run.resolve("samples").toFile().list())
        .contains(kept)
        .hasSizeGreaterThan(kept.length);
    Path whole = copied("format-1-by-3ae5f77", name);
    assertThat(Edgewise.result(run, "calibrated").get("samples"))
        .isEqualTo(Edgewise.result(whole, "calibrated").get("samples"));
    assertThat(Tables.found(run)).isEqualTo(Tables.found(whole));
  }

  @Test
  void anAnalysisReadsTheStoredPreparationAndDoesWithoutADamagedOne() throws IOException {
    Path run = folder.resolve("run");
    Path series = Edgewise.file(folder, "s.csv", Tables.csv(Tables.autoregression(300, 11)));
    Edgewise.command(
            "infer", series, "--model", "linear", "--directed", "--method", "ols", "--out", run)
        .succeeds();
    Path file = run.resolve("_prepared/p0");
    Preparation stored = SerializationUtils.deserialize(Files.readAllBytes(file));
    byte[] marked =
        SerializationUtils.serialize(
            new Preparation(
                stored.solver(),
                stored.maxWeight(),
                stored.path(),
                List.of("Read from the file.")));
    for (byte[] content :
        List.of(
            marked,
            Arrays.copyOf(marked, 100),
            SerializationUtils.serialize(new File("not a value")))) {
      Files.write(file, content);
      assertThat(Edgewise.command("analyse", run).succeeds().out().contains("Read from the file."))
          .isEqualTo(content == marked);
    }
  }
}
