package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Breaks a run on an S3 server on loopback. The server is moto, so this needs its Python on the
 * path.
 */
@Tag("slow")
class ObjectStoreFaultIT {
  private static final String SECRET = "quite-a-secret";
  private static final String CONNECTOR =
      String.join(":", Launch.jars("hadoop-aws-.*|bundle-.*|analyticsaccelerator-.*"));

  /** Only the driver has the keys, and only in its environment. */
  private static final Map<String, String> DRIVER =
      Map.of(
          "AWS_ACCESS_KEY_ID",
          "dummy",
          "AWS_SECRET_ACCESS_KEY",
          SECRET,
          "AWS_EC2_METADATA_DISABLED",
          "true",
          "SPARK_DIST_CLASSPATH",
          CONNECTOR);

  @TempDir static Path folder;
  private static Launch server;
  private static StandaloneCluster spark;
  private static Map<String, String> client;
  private static FileSystem files;
  private static Path config;

  private final String out = "s3a://runs/" + UUID.randomUUID();

  @BeforeAll
  static void start() throws Exception {
    System.setProperty("aws.disableEc2Metadata", "true");
    int port = Launch.freePort();
    server =
        Launch.of(
            folder,
            Map.of(),
            List.of(
                "python3",
                Path.of("src/test/python/s3_server.py").toAbsolutePath(),
                port,
                folder.resolve("faults")));
    client =
        Map.of(
            "fs.s3a.endpoint",
            "http://127.0.0.1:" + port,
            "fs.s3a.endpoint.region",
            "us-east-1",
            "fs.s3a.path.style.access",
            "true",
            "fs.s3a.aws.credentials.provider",
            "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "fs.s3a.buffer.dir",
            folder + "/buffers");
    spark = new StandaloneCluster(folder);
    server.until(() -> server.output().contains("Running on"));
    Configuration settings = new Configuration();
    client.forEach(settings::set);
    Map.of("fs.s3a.access.key", "dummy", "fs.s3a.secret.key", SECRET).forEach(settings::set);
    files = FileSystem.newInstance(URI.create("s3a://runs"), settings);
    config =
        Edgewise.file(
            folder,
            "c.yml",
            "{chains: 2, num_epochs: 3000, Training: {checkpoint_seconds: 1, shuffle: true}, Data:"
                + " {synthetic_data: {N: 30, sigma: 1e-3}}}");
    Edgewise.command("run", config, "--out", folder.resolve("unbroken")).succeeds();
  }

  @AfterAll
  static void stop() throws IOException {
    files.close();
    spark.close();
    server.close();
  }

  private Launch submit(String... settings) throws IOException {
    return spark.submit(
        DRIVER,
        List.of("run", config, "--out", out),
        Stream.of(
                client.entrySet().stream().map(entry -> "spark.hadoop." + entry),
                Stream.of(
                    "spark.executor.extraClassPath=" + CONNECTOR,
                    "spark.executorEnv.AWS_EC2_METADATA_DISABLED=true"),
                Stream.of(settings))
            .flatMap(some -> some)
            .toArray(String[]::new));
  }

  private List<FileStatus> find(String pattern) throws IOException {
    List<FileStatus> found = new ArrayList<>();
    try {
      for (var all = files.listFiles(new org.apache.hadoop.fs.Path(out), true); all.hasNext(); ) {
        found.add(all.next());
      }
    } catch (FileNotFoundException e) {
      return found;
    }
    return found.stream()
        .filter(file -> file.getPath().toString().matches(Pattern.quote(out) + pattern))
        .toList();
  }

  private boolean midway() throws Exception {
    Thread.sleep(200);
    return find("/_work/.*checkpoint.json").stream()
            .map(file -> file.getPath().getParent())
            .distinct()
            .count()
        == 2;
  }

  private String read(Object path) throws IOException {
    try (InputStream in = files.open(new org.apache.hadoop.fs.Path(path.toString()))) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private void assertEqualsTheUnbrokenRun() throws IOException {
    assertThat(folder.resolve("unbroken/edges.csv")).hasContent(read(out + "/edges.csv"));
    assertThat(find("/samples/.*")).hasSize(2);
    for (FileStatus file : find("/.*")) {
      assertThat(read(file.getPath())).as("%s", file.getPath()).doesNotContain(SECRET);
    }
  }

  @Test
  void aKilledDriverAndAFailedWriteLoseNothing() throws Exception {
    try (Launch driver = submit()) {
      driver.until(() -> midway() && !find("/spark.log").isEmpty());
    }
    assertThat(read(out + "/spark.log")).contains("SparkContext");
    String manifest = read(out + "/run.json");
    Files.writeString(folder.resolve("faults"), "run\\.json");
    assertThat(submit().endsWith(1)).contains("Out of order").doesNotContain(SECRET);
    assertThat(read(out + "/run.json")).isEqualTo(manifest);
    Files.delete(folder.resolve("faults"));
    submit().endsWith(0);
    assertEqualsTheUnbrokenRun();
    assertThat(read(find("/_commits/.*").get(0).getPath())).containsPattern("\"resumed_at\":[1-9]");
  }

  @Test
  void aSpeculativeDuplicateIsCountedOnce() throws Exception {
    try (Launch driver = submit(StandaloneCluster.SPECULATION)) {
      driver.until(this::midway);
      spark.stallUntil(driver, () -> find("/_commits/.*").size() == 2);
      driver.endsWith(0);
    }
    assertThat(read(out + "/spark.log")).contains("speculatable");
    assertEqualsTheUnbrokenRun();
  }
}
