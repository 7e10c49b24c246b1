package dev.edgewise.jobs.cli;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that are Spark's. The launcher hands them to spark-submit as well. */
final class SparkOptions {
  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Spark's master (default: local[*], on loopback).")
  private @Nullable String master;

  @Option(names = "--conf", paramLabel = "KEY=VALUE", description = "A Spark setting.")
  private Map<String, String> conf = new LinkedHashMap<>();

  Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>(conf);
    if (master != null) {
      settings.put("spark.master", master);
    }
    return settings;
  }
}
