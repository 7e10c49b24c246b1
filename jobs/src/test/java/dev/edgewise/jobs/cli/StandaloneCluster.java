package dev.edgewise.jobs.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A Spark master and two workers of one core each: real processes, on loopback. */
final class StandaloneCluster implements AutoCloseable {
  private final List<Launch> daemons = new ArrayList<>();
  private final Path folder;
  private final String url;

  StandaloneCluster(Path folder) throws Exception {
    this.folder = folder;
    Files.write(Launch.SPARK.resolve("RELEASE"), new byte[0]);
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    url = "spark://127.0.0.1:" + port;
    Launch master = start("master.Master", "--host", "127.0.0.1", "--port", port);
    master.until(() -> master.output().contains("ALIVE"));
    // Spark never speculates on the same host, so the workers go by two names of loopback.
    for (String host : List.of("127.0.0.1", "localhost")) {
      start(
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

  private Launch start(String daemon, Object... arguments) throws IOException {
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
    daemons.add(
        Launch.of(
            folder,
            Map.of("SPARK_HOME", Launch.SPARK.toString(), "SPARK_SCALA_VERSION", "2.13"),
            command));
    return daemons.get(daemons.size() - 1);
  }

  String url() {
    return url;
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
}
