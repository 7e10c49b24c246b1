package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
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
  private static final String MADE_AGAIN = "were made again";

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
    "format-2, events",
    "format-2, study",
    "format-2, drivers",
    "format-2, lagged",
    "format-2, species",
    "format-2, counts",
    "format-2, spikes"
  })
  void aFinishedRunIsAnalysedToTheSameEdges(String release, String name) throws IOException {
    Path run = copied(release, name);
    List<Row> before = edges(run);
    assertThat(Edgewise.command("analyse", run).succeeds().out()).doesNotContain(MADE_AGAIN);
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

  /** A sentence that no preparation would make is put into the file, in place of one as long. */
  @Test
  void aRunThatWasCutOffKeepsThePreparationThatItWasTrainedWith() throws IOException {
    Path run = copied("format-2", "drivers-half");
    Path file = run.resolve("_prepared/p0");
    Files.writeString(
        file,
        Files.readString(file, StandardCharsets.ISO_8859_1)
            .replace("No equations were", "Stored once; were"),
        StandardCharsets.ISO_8859_1);
    assertThat(
            Edgewise.command(
                    "infer",
                    "src/test/runs/format-2/drivers.csv",
                    "--model",
                    "auto",
                    "--inputs",
                    "dose",
                    "--drivers",
                    1,
                    "--period",
                    12,
                    "--chains",
                    2,
                    "--method",
                    "calibrated",
                    "--set",
                    "Calibrated.n_samples=40",
                    "--out",
                    run)
                .succeeds()
                .out())
        .contains("Stored once;");
    assertThat(Edgewise.result(run, "calibrated").get("chains").asInt()).isEqualTo(2);
    assertThat(Edgewise.command("analyse", run).succeeds().out()).contains("Stored once;");
    assertThat(run.resolve("_prepared").toFile().list()).containsExactly("p0");
  }

  @ParameterizedTest
  @CsvSource({"study, 4", "drivers, 6", "keyed, 8", "species, 3", "spikes, 3"})
  void aStoredRunForecasts(String name, int nodes) throws IOException {
    Path table = folder.resolve("next.csv");
    Edgewise.command("predict", copied("format-2", name), "--steps", 2, "--out", table).succeeds();
    assertThat(Files.readAllLines(table)).hasSize(1 + 2 * nodes);
  }

  @Test
  void anAnalysisReadsTheStoredPreparationAndSaysWhenItCannot() throws IOException {
    Path run = folder.resolve("run");
    Path series = Edgewise.file(folder, "s.csv", Tables.csv(Tables.autoregression(300, 11)));
    Edgewise.command(
            "infer", series, "--model", "linear", "--directed", "--method", "ols", "--out", run)
        .succeeds();
    Path file = run.resolve("_prepared/p0.json");
    String marked =
        Files.readString(file)
            .replace("\"assumptions\":[", "\"assumptions\":[\"Read from the file.\",");
    Files.writeString(file, marked);
    assertThat(Edgewise.command("analyse", run).succeeds().out())
        .contains("Read from the file.")
        .doesNotContain(MADE_AGAIN);
    Files.writeString(file, marked.substring(0, 100));
    assertThat(Edgewise.command("analyse", run).succeeds().out()).contains(MADE_AGAIN);
    Files.delete(file);
    Files.write(run.resolve("_prepared/p0"), SerializationUtils.serialize(new File("not a value")));
    assertThat(Edgewise.command("analyse", run).succeeds().out()).contains(MADE_AGAIN);
  }
}
