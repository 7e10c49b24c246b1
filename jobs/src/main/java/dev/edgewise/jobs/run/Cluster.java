package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.Closeable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** Spark's settings, and its context, which starts only when it is first needed. */
public final class Cluster implements Closeable {
  private static final Pattern LOCAL = Pattern.compile("local(?:\\[(\\d+|\\*)(?:,\\s*\\d+)?])?");

  /**
   * What Spark takes from the driver's environment for its executors. Its own method for that
   * changes between releases.
   */
  private static final Map<String, String> FROM_ENVIRONMENT =
      Map.of(
          "AWS_ACCESS_KEY_ID",
          "fs.s3a.access.key",
          "AWS_SECRET_ACCESS_KEY",
          "fs.s3a.secret.key",
          "AWS_SESSION_TOKEN",
          "fs.s3a.session.token",
          "AWS_ENDPOINT_URL",
          "fs.s3a.endpoint");

  private final Map<String, String> settings;
  private final Storage storage;
  private final boolean borrowed;
  private final boolean optional;
  private @Nullable JavaSparkContext context;

  /**
   * With the settings that spark-submit passed, and then those given here. If Spark is {@code
   * optional}, a small problem does without it.
   */
  public Cluster(Map<String, String> overrides, boolean optional) {
    this.optional = optional;
    settings = new HashMap<>();
    settings.put("spark.master", "local[*]");
    settings.put("spark.app.name", "edgewise");
    settings.put("spark.executor.heartbeatInterval", "2s");
    settings.put("spark.ui.showConsoleProgress", "false");
    System.getProperties().stringPropertyNames().stream()
        .filter(key -> key.startsWith("spark."))
        .forEach(key -> settings.put(key, System.getProperty(key)));
    settings.putAll(overrides);
    if (master().startsWith("local")) {
      settings.putIfAbsent("spark.driver.host", "127.0.0.1");
      settings.putIfAbsent("spark.driver.bindAddress", "127.0.0.1");
      settings.putIfAbsent("spark.ui.enabled", "false");
    }
    if (local()) {
      shareExecutorSettings();
      // The driver has this jar open already, and would spend a second on sending itself a copy.
      settings.computeIfPresent(
          "spark.jars",
          (key, jars) ->
              Arrays.stream(jars.split(","))
                  .filter(jar -> !jar.matches(".*/edgewise(-spark3)?\\.jar"))
                  .collect(Collectors.joining(",")));
    } else if (whole("spark.task.maxFailures", 4) > 2) {
      // Or Spark would give each new attempt to the broken executor, which is always free.
      settings.putIfAbsent("spark.excludeOnFailure.enabled", "true");
    }
    Configuration hadoop = new Configuration();
    FROM_ENVIRONMENT.forEach(
        (variable, key) ->
            Optional.ofNullable(System.getenv(variable))
                .ifPresent(value -> hadoop.set(key, value)));
    settings.forEach(
        (key, value) -> {
          if (key.startsWith("spark.hadoop.")) {
            hadoop.set(key.substring("spark.hadoop.".length()), value);
          }
        });
    storage = new Storage(hadoop);
    borrowed = false;
  }

  /** On a context that someone else started, and will stop. */
  public Cluster(JavaSparkContext running) {
    settings =
        Arrays.stream(running.getConf().getAll()).collect(Collectors.toMap(Tuple2::_1, Tuple2::_2));
    storage = new Storage(running.hadoopConfiguration());
    context = running;
    borrowed = true;
    optional = false;
  }

  /**
   * In a local run the driver is the executor, and Spark would wait for ever for a GPU to assign.
   */
  private void shareExecutorSettings() {
    settings.keySet().removeIf(key -> key.matches("spark\\.(task|executor)\\.resource\\..*"));
    settings.forEach(
        (key, value) -> {
          if (key.startsWith("spark.executorEnv.PYTORCH_")) {
            System.setProperty(key.substring("spark.executorEnv.".length()), value);
          }
        });
  }

  /**
   * Whether the driver runs on the cluster, whose manager then waits only so long for a context.
   */
  public boolean hostsDriver() {
    return setting("spark.submit.deployMode", "client").equals("cluster");
  }

  public Storage storage() {
    return storage;
  }

  public String master() {
    return setting("spark.master", "");
  }

  String setting(String key, String otherwise) {
    return settings.getOrDefault(key, otherwise);
  }

  int whole(String key, int otherwise) {
    String text = setting(key, Integer.toString(otherwise)).strip();
    if (!text.matches("[1-9]\\d{0,5}")) {
      throw new InputException(key + " must be a positive whole number, not " + text);
    }
    return Integer.parseInt(text);
  }

  /** Whether tasks run in the driver's own JVM. */
  public boolean local() {
    return LOCAL.matcher(master()).matches();
  }

  /** Whether each executor gets all the cores of its machine, whose number only it knows. */
  boolean takesWholeMachines() {
    return master().matches("spark://.*|local-cluster.*")
        && setting("spark.executor.cores", "").isEmpty();
  }

  /** How many tasks share one JVM, as far as the settings say. */
  int slots() {
    Matcher local = LOCAL.matcher(master());
    int cores = local.matches() ? threads(local.group(1)) : whole("spark.executor.cores", 1);
    int taskCores = whole("spark.task.cpus", 1);
    if (local.matches() && taskCores > cores) {
      throw new InputException(
          "spark.task.cpus is " + taskCores + ", but " + master() + " has " + cores + " cores");
    }
    return Math.max(1, cores / taskCores);
  }

  /** From what a local master has in brackets. */
  private static int threads(@Nullable String count) {
    if (count == null) {
      return 1;
    }
    return count.equals("*") ? Runtime.getRuntime().availableProcessors() : Integer.parseInt(count);
  }

  /** Of all executors, as far as the settings say. */
  public int cores() {
    return Math.max(slots(), coresAskedFor());
  }

  /**
   * This JVM's threads for a small problem, where the user has asked nothing of Spark; else Spark.
   */
  public TaskRunner runner(boolean small) {
    return small && optional ? TaskRunner.onThreads(slots()) : TaskRunner.onSpark(context());
  }

  public JavaSparkContext context() {
    if (context == null) {
      if (!master().matches("local.*|yarn|spark://.+|k8s://.+")) {
        throw new InputException(
            "--master "
                + master()
                + " is not a Spark master such as local[*], yarn, spark://host:7077 or k8s://...");
      }
      SparkConf conf = new SparkConf(false);
      settings.forEach(conf::set);
      context = new JavaSparkContext(conf);
    }
    return context;
  }

  @Override
  public void close() {
    if (context != null && !borrowed) {
      context.close();
      context = null;
    }
  }

  /** Executors may not have registered yet. It is 1 where the settings do not say. */
  int coresAskedFor() {
    ToIntFunction<String> count =
        key -> setting(key, "").matches("[1-9]\\d{0,4}") ? whole(key, 1) : 1;
    int executors =
        Math.max(
            count.applyAsInt("spark.executor.instances"),
            count.applyAsInt("spark.dynamicAllocation.maxExecutors"));
    return local() ? 1 : Math.max(count.applyAsInt("spark.cores.max"), slots() * executors);
  }
}
