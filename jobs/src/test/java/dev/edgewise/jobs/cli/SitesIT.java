package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The launcher on machines that are set up otherwise than ours. */
class SitesIT {
  private static final Path SCRIPT = Path.of("../submit/edgewise").toAbsolutePath();

  /** What Spark's own scripts come to. acceptance/ has the real ones. */
  private static final String SPARK_SUBMIT =
      """
      #!/bin/sh
      printf '%s\\n' "$@" >arguments
      for word; do case $word in */spark.conf) cp "$word" joined ;; esac; done
      printf '%s' "$SPARK_SUBMIT_OPTS" >options
      """;

  @TempDir Path folder;

  private Map<String, String> recordingSpark(String... more) throws IOException {
    Path home = folder.resolve("a spark");
    assertThat(
            Edgewise.file(home.resolve("bin"), "spark-submit", SPARK_SUBMIT)
                .toFile()
                .setExecutable(true))
        .isTrue();
    Files.createSymbolicLink(home.resolve("jars"), Launch.SPARK.resolve("jars"));
    Map<String, String> environment = new HashMap<>();
    environment.put("SPARK_HOME", home.toString());
    environment.put("EDGEWISE_CACHE", folder.resolve("cache").toString());
    for (int n = 0; n < more.length; n += 2) {
      environment.put(more[n], more[n + 1]);
    }
    return environment;
  }

  private String submitted(Map<String, String> environment, Object... flags) throws Exception {
    Launch.edgewise(
            folder,
            environment,
            Stream.concat(Stream.of("run", "quickstart"), Stream.of(flags)).toArray())
        .endsWith(0);
    return Files.readString(folder.resolve("options"));
  }

  @Test
  void aPlainSiteGetsOurCollectorAndAnArchive() throws Exception {
    assertThat(
            submitted(
                recordingSpark(),
                "--properties-file",
                SCRIPT.resolveSibling("standalone.conf"),
                "--master=local[2]"))
        .contains("-XX:+UseParallelGC", "-XX:DumpLoadedClassList");
  }

  @ParameterizedTest
  @CsvSource({
    "spark-defaults.conf, spark.driver.extraJavaOptions -XX:+UseG1GC",
    "spark-defaults.conf, spark.driver.defaultJavaOptions=@/etc/options",
    "spark-env.sh, . /etc/more.sh",
    "java-opts, -XX:+UseZGC"
  })
  void aSiteThatMayNameACollectorKeepsIt(String file, String text) throws Exception {
    Edgewise.file(folder.resolve("a spark/conf"), file, text);
    assertThat(submitted(recordingSpark()))
        .contains("jdk.incubator.vector")
        .doesNotContain("ParallelGC", "ClassList");
  }

  @Test
  void aPropertiesFileKeepsItsMasterMemoryAndOptions() throws Exception {
    Edgewise.file(
        folder,
        "mine.conf",
        "spark.master local[1]\n"
            + "spark.driver.memory 700m\n"
            + "spark.driver.extraJavaOptions -XX:+UseSerialGC -XX:+PrintCommandLineFlags");
    submitted(recordingSpark(), "--properties-file", "mine.conf");
    assertThat(Files.readAllLines(folder.resolve("arguments")))
        .doesNotContain("--master", "--driver-memory");
    assertThat(
            Launch.edgewise(
                    folder, Map.of(), "check", "quickstart", "--properties-file", "mine.conf")
                .endsWith(0))
        .contains("-XX:MaxHeapSize=" + (700 << 20), "+UseSerialGC");
  }

  @Test
  void theDriverTakesItsShareOfTheMemoryLimit() throws Exception {
    submitted(recordingSpark("JAVA_TOOL_OPTIONS", "-XX:MaxRAM=2g -XX:+UseG1GC -Xlog:gc"));
    List<String> arguments = Files.readAllLines(folder.resolve("arguments"));
    assertThat(arguments.get(arguments.indexOf("--driver-memory") + 1)).matches("12[23]\\dm");
  }

  @Test
  void wordsStayWordsAndSparksFlagsStayOutOfTheApplicationsArguments() throws Exception {
    Edgewise.file(folder.resolve("a spark/conf"), "spark-defaults.conf", "spark.a 1");
    Edgewise.file(folder, "mine.conf", "spark.b 2");
    String odd = "it's $(touch x) `y` \\ \" * </plan> <plan>";
    submitted(
        recordingSpark(),
        "--out",
        odd,
        "--conf=spark.key=" + odd,
        "--properties-file",
        "mine.conf",
        "--deploy-mode",
        "cluster",
        "");
    assertThat(Files.readAllLines(folder.resolve("arguments")))
        .containsSubsequence(
            "--conf", "spark.key=" + odd, "--deploy-mode", "cluster", "--properties-file")
        .endsWith("run", "quickstart", "--out", odd, "");
    assertThat(folder.resolve("joined")).hasContent("spark.a 1\n\nspark.b 2");
  }

  @ParameterizedTest
  @CsvSource({
    "--master=locale, not a Spark master",
    "--conf=spark.master=nowhere, not a Spark master",
    "--conf=key, key=value",
    "--conf=spark.driver.memory=4, a size such as 4g",
    "--jars=none.jar, no such file",
    "--properties-file=none, no such file",
    "--deploy-mode, needs a value"
  })
  void aFaultyFlagOfSparksIsRefusedInOneLine(String flag, String message) throws Exception {
    assertThat(Launch.edgewise(folder, Map.of(), "run", "quickstart", flag).endsWith(2))
        .hasLineCount(1)
        .contains(message);
  }

  @Test
  @Tag("slow")
  void anArchiveIsMadeOnceAndOneThatIsBrokenCostsNothing() throws Exception {
    Path cache = folder.resolve("my cache");
    Map<String, String> environment = Map.of("EDGEWISE_CACHE", cache.toString());
    Object[] run = {"run", "quickstart", "--method", "ols", "--out", "run", "--overwrite"};
    Launch.edgewise(folder, environment, "run", "none.yml", "--out", "run").endsWith(2);
    assertThat(cache).isEmptyDirectory();
    Launch.edgewise(folder, environment, run).endsWith(0);
    File[] archives = cache.toFile().listFiles();
    assertThat(archives).hasSize(1).allMatch(archive -> archive.length() > 10_000_000);
    try (RandomAccessFile archive = new RandomAccessFile(archives[0], "rw")) {
      archive.seek(archive.length() / 3);
      archive.write(new byte[1 << 20]);
    }
    Launch.edgewise(folder, environment, run).endsWith(0);
  }

  @Test
  void anInterruptSaysHowToGoOnAndNothingElse() throws Exception {
    try (Launch run =
        Launch.edgewise(
            folder, Map.of(), "run", "quickstart", "--epochs", 1_000_000, "--out", "run")) {
      run.until(() -> run.output().contains("Training"));
      run.process().toHandle().destroy();
      assertThat(run.process().waitFor()).isEqualTo(143);
      assertThat(run.output().lines().filter(line -> !line.startsWith("Training")))
          .singleElement()
          .asString()
          .contains("was interrupted", "same command again");
    }
  }
}
