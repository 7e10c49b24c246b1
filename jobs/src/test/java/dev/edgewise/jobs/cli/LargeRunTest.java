package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.RandomStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Networks that are surveyed and sampled in blocks, through the commands. */
class LargeRunTest {
  @TempDir Path folder;

  @Test
  void finishedBlocksAreKeptAndTheRestGiveTheSameResult() throws IOException {
    Path run = folder.resolve("run");
    Object[] command = {
      "run",
      "n100k",
      "--out",
      run,
      "--set",
      "Data.synthetic_data.N=600",
      "--set",
      "Calibrated.n_samples=100"
    };
    assertThat(Edgewise.command(command).succeeds().out()).contains("1/1 chains done");
    JsonNode result = Edgewise.result(run, "calibrated");
    assertThat(result.get("relative_l1_error").asDouble()).isLessThan(0.01);
    assertThat(result.get("verdict").asText()).isEqualTo("trusted");
    String edges = Files.readString(run.resolve("edges.csv"));
    List<File> commits = Stream.of(run.resolve("_commits").toFile().listFiles()).sorted().toList();
    assertThat(commits).hasSize(3);
    Files.delete(commits.get(1).toPath());
    Edgewise.command(command).succeeds();
    assertThat(commits.get(2)).exists();
    assertThat(run.resolve("edges.csv")).hasContent(edges);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void unknownDynamicsAreRankedInBlocks(boolean directed) throws IOException {
    Edgewise.command(
            "simulate",
            Edgewise.file(
                folder,
                "c.yml",
                "{model: linear, Data: {dt: 0.25, directed: "
                    + directed
                    + ", synthetic_data: {N: 210, training_set_size: 1, num_steps: 400, sigma: 0.1,"
                    + " network: {mean_degree: 2, weights: {parameters: {lower: 0.8, upper:"
                    + " 1}}}}}}"),
            "--out",
            folder.resolve("data"))
        .succeeds();
    Edgewise.command(
            "infer",
            folder.resolve("data/series.csv"),
            "--model",
            "auto",
            "--truth",
            folder.resolve("data/network.csv"),
            "--chains",
            1,
            "--out",
            folder.resolve("run"),
            "--set",
            "Data.directed=" + directed,
            "--set",
            "Calibrated={warmup: 10, n_samples: 20, thin: 1}")
        .succeeds();
    assertThat(Edgewise.table(folder.resolve("run"), "chains").count()).isEqualTo(3);
    assertThat(Edgewise.result(folder.resolve("run"), "calibrated").get("auroc").asDouble())
        .isGreaterThan(0.95);
  }

  @Test
  void tooManyNodesForTheNeuralMethodAreLeftToTheSampler() throws IOException {
    RandomStream random = new RandomStream(0, "wide");
    Path wide =
        Edgewise.file(
            folder,
            "wide.csv",
            Stream.generate(
                    () ->
                        DoubleStream.generate(random::uniform)
                            .limit(6000)
                            .mapToObj(Double::toString)
                            .collect(Collectors.joining(",")))
                .limit(4)
                .collect(Collectors.joining("\n")));
    assertThat(Edgewise.command("check", wide, "--dt", 1).succeeds().out())
        .contains("calibrated runs alone", "Data.reconstruct=true");
    Edgewise.command("check", wide, "--dt", 1, "--method", "neural")
        .isRefused("--method calibrated");
  }
}
