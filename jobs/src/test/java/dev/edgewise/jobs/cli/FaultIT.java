package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Breaks a run on a standalone cluster with HDFS. It must end as an unbroken local run does. It
 * takes several minutes, and so runs only with -Pfaults.
 */
@Tag("slow")
class FaultIT {
  @TempDir static Path folder;
  private static MiniDFSCluster hdfs;
  private static DistributedFileSystem files;
  private static StandaloneCluster spark;
  private static Path config;

  private final String out = hdfs.getURI() + "/" + UUID.randomUUID();

  @BeforeAll
  static void start() throws Exception {
    spark = new StandaloneCluster(folder);
    Configuration settings = new Configuration();
    settings.set("dfs.datanode.hostname", "127.0.0.1");
    hdfs = new MiniDFSCluster.Builder(settings, folder.resolve("hdfs").toFile()).build();
    files = hdfs.getFileSystem();
    Edgewise.command(
            "simulate",
            Edgewise.file(folder, "data.yml", "Data: {synthetic_data: {N: 30, sigma: 1e-3}}"),
            "--out",
            hdfs.getURI() + "/data")
        .succeeds();
    config =
        Edgewise.file(
            folder,
            "c.yml",
            """
            {chains: 2, num_epochs: 3000, write_start: 1, Training: {checkpoint_seconds: 0.3, shuffle: true},
             Data: {series: '%1$s/data/series.csv', frequencies: '%1$s/data/frequencies.csv'}}
            """
                .formatted(hdfs.getURI()));
    Edgewise.command("run", config, "--out", folder.resolve("unbroken")).succeeds();
  }

  @AfterAll
  static void stop() {
    spark.close();
    hdfs.close();
  }

  private Launch submit(String... settings) throws IOException {
    return spark.submit(Map.of(), List.of("run", config, "--out", out), settings);
  }

  private org.apache.hadoop.fs.Path path(String name) {
    return new org.apache.hadoop.fs.Path(out + name);
  }

  private FileStatus[] find(String pattern) throws IOException {
    return files.globStatus(path(pattern));
  }

  /** Starts the run, and returns once both chains are past a checkpoint. */
  private Launch midway(String... settings) throws Exception {
    Launch driver = submit(settings);
    driver.until(
        () ->
            Stream.of(find("/_work/*/*/*.checkpoint.json"))
                    .filter(file -> file.getLen() > 0)
                    .map(file -> file.getPath().getParent())
                    .distinct()
                    .count()
                == 2);
    return driver;
  }

  private String read(String name) throws IOException {
    try (InputStream in = files.open(path(name))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private void assertEqualsTheUnbrokenRun() throws IOException {
    assertThat(folder.resolve("unbroken/edges.csv")).hasContent(read("/edges.csv"));
    for (String table : List.of("samples", "losses")) {
      Function<Object, Row> digest =
          run -> Edgewise.table(run, table).selectExpr("count(*)", "sum(hash(*))").head();
      assertThat(digest.apply(out)).as(table).isEqualTo(digest.apply(folder.resolve("unbroken")));
    }
    List<Row> chains =
        Edgewise.table(out, "chains").select("resumed_at", "telemetry_off").collectAsList();
    assertThat(chains)
        .hasSize(2)
        .anyMatch(chain -> chain.getLong(0) > 0)
        .allMatch(chain -> chain.getBoolean(1));
  }

  @Test
  void aKilledExecutorsChainGoesOnFromItsCheckpoint() throws Exception {
    try (Launch driver = midway()) {
      spark.executor().destroyForcibly();
      driver.endsWith(0);
    }
    assertEqualsTheUnbrokenRun();
  }

  @Test
  void aSpeculativeDuplicateIsCountedOnce() throws Exception {
    try (Launch driver = midway(StandaloneCluster.SPECULATION)) {
      spark.stallUntil(driver, () -> find("/_commits/*").length == 2);
      driver.endsWith(0);
    }
    assertThat(read("/spark.log")).contains("speculatable");
    assertEqualsTheUnbrokenRun();
  }

  @Test
  void aSecondDriverIsRefusedUntilTheFirstIsKilledAndThenFinishesTheRun() throws Exception {
    try (Launch driver = midway()) {
      Edgewise.command("run", config, "--out", out)
          .isRefused("in use by another driver", "process " + driver.process().pid());
    }
    submit().endsWith(0);
    assertEqualsTheUnbrokenRun();
  }

  @Test
  void aFullDiskFailsTheRunAndTheSameCommandFinishesIt() throws Exception {
    try (Launch driver = midway("spark.task.maxFailures=2")) {
      files.setQuota(path(""), HdfsConstants.QUOTA_DONT_SET, 1);
      assertThat(driver.endsWith(1)).contains("quota", "the same command");
    }
    assertThat(files.exists(path("/summary.json"))).isFalse();
    files.setQuota(path(""), HdfsConstants.QUOTA_DONT_SET, HdfsConstants.QUOTA_RESET);
    submit().endsWith(0);
    assertEqualsTheUnbrokenRun();
  }

  @Test
  void keysOutliveAKilledExecutorAndThenAKilledDriver() throws Exception {
    Path table =
        Edgewise.file(
            folder,
            "keys.csv",
            "shop,time,a,b,c,d,e\n"
                + IntStream.range(0, 120)
                    .boxed()
                    .flatMap(
                        key ->
                            Tables.csv(Tables.autoregression(200, key))
                                .lines()
                                .skip(1)
                                .map(line -> key + line.substring(1)))
                    .collect(Collectors.joining("\n")));
    List<Object> command =
        List.of(
            "infer",
            table,
            "--by",
            "shop",
            "--model",
            "auto",
            "--set",
            "Training.checkpoint_seconds=0.5",
            "--out");
    Edgewise.command(Stream.concat(command.stream(), Stream.of(folder.resolve("keys"))).toArray())
        .succeeds();
    List<Object> remote = Stream.concat(command.stream(), Stream.of(out)).toList();
    try (Launch driver = spark.submit(Map.of(), remote)) {
      driver.until(() -> find("/_commits/*").length > 1);
      spark.executor().destroyForcibly();
      int before = find("/_commits/*").length;
      driver.until(() -> find("/_commits/*").length > before + 3);
    }
    assertThat(files.exists(path("/summary.json"))).isFalse();
    assertThat(spark.submit(Map.of(), remote).endsWith(0)).contains("stored already");
    assertThat(folder.resolve("keys/edges.csv")).hasContent(read("/edges.csv"));
    assertThat(Edgewise.table(out, "samples").count())
        .isEqualTo(Edgewise.table(folder.resolve("keys"), "samples").count());
  }
}
