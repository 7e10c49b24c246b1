package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.RandomStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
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
    int nodes = 210;
    RandomStream random = new RandomStream(0, "ring");
    double[] state = new double[nodes];
    StringBuilder text =
        new StringBuilder(
            IntStream.range(0, nodes)
                .mapToObj(i -> "n" + i)
                .collect(Collectors.joining(",", "", "\n")));
    for (int t = 0; t < 400; t++) {
      double[] last = state.clone();
      Arrays.setAll(
          state,
          i ->
              0.35 * (last[(i + 1) % nodes] + (directed ? 0 : last[(i + nodes - 1) % nodes]))
                  + random.gaussian());
      text.append(
          Arrays.stream(state)
              .mapToObj(Double::toString)
              .collect(Collectors.joining(",", "", "\n")));
    }
    String ring =
        IntStream.range(0, nodes)
            .mapToObj(i -> "n" + (i + 1) % nodes + ",n" + i + ",1")
            .collect(Collectors.joining("\n", "source,target,weight\n", ""));
    Edgewise.command(
            "infer",
            Edgewise.file(folder, "series.csv", text.toString()),
            "--model",
            "auto",
            "--dt",
            1,
            "--truth",
            Edgewise.file(folder, "ring.csv", ring),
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
