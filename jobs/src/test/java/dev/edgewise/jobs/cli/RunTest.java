package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunTest {
  private static final String SMALL =
      "{chains: 2, num_epochs: 20, Data: {synthetic_data: {N: 6, training_set_size: 10, sigma:"
          + " 1e-3}}}";

  @TempDir Path folder;

  private Edgewise run(String out, Object... flags) throws IOException {
    return Edgewise.command(
        Stream.concat(
                Stream.of(
                    "run", Edgewise.file(folder, "c.yml", SMALL), "--out", folder.resolve(out)),
                Stream.of(flags))
            .toArray());
  }

  private List<Path> files(String table) throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve(table))) {
      return files.sorted().toList();
    }
  }

  @Test
  void aSweepGroupsItsChainsAndAveragesOverSeeds() throws IOException {
    run(
            "a",
            "--set",
            "seed=!sweep {range: [20]}",
            "--set",
            "Data.synthetic_data.sigma=!sweep [1e-5, 1e-2]",
            "--method",
            "neural,ols")
        .succeeds();
    assertThat(files("a/samples")).hasSizeLessThan(12);
    Path run = folder.resolve("a");
    Row expected =
        Edgewise.table(run, "metrics")
            .join(Edgewise.table(run, "points"), "point")
            .where("method = 'ols' and sigma = 0.01")
            .selectExpr("avg(l1_error)", "stddev(l1_error)", "count(*)")
            .head();
    Row stored =
        Edgewise.table(run, "replicates")
            .where("method = 'ols' and metric = 'l1_error' and parameters like '%0.01%'")
            .select("mean", "sd", "seeds")
            .head();
    assertThat(stored.getDouble(0)).isCloseTo(expected.getDouble(0), withinPercentage(1e-6));
    assertThat(stored.getDouble(1)).isCloseTo(expected.getDouble(1), withinPercentage(1e-6));
    assertThat(stored.getLong(2)).isEqualTo(20);
  }

  @Test
  void aDivergedPointIsListedAndTheRestGoOn() throws IOException {
    run(
            "a",
            "--set",
            "NeuralNet={learning_rate: !sweep [0.002, 1e30], activation_funcs: {default: relu,"
                + " layer_specific: {-1: linear}}}")
        .succeeds();
    JsonNode summary = Edgewise.json(folder.resolve("a/summary.json"));
    assertThat(summary.get("results").findValuesAsText("point")).containsExactly("0");
    assertThat(summary.get("failures").findValuesAsText("status"))
        .containsExactly("diverged", "diverged");
    assertThat(Edgewise.table(folder.resolve("a"), "samples").where("point = 1").count()).isZero();
    assertThat(Files.readString(folder.resolve("a/report.html")))
        .contains("diverged and did not enter the posterior");
  }

  @Test
  void aPointWhoseDataCannotBeMadeIsListedAndTheRestGoOn() throws IOException {
    run("a", "--model", "linear", "--method", "ols", "--set", "Data.dt=!sweep [1e200, 0.01]")
        .succeeds();
    JsonNode summary = Edgewise.json(folder.resolve("a/summary.json"));
    assertThat(summary.get("results").findValuesAsText("point")).containsExactly("1");
    assertThat(summary.get("failures").get(0).get("message").asText()).contains("blew up");
  }

  @Test
  void raisingChainsAddsOnlyTheNewOnes() throws IOException {
    run("a").succeeds();
    List<Path> before = files("a/samples");
    run("a", "--chains", 3).succeeds();
    run("b", "--chains", 3).succeeds();
    assertThat(files("a/samples")).hasSize(3).containsAll(before);
    assertThat(folder.resolve("a/edges.csv")).hasSameBinaryContentAs(folder.resolve("b/edges.csv"));
  }

  @Test
  void aTruncatedFileIsRedoneAndADuplicateCommitCountsOnce() throws IOException {
    run("a").succeeds();
    String expected = Files.readString(folder.resolve("a/edges.csv"));
    long rows = Edgewise.table(folder.resolve("a"), "samples").count();
    Path commit = files("a/_commits").get(1);
    String name = commit.getFileName().toString().replace(".json", "");
    for (String table : List.of("samples", "losses")) {
      Files.copy(
          folder.resolve("a/" + table + "/part-" + name + ".parquet"),
          folder.resolve("a/" + table + "/part-" + name + "0.parquet"));
    }
    Edgewise.file(
        commit.getParent(), name + "0.json", Files.readString(commit).replace(name, name + "0"));
    Files.write(files("a/samples").get(0), new byte[100]);
    run("a").succeeds();
    assertThat(folder.resolve("a/edges.csv")).hasContent(expected);
    assertThat(Edgewise.table(folder.resolve("a"), "samples").count()).isEqualTo(rows);
  }

  @Test
  void anotherConfigIsRefusedAndOverwriteDeletesOnlyWhatARunWrote() throws IOException {
    run("a").succeeds();
    List<Path> old = files("a/samples");
    List<Path> mine =
        List.of(
            Edgewise.file(folder.resolve("a"), "notes.txt", "mine"),
            Edgewise.file(folder.resolve("a/samples"), "part-00000.parquet", "mine"));
    run("a", "--epochs", 21).isRefused("num_epochs was 20 and is now 21", "--overwrite");
    assertThat(old).allMatch(Files::exists);
    run("a", "--epochs", 21, "--overwrite").succeeds();
    assertThat(old).noneMatch(Files::exists);
    assertThat(mine).allMatch(Files::exists);
  }

  @Test
  void aChangedInputIsRefusedByName() throws IOException {
    run("a", "--network", Edgewise.file(folder, "known.csv", "source,target,weight\nn0,n1,0.5\n"))
        .succeeds();
    run("a", "--network", Edgewise.file(folder, "known.csv", "source,target,weight\nn0,n1,0.6\n"))
        .isRefused("known.csv", "has changed");
  }

  @Test
  void someoneElsesFilesAreNeverReplaced() throws IOException {
    Path theirs = Edgewise.file(folder.resolve("a"), "edges.csv", "theirs");
    run("a", "--overwrite").isRefused("edges.csv");
    assertThat(theirs).hasContent("theirs");
  }

  @Test
  void checkForecastsTheDiskWithinAFactorOfTwo() throws IOException {
    Object[] size = {"--set", "Data.synthetic_data.N=80"};
    run("a", size).succeeds();
    String forecast =
        Edgewise.command("check", folder.resolve("c.yml"), size[0], size[1]).succeeds().out();
    try (Stream<Path> files = Files.walk(folder.resolve("a"))) {
      double megabytes = files.mapToLong(file -> file.toFile().length()).sum() / 1048576.0;
      assertThat(Double.parseDouble(forecast.replaceFirst("(?s).*disk +(\\d+) MB.*", "$1")))
          .isBetween(megabytes / 2, megabytes * 2);
    }
  }
}
