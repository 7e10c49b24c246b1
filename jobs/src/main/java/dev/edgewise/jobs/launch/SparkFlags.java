package dev.edgewise.jobs.launch;

import dev.edgewise.InputException;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A command line, split into Spark's flags and the rest. Edgewise gets Spark's only where it runs
 * without spark-submit, since a cluster shows an application's arguments to everyone.
 */
final class SparkFlags {
  private static final Set<String> SPARKS =
      Set.of("--master", "--conf", "--jars", "--properties-file", "--deploy-mode");
  private static final Pattern WORD = Pattern.compile("(?:\"[^\"]*\"|'[^']*'|\\\\.|\\S)++");
  private static final List<String> SIZING =
      List.of("spark.master", "spark.executor.cores", "spark.executor.memory", "spark.task.cpus");
  private static final long BRIEF_BYTES = 600_000;
  private static final Pattern FEW_CHAINS = Pattern.compile("--chains[= ][1-4]( |$)");
  private static final String LOCAL = "local(\\[([1-9]\\d*|\\*)(, *\\d+)?])?";

  final List<String> arguments = new ArrayList<>();

  /** For spark-submit: all of Spark's flags but the properties file, and the default master. */
  final List<String> forSpark = new ArrayList<>();

  final List<String> plugins = new ArrayList<>();

  /** Those of the site's defaults, then of the properties file, then of --conf; the last wins. */
  private final Properties settings = new Properties();

  String master = "";

  /** The driver's heap as -Xmx takes it, or empty. */
  String memory = "";

  @Nullable Path properties;
  boolean help;

  /** How many words of {@link #forSpark} the user gave. */
  private final int given;

  SparkFlags(List<String> words, Path defaults) throws IOException {
    for (int n = 0; n < words.size(); n++) {
      String[] parts = words.get(n).split("=", 2);
      if (!SPARKS.contains(parts[0])) {
        help |= Set.of("-h", "--help", "-V", "--version").contains(words.get(n));
        arguments.add(words.get(n));
      } else if (parts.length == 1 && n + 1 == words.size()) {
        throw new InputException(parts[0] + " needs a value");
      } else {
        take(parts[0], parts.length == 2 ? parts[1] : words.get(++n));
      }
    }
    given = forSpark.size();
    for (Path file : Arrays.asList(properties, defaults)) {
      if (file != null && Files.isReadable(file)) {
        read(file).forEach(settings::putIfAbsent);
      }
    }
    master = master.isEmpty() ? setting("spark.master") : master;
    if (master.isEmpty()) {
      take("--master", "local[*]");
    } else if (!master.matches(LOCAL + "|local-cluster\\[.+]|yarn|spark://.+|k8s://.+")) {
      throw new InputException(
          "--master "
              + master
              + " is not a Spark master such as local[*], yarn or spark://host:7077");
    }
    String size = setting("spark.driver.memory");
    if (!size.isEmpty() && !size.matches("\\d+[mMgGtT][bB]?")) {
      throw new InputException("spark.driver.memory must be a size such as 4g, not " + size);
    }
    memory = size.replace("b", "").replace("B", "");
  }

  private static Properties read(Path file) throws IOException {
    Properties read = new Properties();
    try (Reader in = new InputStreamReader(Files.newInputStream(file), StandardCharsets.UTF_8)) {
      read.load(in);
    } catch (IllegalArgumentException malformed) {
      throw new InputException(file + ": " + malformed.getMessage(), malformed);
    }
    return read;
  }

  private String setting(String key) {
    return settings.getProperty(key, "").strip();
  }

  /**
   * The options that the settings give a driver's JVM on this machine, split as spark-submit splits
   * them.
   */
  List<String> driverOptions() {
    if (setting("spark.submit.deployMode").equals("cluster")) {
      return List.of();
    }
    return WORD.matcher(
            setting("spark.driver.defaultJavaOptions")
                + " "
                + setting("spark.driver.extraJavaOptions"))
        .results()
        .map(word -> word.group().replaceAll("\"([^\"]*)\"|'([^']*)'|\\\\(.)", "$1$2$3"))
        .toList();
  }

  private void take(String flag, String value) {
    switch (flag) {
      case "--master" -> master = value;
      case "--properties-file" -> properties = existing(flag, value);
      case "--conf" -> {
        int equals = value.indexOf('=');
        if (equals < 1) {
          throw new InputException("--conf " + value + ": write it as key=value");
        }
        settings.put(value.substring(0, equals), value.substring(equals + 1));
      }
      case "--jars" -> {
        plugins.clear();
        for (String jar : value.split(",", -1)) {
          if (!jar.isEmpty()) {
            plugins.add(jar.contains(":/") ? jar : existing(flag, jar).toString());
          }
        }
      }
      default -> settings.put("spark.submit.deployMode", value);
    }
    if (!flag.equals("--properties-file")) {
      forSpark.addAll(List.of(flag, value));
    }
  }

  private static Path existing(String flag, String name) {
    if (!Files.isRegularFile(Path.of(name))) {
      throw new InputException(flag + " " + name + ": no such file");
    }
    return Path.of(name);
  }

  String command() {
    return arguments.isEmpty() ? "" : arguments.get(0);
  }

  /** Whether the tasks run in the driver's JVM. */
  boolean local() {
    return master.matches(LOCAL);
  }

  /**
   * The arguments for a command that plans a job, without spark-submit. Of the files' settings it
   * gets those that size the tasks, and no secrets.
   */
  List<String> withSettings() {
    List<String> words = new ArrayList<>(arguments);
    int place = words.contains("--") ? words.indexOf("--") : words.size();
    for (int n = 0; n < given; n += 2) {
      if (Set.of("--master", "--conf").contains(forSpark.get(n))) {
        words.add(place++, forSpark.get(n) + "=" + forSpark.get(n + 1));
      }
    }
    for (String key : command().equals("check") ? SIZING : List.<String>of()) {
      if (!setting(key).isEmpty()
          && !(key.equals("spark.master") && forSpark.contains("--master"))) {
        words.add(place, "--conf=" + key + "=" + setting(key));
      }
    }
    return words;
  }

  /** Whether the user gave none of Spark's flags. */
  boolean none() {
    return given == 0 && properties == null;
  }

  /** Whether the arguments name only small files, and nothing that would make the chains long. */
  boolean brief() {
    long bytes = 0;
    for (int n = 1; n < arguments.size(); n++) {
      // The Python client names its files as URIs.
      File file =
          new File(
              arguments.get(n).startsWith("file:")
                  ? arguments.get(n).substring("file:".length())
                  : arguments.get(n));
      String flag = arguments.get(n).split("=", 2)[0];
      if (Set.of("--set", "--epochs", "--by").contains(flag)
          || (flag.equals("--chains") && !FEW_CHAINS.matcher(String.join(" ", arguments)).find())
          || (file.isDirectory() && !arguments.get(n - 1).equals("--out"))) {
        return false;
      }
      bytes += file.isFile() ? file.length() : 0;
    }
    return bytes > 0 && bytes < BRIEF_BYTES;
  }
}
