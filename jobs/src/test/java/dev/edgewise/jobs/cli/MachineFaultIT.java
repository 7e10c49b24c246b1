package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs on machines whose PyTorch does not load. */
@Tag("slow")
class MachineFaultIT {
  @TempDir Path folder;

  private Map<String, String> broken() throws IOException {
    return Map.of(
        "PYTORCH_LIBRARY_PATH",
        Edgewise.file(folder.resolve("torch"), System.mapLibraryName("torch"), "not a library")
            .getParent()
            .toString());
  }

  private List<?> run(int epochs) throws IOException {
    return List.of(
        "run",
        Edgewise.file(
            folder,
            "c.yml",
            "{chains: 2, Training: {checkpoint_seconds: 0.2}, Data: {synthetic_data: {N: 8, sigma:"
                + " 1e-3}}}"),
        "--method",
        "ols,neural",
        "--engine",
        "autograd",
        "--epochs",
        epochs,
        "--out",
        folder.resolve("run"));
  }

  private List<Path> checkpoints() {
    try (Stream<Path> files = Files.walk(folder.resolve("run/_work"))) {
      // One that is still empty is being written, and vouches for nothing.
      return files
          .filter(file -> file.toString().endsWith(".checkpoint.json"))
          .filter(file -> file.toFile().length() > 0)
          .toList();
    } catch (IOException | UncheckedIOException e) {
      return List.of();
    }
  }

  @Test
  void theRunFailsKeepsItsCheckpointsAndIsFinishedByTheSameCommand() throws Exception {
    try (Launch driver = Launch.edgewise(folder, Map.of(), run(100).toArray())) {
      driver.until(() -> checkpoints().size() > 1);
    }
    List<Path> before = checkpoints();
    assertThat(Launch.edgewise(folder, broken(), run(100).toArray()).endsWith(1))
        .contains("A machine is at fault: PyTorch does not load", "the same command");
    assertThat(checkpoints()).isNotEmpty().containsAll(before);
    assertThat(folder.resolve("run/summary.json")).doesNotExist();
    Edgewise.command(run(100).toArray()).succeeds();
    assertThat(Edgewise.table(folder.resolve("run"), "chains").where("resumed_at > 0").count())
        .isPositive();
  }

  @Test
  void oneGoodExecutorOfTwoCompletesTheRun() throws Exception {
    try (StandaloneCluster spark = new StandaloneCluster(folder, broken())) {
      spark.submit(Map.of(), run(30)).endsWith(0);
    }
    assertThat(folder.resolve("run/spark.log")).content().contains("PyTorch does not load");
    assertThat(Edgewise.result(folder.resolve("run"), "neural").get("chains").asInt()).isEqualTo(2);
  }

  @Test
  void theSitesDefaultsSurviveAFileOfGpuSettingsWhichALocalRunGetsPast() throws Exception {
    Edgewise.file(
        folder.resolve("site"),
        "spark-defaults.conf",
        "spark.master local[1]\nspark.app.name the-site\n");
    Launch.edgewise(
            folder,
            Map.of("SPARK_CONF_DIR", folder + "/site"),
            Stream.concat(
                    run(1).stream(),
                    Stream.of(
                        "--device",
                        "auto",
                        "--properties-file",
                        Path.of("../submit/gpu.conf").toAbsolutePath()))
                .toArray())
        .endsWith(0);
    assertThat(folder.resolve("run/spark.log"))
        .content()
        .contains("Submitted application: the-site");
    assertThat(Edgewise.json(folder.resolve("run/run.json")).get("device").asText())
        .isEqualTo("cpu");
  }
}
