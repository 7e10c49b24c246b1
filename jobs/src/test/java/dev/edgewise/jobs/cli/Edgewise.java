package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.numerics.torch.TorchSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The outcome of a command that ran in this JVM, on the Spark session that all tests share. */
public record Edgewise(int status, String out, String err) {
  /** With Kryo, as many clusters have it. The tests that start processes have Spark's default. */
  public static SparkSession spark() {
    TorchSettings.apply();
    return SparkSession.builder()
        .master("local[2]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .getOrCreate();
  }

  public static Edgewise command(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.execute(
            Stream.of(arguments).map(String::valueOf).toArray(String[]::new),
            new Terminal(new PrintWriter(out, true), new PrintWriter(err, true), false),
            new Cluster(JavaSparkContext.fromSparkContext(spark().sparkContext())));
    return new Edgewise(status, out.toString(), err.toString());
  }

  public Edgewise succeeds() {
    assertThat(status).as(err).isZero();
    return this;
  }

  public void isRefused(String... words) {
    assertThat(status).as(out + err).isEqualTo(2);
    assertThat(err).hasLineCount(1).contains(words);
  }

  public static Path file(Path folder, String name, String text) throws IOException {
    Files.createDirectories(folder);
    return Files.writeString(folder.resolve(name), text);
  }

  public static JsonNode json(Path file) throws IOException {
    return Json.MAPPER.readTree(file.toFile());
  }

  /** The row of summary.json for a method at the first point. */
  public static JsonNode result(Path run, String method) throws IOException {
    return json(run.resolve("summary.json"))
        .get("results")
        .valueStream()
        .filter(row -> row.get("method").asText().equals(method))
        .findFirst()
        .orElseThrow();
  }

  /** A table as Spark's own reader sees it. */
  public static Dataset<Row> table(Object run, String name) {
    return spark().read().parquet(run + "/" + name);
  }
}
