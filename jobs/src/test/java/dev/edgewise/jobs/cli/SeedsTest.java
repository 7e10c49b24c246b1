package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The method ensemble, and sweeps of seeds. */
class SeedsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "model: harris-wilson, Data: {synthetic_data: {N_origin: 6, N_destination: 3, num_steps:"
            + " 40, training_set_size: 20, sigma: 0.1}}",
        "Data: {alpha: 1, synthetic_data: {N: 5, sigma: 1e-4}}",
        "Data: {integrator: rk4, synthetic_data: {N: 4, training_set_size: 10, sigma: 1e-4}}",
        "model: sis, Data: {synthetic_data: {N: 5, sigma: 1e-4}}",
        "model: lotka-volterra, Data: {synthetic_data: {N: 5, sigma: 1e-4}}"
      })
  void everyModelsDrawsAreJudgedAndForecast(String setting) throws IOException {
    Path config =
        Edgewise.file(
            folder, "c.yml", "{methods: ensemble, chains: 3, num_epochs: 2, " + setting + "}");
    Path run = folder.resolve("run");
    Edgewise.command("run", config, "--out", run).succeeds();
    assertThat(Edgewise.result(run, "ensemble").get("reasons").toString())
        .contains("3 draws are too few");
    Edgewise.command("predict", run, "--steps", 1, "--out", folder.resolve("next.csv")).succeeds();
    assertThat(Files.readAllLines(folder.resolve("next.csv")))
        .hasSizeGreaterThan(3)
        .noneMatch(line -> line.contains(",,"));
  }

  private Edgewise run(String name, String seeds, String sigmas, int chains) throws IOException {
    Path config =
        Edgewise.file(
            folder,
            "c.yml",
            "{seed: "
                + seeds
                + ", methods: ensemble, chains: "
                + chains
                + ", Data: {seed: 1, dt: 0.02, synthetic_data: {N: 8, training_set_size: 20,"
                + " num_steps: 5, sigma: "
                + sigmas
                + "}}}");
    return Edgewise.command("run", config, "--out", folder.resolve(name));
  }

  private Set<String> samples(String name) {
    return Set.of(folder.resolve(name).resolve("samples").toFile().list());
  }

  private List<Integer> chains(String name) throws IOException {
    return Edgewise.json(folder.resolve(name).resolve("summary.json"))
        .get("results")
        .valueStream()
        .map(row -> row.get("chains").asInt())
        .toList();
  }

  @Test
  void moreDrawsAreAddedUntilTheIntervalsCanBeTrusted() throws IOException {
    assertThat(run("a", "0", "1e-3", 30).succeeds().out()).contains("70 more are needed");
    Set<String> first = samples("a");
    run("a", "0", "1e-3", 200).succeeds();
    assertThat(samples("a")).containsAll(first);
    JsonNode result = Edgewise.result(folder.resolve("a"), "ensemble");
    assertThat(result.get("verdict").asText()).isEqualTo("trusted");
    assertThat(result.get("coverage").asDouble()).isGreaterThan(0.75);
    assertThat(result.get("relative_l1_error").asDouble()).isLessThan(0.02);
    run("b", "0", "1e-3", 200).succeeds();
    assertThat(folder.resolve("b/edges.csv"))
        .hasSameTextualContentAs(folder.resolve("a/edges.csv"));
  }

  @Test
  void seedsArePooledAndASweepGrows() throws IOException {
    run("a", "!sweep [0, 1]", "!sweep [1e-3]", 5).succeeds();
    assertThat(chains("a/pooled")).containsExactly(10);
    assertThat(folder.resolve("a/edges.csv"))
        .hasSameTextualContentAs(folder.resolve("a/pooled/edges.csv"));
    Set<String> first = samples("a");
    run("a", "!sweep [2, 1, 0]", "!sweep [1e-4, 1e-3]", 5).succeeds();
    assertThat(samples("a")).containsAll(first);
    assertThat(chains("a/pooled")).containsExactly(15, 15);
    assertThat(Edgewise.result(folder.resolve("a"), "ensemble").get("parameters").toString())
        .isEqualTo("{\"seed\":0,\"Data.synthetic_data.sigma\":0.001}");
    run("a", "!sweep [2, 1]", "!sweep [1e-4, 1e-3]", 5).isRefused("holds another run");
    run("b", "!sweep [7]", "!sweep [1e-3]", 5).succeeds();
    Edgewise.command(
            "analyse", folder.resolve("b"), folder.resolve("a"), "--out", folder.resolve("both"))
        .succeeds();
    assertThat(chains("both")).containsExactly(15, 20);
  }
}
