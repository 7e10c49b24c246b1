package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.builder.api.ConfigurationBuilderFactory;
import org.apache.spark.SparkConf;
import org.slf4j.LoggerFactory;

/**
 * Sends the driver's log to spark.log in the run directory. If that is remote, the log goes to a
 * local file, which is copied there as it grows, so that a driver that is killed leaves it behind.
 */
final class SparkLog {
  private static final long COPY_SECONDS = 3;

  /** A log is copied again only once it has grown by this share, or a minute has passed. */
  private static final double GROWTH = 0.02;

  private final RunDirectory directory;
  private final Path file;
  private final ScheduledExecutorService copier =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "edgewise-log");
            thread.setDaemon(true);
            return thread;
          });
  private long copiedBytes;
  private long copiedAt;

  private SparkLog(RunDirectory directory, Path file) {
    this.directory = directory;
    this.file = file;
  }

  /** On Kubernetes a driver in a pod calls itself a client. */
  private static boolean onCluster() {
    return "cluster".equals(System.getProperty("spark.submit.deployMode"))
        || Boolean.getBoolean("spark.kubernetes.submitInDriver");
  }

  /**
   * Until there is a run directory nothing is logged, unless the cluster keeps the driver's output.
   */
  static void silence() {
    if (!onCluster()) {
      var builder = ConfigurationBuilderFactory.newConfigurationBuilder();
      builder.add(builder.newAppender("none", "Null"));
      builder.add(builder.newRootLogger(Level.OFF).add(builder.newAppenderRef("none")));
      Configurator.reconfigure(builder.build());
    }
  }

  static SparkLog start(RunDirectory directory) {
    // Spark sets logging up when it first logs, and may then load its own defaults over ours.
    new SparkConf(false).log();
    try {
      boolean local = Storage.local(directory.root());
      String place = Storage.shown(directory.path("spark.log"));
      Path file = local ? Path.of(place) : Files.createTempFile("edgewise-", ".log");
      SparkLog log = new SparkLog(directory, file);
      if (!local) {
        log.follow();
      }
      configure(log.file);
      return log;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Goes on from the log of an earlier driver. */
  @SuppressWarnings("FutureReturnValueIgnored") // A copy reports its own failure.
  private void follow() throws IOException {
    if (directory.storage().exists(directory.path("spark.log"))) {
      try (InputStream in = directory.storage().open(directory.path("spark.log"));
          OutputStream out = Files.newOutputStream(file)) {
        in.transferTo(out);
      }
    }
    copier.scheduleWithFixedDelay(this::copyIfDue, COPY_SECONDS, COPY_SECONDS, TimeUnit.SECONDS);
  }

  private void copyIfDue() {
    double grown = (double) (file.toFile().length() - copiedBytes);
    boolean old = System.nanoTime() - copiedAt > TimeUnit.MINUTES.toNanos(1);
    if (grown > GROWTH * (double) copiedBytes || (grown > 0 && old)) {
      copy();
    }
  }

  private static void configure(Path file) {
    var builder = ConfigurationBuilderFactory.newConfigurationBuilder();
    var layout = builder.newLayout("PatternLayout").addAttribute("pattern", "%d %p %c{1}: %m%n");
    // Log4j expands lookups in a file name; doubling the dollar keeps one as text.
    String name = file.toString().replace("${", "$${");
    builder.add(builder.newAppender("file", "File").addAttribute("fileName", name).add(layout));
    var root = builder.newRootLogger(Level.INFO).add(builder.newAppenderRef("file"));
    if (onCluster()) {
      var console = builder.newAppender("container", "Console");
      builder.add(console.addAttribute("target", "SYSTEM_ERR").add(layout));
      root.add(builder.newAppenderRef("container"));
    }
    builder
        .add(builder.newLogger("org.apache.hadoop", Level.WARN))
        .add(builder.newLogger("org.apache.parquet", Level.WARN));
    Configurator.reconfigure(builder.add(root).setStatusLevel(Level.OFF).build());
  }

  /** If this fails, as on a full disk, the local file remains. */
  private synchronized boolean copy() {
    try {
      copiedBytes = Files.size(file);
      copiedAt = System.nanoTime();
      directory.storage().publish(directory.path("spark.log"), out -> Files.copy(file, out));
      return true;
    } catch (IOException | UncheckedIOException e) {
      LoggerFactory.getLogger(SparkLog.class).warn("The log stays in {}: {}", file, e.toString());
      return false;
    }
  }

  void close() {
    copier.shutdown();
    if (!Storage.local(directory.root()) && copy()) {
      file.toFile().deleteOnExit();
    }
  }

  @Override
  public String toString() {
    return Storage.shown(directory.path("spark.log"))
        + (Storage.local(directory.root()) ? "" : ", or if that could not be written in " + file);
  }
}
