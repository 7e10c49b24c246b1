package dev.edgewise.jobs.launch;

import dev.edgewise.InputException;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What is installed on this machine, and what its owners have set.
 *
 * @param root the checkout or the unpacked archive
 * @param heapBytes the share of the memory that a driver may take, within a container's limit
 */
record Site(Path root, Path jar, Map<String, String> environment, long heapBytes) {
  static String java() {
    return System.getProperty("java.home") + "/bin/java";
  }

  /** Empty if it is not set. */
  String variable(String name) {
    return environment.getOrDefault(name, "");
  }

  /** Whether Spark is an installation of its own, and not jars from Maven. */
  boolean stock() {
    return !variable("SPARK_HOME").isEmpty();
  }

  Path spark() {
    return stock() ? Path.of(variable("SPARK_HOME")) : jar.resolveSibling("spark");
  }

  Path conf() {
    String given = variable("SPARK_CONF_DIR");
    return given.isEmpty() ? spark().resolve("conf") : Path.of(given);
  }

  Path defaults() {
    return conf().resolve("spark-defaults.conf");
  }

  List<String> confFiles() {
    String[] names = conf().toFile().list();
    return names == null ? List.of() : List.of(names);
  }

  /** Spark's own scripts need Bash. */
  boolean canRunSparkSubmit() {
    if (stock() && Files.isExecutable(spark().resolve("bin/spark-submit"))) {
      for (String folder : variable("PATH").split(":", -1)) {
        if (new File(folder, "bash").canExecute()) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * All the options that others give the driver's JVM, or null if some cannot be known: a script
   * may set them, or they name a file of further ones, or this JVM is not HotSpot.
   */
  @Nullable String jvmOptions(SparkFlags flags) {
    StringBuilder all = new StringBuilder();
    for (String name :
        List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS", "SPARK_SUBMIT_OPTS")) {
      all.append(' ').append(variable(name));
    }
    flags.driverOptions().forEach(option -> all.append(' ').append(option));
    return confFiles().contains("spark-env.sh")
            || confFiles().contains("java-opts")
            || !System.getProperty("java.vm.name").contains("Server VM")
            || Pattern.compile("[\\s\"']@|VMOptionsFile|XX:Flags").matcher(all).find()
        ? null
        : all.toString();
  }

  /** An archive comes without Spark, and gets it from Maven when it is first used. */
  void fetchSpark() throws IOException {
    Path jars = spark().resolve("jars");
    if (Files.isDirectory(jars)) {
      return;
    }
    if (stock()) {
      throw new InputException("SPARK_HOME is " + spark() + ", which has no folder jars");
    }
    System.err.println("SPARK_HOME is not set; fetching Spark with Maven, once.");
    Path fetching = spark().resolve("fetching");
    Process maven;
    try {
      maven =
          new ProcessBuilder(
                  "mvn",
                  "-B",
                  "-q",
                  "-f",
                  root.resolve("submit/spark-pom.xml").toString(),
                  "dependency:copy-dependencies",
                  "-DoutputDirectory=" + fetching)
              .redirectErrorStream(true)
              .start();
    } catch (IOException e) {
      throw new IOException("Maven is needed here. Install it, or set SPARK_HOME", e);
    }
    String log = new String(maven.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (maven.onExit().join().exitValue() != 0) {
      throw new IOException("Spark could not be fetched:\n" + log);
    }
    Files.move(fetching, jars);
  }

  /** Whether spark-submit would apply any settings of the site's. */
  boolean configured() {
    for (String name : confFiles()) {
      if (!name.endsWith(".template")) {
        return true;
      }
    }
    return !variable("SPARK_SUBMIT_OPTS").isEmpty();
  }
}
