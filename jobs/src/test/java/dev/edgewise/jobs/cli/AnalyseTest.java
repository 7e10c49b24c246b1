package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AnalyseTest {
  private static final String SMALL =
      "{chains: 2, num_epochs: 20, write_start: 1, Data: {seed: 0, dt: 0.3, synthetic_data: {N: 6,"
          + " training_set_size: 10, sigma: 1e-2}}}";

  @TempDir Path folder;

  private Path run(String out, Object... flags) throws IOException {
    Edgewise.command(
            Stream.concat(
                    Stream.of(
                        "run", Edgewise.file(folder, "c.yml", SMALL), "--out", folder.resolve(out)),
                    Stream.of(flags))
                .toArray())
        .succeeds();
    return folder.resolve(out);
  }

  /** Checks every edge of a run against the definitions, applied to the rows of its samples. */
  private static void assertMatchesBruteForce(
      Path analysed, List<Path> runs, DoubleUnaryOperator likelihood) {
    List<Row> rows =
        runs.stream()
            .flatMap(
                run ->
                    Edgewise.table(run, "samples")
                        .select("target", "sources", "weights", "loss")
                        .collectAsList()
                        .stream())
            .toList();
    assertThat(
            Edgewise.table(analysed, "edges")
                .select("target_index", "source_index", "mean", "sd", "upper", "prob_edge")
                .collectAsList())
        .hasSize(15)
        .allSatisfy(
            edge -> {
              List<double[]> draws =
                  rows.stream()
                      .filter(row -> row.getInt(0) == edge.getInt(0))
                      .map(
                          row -> {
                            int at =
                                row.isNullAt(1)
                                    ? edge.getInt(1)
                                    : row.getList(1).indexOf(edge.getInt(1));
                            return new double[] {
                              at < 0 ? 0 : row.<Float>getList(2).get(at),
                              likelihood.applyAsDouble(row.getDouble(3))
                            };
                          })
                      .toList();
              ToDoubleFunction<DoubleUnaryOperator> expectation =
                  f ->
                      draws.stream().mapToDouble(d -> d[1] * f.applyAsDouble(d[0])).sum()
                          / draws.stream().mapToDouble(d -> d[1]).sum();
              double mean = expectation.applyAsDouble(a -> a);
              assertThat(edge.getDouble(2)).isCloseTo(mean, within(1e-9));
              assertThat(edge.getDouble(3))
                  .isCloseTo(
                      Math.sqrt(expectation.applyAsDouble(a -> (a - mean) * (a - mean))),
                      within(1e-9));
              assertThat(expectation.applyAsDouble(a -> a < edge.getDouble(4) ? 1 : 0))
                  .isLessThan(0.95 + 1e-9);
              assertThat(expectation.applyAsDouble(a -> a <= edge.getDouble(4) ? 1 : 0))
                  .isGreaterThan(0.95 - 1e-9);
              assertThat(edge.getDouble(5))
                  .isCloseTo(expectation.applyAsDouble(a -> a != 0 ? 1 : 0), within(1e-9));
            });
  }

  @Test
  void theAggregationMatchesBruteForceUnderEitherWeighting() throws IOException {
    Path run = run("a");
    assertMatchesBruteForce(run, List.of(run), loss -> Math.exp(-loss));
    Edgewise.command("analyse", run, "--set", "Posterior.weighting=equal").succeeds();
    assertMatchesBruteForce(run, List.of(run), loss -> 1);
  }

  @Test
  void runsOnTheSameDataArePooledAndOthersRefused() throws IOException {
    List<Path> runs = List.of(run("a", "--seed", 1), run("b", "--seed", 2));
    Edgewise.command("analyse", runs.get(0), runs.get(1), "--out", folder.resolve("pool"))
        .succeeds();
    assertThat(Edgewise.result(folder.resolve("pool"), "neural").get("chains").asInt())
        .isEqualTo(4);
    assertMatchesBruteForce(folder.resolve("pool"), runs, loss -> Math.exp(-loss));
    Edgewise.command(
            "analyse",
            runs.get(0),
            run("c", "--set", "Data.seed=1"),
            "--out",
            folder.resolve("mixed"))
        .isRefused("different data");
  }

  @Test
  void disagreeingChainsAndALoneSampleAreWarnedOf() throws IOException {
    assertThat(run("a", "--set", "Training.data_weight=1e9").resolve("summary.json"))
        .content()
        .contains("one sample has nearly all the weight");
    assertThat(
            run(
                    "b",
                    "--epochs",
                    1,
                    "--set",
                    "NeuralNet.prior={distribution: uniform}",
                    "--set",
                    "Posterior.weighting=equal")
                .resolve("summary.json"))
        .content()
        .contains("chains disagree");
  }

  private Path stored() throws IOException {
    FileUtils.copyDirectory(new File("src/test/runs/format-1"), folder.resolve("stored").toFile());
    return folder.resolve("stored");
  }

  /** That run was written by the first release, and is never to be written again. */
  @Test
  void aRunOfFormatOneOpensWhole() throws IOException {
    Path run = stored();
    JsonNode before = Edgewise.json(run.resolve("summary.json")).get("results");
    String columns =
        "point, method, source, target, round(estimate, 6), round(mean, 6), round(lower, 6),"
            + " round(prob_edge, 6)";
    List<Row> edges =
        Edgewise.table(run, "edges").selectExpr(columns.split(", (?!6)")).collectAsList();
    Edgewise.command("analyse", run).succeeds();
    JsonNode after = Edgewise.json(run.resolve("summary.json")).get("results");
    assertThat(after).hasSize(8);
    for (String key : List.of("method", "chains", "samples", "steps", "train_seconds")) {
      assertThat(after.findValuesAsText(key)).isEqualTo(before.findValuesAsText(key));
    }
    assertThat(Edgewise.table(run, "edges").selectExpr(columns.split(", (?!6)")).collectAsList())
        .containsExactlyInAnyOrderElementsOf(edges);
  }

  @Test
  void aNewerFormatIsRefused() throws IOException {
    Path manifest = stored().resolve("run.json");
    Files.writeString(
        manifest,
        Files.readString(manifest).replace("\"format_version\" : 1", "\"format_version\" : 99"));
    Edgewise.command("analyse", manifest.getParent())
        .isRefused("format version 99", "newer Edgewise");
  }
}
