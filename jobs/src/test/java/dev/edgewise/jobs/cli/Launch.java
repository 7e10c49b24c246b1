package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process started by a test, with its output in a file. Closing it kills it and its children. */
record Launch(Process process, Path log) implements AutoCloseable {
  static final Path SPARK = Path.of("target/spark").toAbsolutePath();
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  /** A port on loopback that was free just now. */
  static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }

  /** The jars of the tests' own class path whose names match. */
  static List<String> jars(String names) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(jar -> new File(jar).getName().matches(names))
        .toList();
  }

  /** Each setting as --conf and its text, after some other arguments. */
  static Object[] configured(List<?> arguments, Stream<String> settings) {
    return Stream.concat(
            arguments.stream(), settings.flatMap(setting -> Stream.of("--conf", setting)))
        .toArray();
  }

  static Launch of(Path folder, Map<String, String> environment, List<?> command)
      throws IOException {
    Path log = Files.createTempFile(folder, "process", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command.stream().map(String::valueOf).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().remove("SPARK_HOME");
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().putAll(environment);
    return new Launch(builder.start(), log);
  }

  /** The launcher, called from another folder. */
  static Launch edgewise(Path folder, Map<String, String> environment, Object... arguments)
      throws IOException {
    return of(
        folder,
        environment,
        Stream.concat(
                Stream.of(Path.of("../submit/edgewise").toAbsolutePath()), Stream.of(arguments))
            .toList());
  }

  String output() throws IOException {
    return Files.readString(log);
  }

  /** Waits for the exit status, and returns the output. */
  String endsWith(int status) throws Exception {
    try (this) {
      assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as(output()).isTrue();
      assertThat(process.exitValue()).as(output()).isEqualTo(status);
      return output();
    }
  }

  /** Waits for something that must happen while this process runs. */
  void until(Callable<Boolean> condition) throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!condition.call()) {
      assertThat(process.isAlive() && Instant.now().isBefore(deadline)).as(output()).isTrue();
      Thread.sleep(50);
    }
  }

  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
  }
}
