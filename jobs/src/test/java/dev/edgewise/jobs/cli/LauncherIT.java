package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LauncherIT {
  @TempDir Path folder;

  @Test
  @Tag("slow")
  void theSameSeedGivesTheSameResultOnOneCoreAndOnTwo() throws Exception {
    Path config =
        Edgewise.file(
            folder,
            "my config.yml",
            "{chains: 2, num_epochs: 20, methods: [neural, calibrated], Data: {synthetic_data: {N:"
                + " 8, sigma: 1e-3}}}");
    String output =
        Launch.edgewise(
                folder,
                Map.of(),
                "run",
                "my config.yml",
                "--out",
                "one core",
                "--master",
                "local[1]")
            .endsWith(0);
    assertThat(output).contains("4/4 chains done").doesNotContain("INFO", "WARN");
    assertThat(folder.resolve("one core/spark.log")).content().contains("SparkContext");
    Edgewise.command("run", config, "--out", folder.resolve("two")).succeeds();
    assertThat(folder.resolve("one core/edges.csv"))
        .hasSameBinaryContentAs(folder.resolve("two/edges.csv"));
  }

  @Test
  void aMalformedConfigGetsStatusTwoAndOneLine() throws Exception {
    Edgewise.file(folder, "c.yml", "seed: 0\nchians: 2\n");
    assertThat(Launch.edgewise(folder, Map.of(), "run", "c.yml", "--out", "run").endsWith(2))
        .isEqualTo("edgewise: c.yml, line 2: unknown key chians. Did you mean chains?\n");
  }

  @Test
  void withoutTheVectorModuleTheJobRunsAndSaysThatItIsSlower() throws Exception {
    List<String> options =
        Files.readAllLines(Path.of("../submit/jvm.options")).stream()
            .filter(line -> line.startsWith("--add-opens"))
            .toList();
    List<?> command =
        Stream.of(
                List.of(System.getProperty("java.home") + "/bin/java", "-XX:TieredStopAtLevel=1"),
                options,
                List.of(
                    "-cp",
                    Path.of("target/edgewise.jar").toAbsolutePath()
                        + ":"
                        + Launch.SPARK
                        + "/jars/*",
                    Main.class.getName(),
                    "run",
                    "quickstart",
                    "--out",
                    "run",
                    "--set",
                    "Data.synthetic_data.N=8",
                    "--epochs",
                    1))
            .flatMap(List::stream)
            .toList();
    assertThat(Launch.of(folder, Map.of(), command).endsWith(0))
        .contains("without the JDK's Vector module");
  }

  @Test
  @Tag("slow")
  void theSisExampleIsBuiltFoundAndTrained() throws Exception {
    Path example = Path.of("../examples/sis").toAbsolutePath();
    BiFunction<String, List<?>, Integer> tool =
        (name, arguments) ->
            ToolProvider.findFirst(name)
                .orElseThrow()
                .run(
                    System.out,
                    System.err,
                    arguments.stream().map(String::valueOf).toArray(String[]::new));
    assertThat(
            tool.apply(
                "javac",
                List.of(
                    "-proc:none",
                    "-cp",
                    "target/edgewise.jar",
                    "-d",
                    folder + "/classes",
                    example + "/example/Sis.java")))
        .isZero();
    assertThat(
            tool.apply(
                "jar",
                List.of(
                    "cf",
                    folder + "/sis.jar",
                    "-C",
                    folder + "/classes",
                    ".",
                    "-C",
                    example,
                    "META-INF")))
        .isZero();
    Launch.edgewise(
            folder, Map.of(), "run", example + "/sis.yml", "--jars", "sis.jar", "--out", "run")
        .endsWith(0);
    JsonNode result = Edgewise.result(folder.resolve("run"), "neural");
    assertThat(result.get("engine").asText()).isEqualTo("autograd");
    assertThat(result.get("relative_l1_error").asDouble()).isLessThan(0.05);
  }

  @Test
  @Tag("slow")
  void aSmallProblemStartsNoSparkAndGetsTheSameEdges() throws Exception {
    Path series = Edgewise.file(folder, "s.csv", Tables.csv(Tables.autoregression(300, 0)));
    for (String model : List.of("auto", "linear")) {
      Path threads = folder.resolve(model);
      Path spark = folder.resolve(model + " on Spark");
      Launch.edgewise(
              folder, Map.of(), "infer", series, "--model", model, "--epochs", 5, "--out", threads)
          .endsWith(0);
      Edgewise.command("infer", series, "--model", model, "--epochs", 5, "--out", spark).succeeds();
      assertThat(threads.resolve("spark.log")).content().doesNotContain("SparkContext");
      assertThat(threads.resolve("edges.csv")).hasSameBinaryContentAs(spark.resolve("edges.csv"));
      assertThat(threads.toFile().list()).contains(spark.toFile().list());
    }
  }
}
