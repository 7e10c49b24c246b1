package dev.edgewise.jobs.launch;

import dev.edgewise.InputException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Prints the shell code that starts a command. A refusal has the exit status 2. */
final class Launcher {
  private static final String MAIN = "dev.edgewise.jobs.cli.Main";
  private static final Set<String> JOBS =
      Set.of("run", "infer", "outages", "analyse", "analyze", "learn", "predict");

  private final Site site;
  private final SparkFlags flags;
  private final Map<String, String> exports = new LinkedHashMap<>();
  private final List<String> options =
      new ArrayList<>(
          List.of(
              "--add-modules=jdk.incubator.vector",
              "-XX:+IgnoreUnrecognizedVMOptions",
              "-XX:+UseTransparentHugePages",
              "-Xlog:disable",
              "-DOPT_OUT_TRACKING=true"));
  private final @Nullable Path scratch;

  /** The script deletes {@code scratch} when the command has ended. */
  Launcher(Site site, SparkFlags flags, @Nullable Path scratch) {
    this.site = site;
    this.flags = flags;
    this.scratch = scratch;
  }

  /** Takes the folder of the installation, the jar, and the user's arguments. */
  public static void main(String[] arguments) {
    try {

      Site site =
          new Site(
              Path.of(arguments[0]),
              Path.of(arguments[1]),
              System.getenv(),
              Runtime.getRuntime().maxMemory());
      SparkFlags flags =
          new SparkFlags(List.of(arguments).subList(2, arguments.length), site.defaults());
      site.fetchSpark();
      String plan = new Launcher(site, flags, privateFolder()).plan();
      // In the encoding that the arguments came in.
      System.out.write(plan.getBytes(System.getProperty("sun.jnu.encoding", "UTF-8")));
      System.out.flush();
    } catch (InputException | InvalidPathException | IOException e) {
      System.err.println("edgewise: " + e.getMessage());
      System.exit(e instanceof IOException ? 1 : 2);
    }
  }

