package dev.edgewise.jobs.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** A Spark master and two workers of one core each: real processes, on loopback. */
final class StandaloneCluster implements AutoCloseable {
  private final List<Launch> daemons = new ArrayList<>();
  private final Path folder;
  private final String url;

  static final String[] SPECULATION = {
    "spark.speculation=true",
    // Or a slow machine would give the frozen executor up for dead before its duplicate ends.
    "spark.network.timeout=900s",
    "spark.speculation.quantile=0.5",
    "spark.speculation.multiplier=1",
    "spark.speculation.efficiency.enabled=false"
  };

  StandaloneCluster(Path folder) throws Exception {
    this(folder, Map.of());
  }

  /** The first worker's executors get an environment of their own. */
  StandaloneCluster(Path folder, Map<String, String> first) throws Exception {
    this.folder = folder;
    Files.write(Launch.SPARK.resolve("RELEASE"), new byte[0]);
    int port = Launch.freePort();
    url = "spark://127.0.0.1:" + port;
    Launch master = start(Map.of(), "master.Master", "--host", "127.0.0.1", "--port", port);
    master.until(() -> master.output().contains("ALIVE"));
    // Spark never speculates on the same host, so the workers go by two names of loopback.
    for (String host : List.of("127.0.0.1", "localhost")) {
      start(
          daemons.size() == 1 ? first : Map.of(),
          "worker.Worker",
          "--host",
          host,
          "--cores",
          1,
          "--memory",
          "1g",
          "--work-dir",
          folder.resolve(host),
          url);
    }
    master.until(() -> master.output().split("Registering worker", -1).length > 2);
  }

  private Launch start(Map<String, String> own, String daemon, Object... arguments)
      throws IOException {
    List<?> command =
        Stream.concat(
                Stream.of(
                    System.getProperty("java.home") + "/bin/java",
                    "@" + Path.of("../submit/jvm.options").toAbsolutePath(),
                    "-Xmx256m",
                    "-XX:TieredStopAtLevel=1",
                    "-XX:+UseSerialGC",
                    "-Dspark.master.rest.enabled=false",
                    "-cp",
                    Launch.SPARK + "/jars/*",
                    "org.apache.spark.deploy." + daemon,
                    "--webui-port",
                    0),
                Stream.of(arguments))
            .toList();
    Map<String, String> environment = new HashMap<>(own);
    environment.putAll(
        Map.of("SPARK_HOME", Launch.SPARK.toString(), "SPARK_SCALA_VERSION", "2.13"));
    daemons.add(Launch.of(folder, environment, command));
    return daemons.get(daemons.size() - 1);
  }

  /** Submits a run on both workers. */
  Launch submit(Map<String, String> environment, List<?> arguments, String... settings)
      throws IOException {
    Map<String, String> quick = new HashMap<>(environment);
    quick.put("JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1");
    return Launch.edgewise(
        folder,
        quick,
        Launch.configured(
            Stream.concat(arguments.stream(), Stream.of("--master", url)).toList(),
            Stream.concat(
                Stream.of(
                    "spark.driver.host=127.0.0.1",
                    "spark.ui.enabled=false",
                    "spark.locality.wait=0",
                    "spark.cores.max=2",
                    "spark.scheduler.minRegisteredResourcesRatio=1",
                    "spark.executor.extraJavaOptions=-XX:+UseSerialGC"
                        + " -Djava.net.preferIPv4Stack=true"),
                Stream.of(settings))));
  }

  /** The process of the first worker's executor. */
  ProcessHandle executor() {
    return daemons
        .get(1)
        .process()
        .children()
        .filter(ProcessHandle::isAlive)
        .max(Comparator.comparing(child -> child.info().startInstant().orElse(Instant.MIN)))
        .orElseThrow();
  }

  @Override
  public void close() {
    daemons.forEach(Launch::close);
  }

  /** Freezes the first executor until a condition holds. */
  void stallUntil(Launch driver, Callable<Boolean> condition) throws Exception {
    long straggler = executor().pid();
    Launch.of(folder, Map.of(), List.of("bash", "-c", "kill -STOP " + straggler)).endsWith(0);
    driver.until(condition);
    Launch.of(folder, Map.of(), List.of("bash", "-c", "kill -CONT " + straggler)).endsWith(0);
  }
}
