package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.logging.log4j.core.config.builder.api.ConfigurationBuilderFactory;
import org.apache.spark.SparkConf;
import org.slf4j.LoggerFactory;

/**
 * Sends the driver's log to spark.log in the run directory, by way of a local file if that is
 * remote.
 */
final class SparkLog {
  private final RunDirectory directory;
  private final Path file;

  private SparkLog(RunDirectory directory, Path file) {
    this.directory = directory;
    this.file = file;
  }

  /** Until there is a run directory, nothing is logged. */
  static void silence() {
    var builder = ConfigurationBuilderFactory.newConfigurationBuilder();
    Configurator.reconfigure(
        builder
            .add(builder.newAppender("none", "Null"))
            .add(builder.newRootLogger(Level.OFF).add(builder.newAppenderRef("none")))
            .build());
  }

  static SparkLog start(RunDirectory directory) {
    // Spark sets logging up when it first logs, and may then load its own defaults over ours.
    new SparkConf(false).log();
    try {
      Path file =
          Storage.local(directory.root())
              ? Path.of(Storage.shown(directory.path("spark.log")))
              : Files.createTempFile("edgewise-", ".log");
      var builder = ConfigurationBuilderFactory.newConfigurationBuilder();
      // Log4j expands lookups in a file name; doubling the dollar keeps one as text.
      builder.add(
          builder
              .newAppender("file", "File")
              .addAttribute("fileName", file.toString().replace("${", "$${"))
              .add(
                  builder.newLayout("PatternLayout").addAttribute("pattern", "%d %p %c{1}: %m%n")));
      builder
          .add(builder.newLogger("org.apache.hadoop", Level.WARN))
          .add(builder.newLogger("org.apache.parquet", Level.WARN));
      Configurator.reconfigure(
          builder
              .add(builder.newRootLogger(Level.INFO).add(builder.newAppenderRef("file")))
              .setStatusLevel(Level.OFF)
              .build());
      return new SparkLog(directory, file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Copies the log to a remote run. If that fails, as on a full disk, the local file remains. */
  void store() {
    if (!Storage.local(directory.root())) {
      try {
        directory.storage().publish(directory.path("spark.log"), out -> Files.copy(file, out));
      } catch (IOException e) {
        LoggerFactory.getLogger(SparkLog.class).warn("The log stays in {}", file, e);
      }
    }
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