  /** Null where there is no room for one. A secure random name would cost a tenth of the start. */
  private static @Nullable Path privateFolder() {
    String parent = System.getenv().getOrDefault("TMPDIR", "");
    try {
      return Files.createDirectory(
          Path.of(parent.isEmpty() ? "/tmp" : parent, "edgewise-" + System.nanoTime()),
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    } catch (IOException e) {
      return null;
    }
  }

  String plan() throws IOException {
    List<String> command = command();
    StringBuilder plan = new StringBuilder("<plan>scratch=");
    plan.append(quoted(scratch == null ? "" : scratch.toString()));
    for (Map.Entry<String, String> variable : exports.entrySet()) {
      plan.append("\nexport " + variable.getKey() + "=" + quoted(variable.getValue()));
    }
    plan.append("\nset --");
    for (String word : command) {
      plan.append(' ').append(quoted(word));
    }
    return plan + "\n</plan>";
  }

  private static String quoted(String word) {
    return "'" + word.replace("'", "'\\''") + "'";
  }

  private List<String> command() throws IOException {
    String chosen = site.jvmOptions(flags);
    if (chosen != null && !Pattern.compile("Use\\w+GC|AggressiveHeap").matcher(chosen).find()) {
      options.add("-XX:+UseParallelGC");
    }
    if (flags.master.startsWith("local") && site.variable("SPARK_LOCAL_IP").isEmpty()) {
      exports.put("SPARK_LOCAL_IP", "127.0.0.1");
    }
    String logging = site.root().resolve("submit/log4j2.properties").toString();
    if (site.stock() || !flags.master.startsWith("local-cluster")) {
      exports.put("LOG4J_CONFIGURATION_FILE", logging);
    } else {
      // Executors inherit the environment, and need Spark's own logging and a Spark home.
      options.add("-Dlog4j2.configurationFile=" + logging);
      Files.write(site.spark().resolve("RELEASE"), new byte[0]);
      exports.put("SPARK_HOME", site.spark().toString());
      exports.put("SPARK_SCALA_VERSION", "2.13");
    }
    if (flags.help || !JOBS.contains(flags.command())) {
      if (!flags.command().equals("simulate")) {
        options.add("-XX:TieredStopAtLevel=1");
      }
      return java(flags.plugins, MAIN, flags.withSettings());
    }
    // A small problem needs no Spark, nor spark-submit unless the site has settings for it to
    // apply.
    boolean optional = Set.of("infer", "predict").contains(flags.command()) && flags.none();
    boolean direct = optional && !site.configured();
    boolean script = !direct && site.canRunSparkSubmit();
    options.add("-Dedgewise.sparkOptional=" + optional);
    // spark-submit puts its conf folder first, and a JVM archives nothing behind a folder's files.
    // JDK 17 can crash where an agent or the flight recorder meets an archive.
    if (flags.local()
        && chosen != null
        && !Pattern.compile("Xshare|Shared|Archive|AOT|ClassList|agent|FlightRecord")
            .matcher(chosen)
            .find()
        && (!script || site.confFiles().isEmpty())) {
      options.addAll(ClassArchive.options(site, direct ? "direct" : script ? "script" : "submit"));
    }
    if (direct && chosen != null && !chosen.contains("-X") && flags.brief()) {
      options.addAll(
          List.of(
              "-Xmn48m",
              "-XX:+UnlockDiagnosticVMOptions",
              "-XX:-DisplayVMOutput",
              "-XX:CompilerDirectivesFile=" + site.root().resolve("submit/short-run.json"),
              "-XX:CompileCommand=quiet",
              "-XX:CompileCommand=CompileThresholdScaling,dev.edgewise.numerics.*::*,0.02"));
    }
    if (direct) {
      return java(List.of(), MAIN, flags.arguments);
    }
    return script
        ? sparkSubmit()
        : java(List.of(), "org.apache.spark.deploy.SparkSubmit", submission());
  }

  private List<String> java(List<String> plugins, String main, List<String> arguments) {
    List<String> classes =
        new ArrayList<>(List.of(site.spark() + "/jars/*", site.jar().toString()));
    classes.addAll(plugins);
    classes.add(site.stock() ? site.conf().toString() : "");
    classes.add(site.variable("HADOOP_CONF_DIR"));
    classes.add(site.variable("SPARK_DIST_CLASSPATH"));
    classes.removeAll(List.of(""));
    List<String> command = new ArrayList<>();
    command.add(Site.java());
    command.add("@" + site.root().resolve("submit/jvm.options"));
    command.addAll(options);
    command.add(flags.memory.isEmpty() ? "-XX:MaxRAMPercentage=60" : "-Xmx" + flags.memory);
    command.addAll(flags.driverOptions());
    command.addAll(List.of("-cp", String.join(":", classes), main));
    command.addAll(arguments);
    return command;
  }

  private List<String> sparkSubmit() throws IOException {
    List<String> command = new ArrayList<>(List.of(site.spark() + "/bin/spark-submit"));
    if (flags.memory.isEmpty() && flags.master.startsWith("local")) {
      command.addAll(List.of("--driver-memory", (site.heapBytes() >> 20) + "m"));
    }
    if (flags.local()) {
      // The archive serves the jar's classes only from the class path.
      String others = site.variable("SPARK_DIST_CLASSPATH");
      exports.put("SPARK_DIST_CLASSPATH", site.jar() + (others.isEmpty() ? "" : ":" + others));
    }
    StringBuilder text = new StringBuilder();
    for (String option : options) {
      text.append('"' + option.replace("\\", "\\\\").replace("\"", "\\\"") + "\" ");
    }
    exports.put("SPARK_SUBMIT_OPTS", text + site.variable("SPARK_SUBMIT_OPTS"));
    command.addAll(submission());
    return command;
  }

  private List<String> submission() throws IOException {
    List<String> arguments = new ArrayList<>(flags.forSpark);
    if (flags.properties != null) {
      arguments.addAll(List.of("--properties-file", withDefaults(flags.properties).toString()));
    }
    // spark-submit reads the jar's path as a URI and as a glob.
    arguments.add("file://" + site.jar().toUri().getRawPath());
    arguments.addAll(flags.arguments);
    return arguments;
  }

  /** spark-submit would read the user's file in place of the site's, so the two are joined. */
  private Path withDefaults(Path properties) throws IOException {
    if (!Files.isRegularFile(site.defaults())) {
      return properties;
    }
    if (scratch == null) {
      throw new IOException("--properties-file needs a temporary folder. Set TMPDIR to one");
    }
    Path joined = scratch.resolve("spark.conf");
    try (OutputStream out = Files.newOutputStream(joined)) {
      Files.copy(site.defaults(), out);
      out.write(new byte[] {'\n', '\n'});
      Files.copy(properties, out);
    }
    return joined;
  }
}
