package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What keeps a run safe on a cluster, as far as it shows without one. */
class SafeguardsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "3.4.1,2.12.17,2.12,is not supported",
    "3.5.1,2.13.8,2.13,is not supported",
    "5.0.0,2.13.17,2.13,is not supported",
    "4.0.0,2.13.16,2.12,needs edgewise.jar"
  })
  void anotherSparkIsNamed(String spark, String scala, String builtFor, String words) {
    assertThat(SparkVersion.obstacle(spark, scala, builtFor)).contains(spark, words);
  }

  @Test
  void aPasswordInAPathIsRefusedAndNotRepeated() {
    Edgewise refused =
        Edgewise.command("run", "quickstart", "--out", "nowhere://key:se/cret@bucket/run");
    refused.isRefused("password");
    assertThat(refused.err()).doesNotContain("cret");
  }

  @Test
  void aRunThatHasLostItsManifestCanBeOverwritten() throws IOException {
    List<Object> command =
        List.of(
            "run",
            "quickstart",
            "--method",
            "ols",
            "--set",
            "Data.synthetic_data.N=8",
            "--out",
            folder);
    Edgewise.command(command.toArray()).succeeds();
    Files.delete(folder.resolve("run.json"));
    Edgewise.command(command.toArray()).isRefused("run.json is lost", "--overwrite");
    Edgewise.command(Stream.concat(command.stream(), Stream.of("--overwrite")).toArray())
        .succeeds();
    assertThat(Edgewise.table(folder, "chains").count()).isOne();
  }
}
