package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.launch.ClassArchive;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.Manifest;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * The entry point. Exit status 0 is done, 2 a fault in the input or config, and 1 anything else.
 */
public final class Main {

  /** Supplies --version. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"edgewise " + Manifest.version()};
    }
  }

  private Main() {}

  public static void main(String[] arguments) {
    Terminal terminal =
        new Terminal(
            new PrintWriter(System.out, true, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8),
            interactive());
    // Each of these two takes a tenth of a short run, and the second core is idle.
    CompletableFuture<Void> silenced =
        CompletableFuture.runAsync(() -> SparkLog.silence(), task -> new Thread(task).start());
    String obstacle = SparkVersion.obstacle();
    if (obstacle == null) {
      silenced.join();
    } else {
      terminal.error(obstacle);
    }
    boolean yarn = System.getProperty("spark.yarn.app.id") != null;
    if (!yarn) {
      Interrupts.reportTo(terminal);
    }
    int status = obstacle == null ? execute(arguments, terminal, null) : 2;
    if (terminal.closed()) {
      // The signal's thread is stopping the JVM, with the status that belongs to it.
      while (true) {
        LockSupport.park();
      }
    }
    ClassArchive.finish(status == 0);
    // A YARN application master takes any call of exit for a failure, and reports only an
    // exception's reason.
    if (status != 0 && yarn) {
      throw new IllegalStateException(terminal.lastError());
    }
    if (status != 0) {
      System.exit(status);
    }
  }

  /** JDK 22 to 24 have a console even when output is redirected, so there it shows nothing. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean interactive() {
    return System.console() != null && !Set.of(22, 23, 24).contains(Runtime.version().feature());
  }

  /** Runs a command, on the given cluster or else on one of its own. */
  static int execute(String[] arguments, Terminal terminal, @Nullable Cluster cluster) {
    CommandContext context = new CommandContext(terminal, cluster);
    CommandLine command =
        new CommandLine(context)
            .addSubcommand(ConfigFlags.addedTo(new RunCommand()))
            .addSubcommand(ConfigFlags.addedTo(new InferCommand()))
            .addSubcommand(ConfigFlags.addedTo(new OutagesCommand()))
            .addSubcommand(ConfigFlags.addedTo(new SimulateCommand()))
            .addSubcommand(ConfigFlags.setAddedTo(new AnalyseCommand()))
            .addSubcommand(ConfigFlags.addedTo(new CheckCommand()))
            .addSubcommand(new PredictCommand())
            .addSubcommand(new AskCommand())
            .addSubcommand(new LearnCommand());
    try {
      return command
          .setOut(terminal.out())
          .setErr(terminal.err())
          .setExpandAtFiles(false)
          .setCaseInsensitiveEnumValuesAllowed(true)
          .setParameterExceptionHandler(
              (fault, given) -> {
                String name = fault.getCommandLine().getCommandSpec().qualifiedName();
                terminal.error(fault.getMessage() + ". See " + name + " --help");
                return 2;
              })
          .setExecutionExceptionHandler((failure, line, parsed) -> context.explain(failure))
          .execute(arguments);
    } finally {
      context.finish();
    }
  }
}
