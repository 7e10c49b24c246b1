package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.MachineFault;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.keys.KeyResults;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Job;
import dev.edgewise.jobs.run.KeyedJob;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.numerics.torch.TorchSettings;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The parent of every command, and what is done around its work: it sets Spark up, and explains a
 * failure.
 */
@Command(
    name = "edgewise",
    description =
        "Infers a weighted network from time series, and says how sure it is of each edge.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    versionProvider = Main.Version.class)
final class CommandContext {

  /** The work of a command that runs a job. */
  interface Work<T> {
    T on(Job job) throws IOException;
  }

  private final Terminal terminal;
  private final @Nullable Cluster given;
  private @Nullable SparkLog log;
  private @Nullable Cluster own;
  private @Nullable RunDirectory admitted;

  CommandContext(Terminal terminal, @Nullable Cluster given) {
    this.terminal = terminal;
    this.given = given;
  }

  Terminal terminal() {
    return terminal;
  }

  Cluster cluster(SparkOptions options) {
    TorchSettings.apply();
    if (given != null) {
      return given;
    }
    own = new Cluster(options.settings(), Boolean.getBoolean("edgewise.sparkOptional"));
    if (own.hostsDriver()) {
      own.context();
    }
    return own;
  }

  /** Stops Spark, and stores the end of the log. */
  void finish() {
    if (own != null) {
      own.close();
    }
    if (log != null) {
      log.close();
    }
  }

  private void admit(RunDirectory directory) {
    admitted = directory;
    log = given == null ? SparkLog.start(directory) : null;
  }

  private <T> T run(Cluster cluster, boolean overwrite, Work<T> work) throws IOException {
    try {
      return work.on(new Job(cluster, terminal, overwrite, this::admit));
    } catch (OutOfMemoryError e) {
      throw new IOException("The driver ran out of memory. Raise spark.driver.memory", e);
    }
  }

  /** Runs a job of keys, and shows what it found. It is refused if every key failed. */
  int performKeys(Cluster cluster, boolean overwrite, Config config, String out)
      throws IOException {

    KeyResults results = run(cluster, overwrite, job -> new KeyedJob(job).run(config, out));
    if (results.failed() == results.keys()) {
      KeyResults.Failure first = results.failures().get(0);
      terminal.error("Every key failed, first " + first.key() + ". " + first.cause());
      return 2;
    }
    new KeyPrinter(terminal)
        .show(results, config.points().get(0).directed(), Objects.requireNonNull(admitted));
    return 0;
  }

  /** Runs a job, and shows what it found. A run in which no chain finished has failed. */
  int perform(Cluster cluster, boolean overwrite, Work<Results> work) throws IOException {

    Results results = run(cluster, overwrite, work);
    if (results.results().isEmpty()) {
      List<Outcome> failures = results.failures();
      if (!failures.isEmpty()
          && failures.stream().allMatch(chain -> chain.status().equals(Outcome.REFUSED))) {
        terminal.error(failures.get(0).message());
        return 2;
      }
      terminal.error("No chain finished. " + String.join(". ", results.warnings()));
      return 1;
    }
    new ResultPrinter(terminal).show(results, Objects.requireNonNull(admitted));
    return 0;
  }

  int explain(Throwable failure) {
    if (terminal.closed()) {
      return 1;
    }
    Throwable cause = failure;
    while (!(cause instanceof InputException) && cause.getCause() != null) {
      cause = cause.getCause();
    }
    if (cause instanceof InputException) {
      terminal.error(String.valueOf(cause.getMessage()));
      return 2;
    }
    if (log == null && !(failure instanceof IOException || failure instanceof MachineFault)) {
      failure.printStackTrace(terminal.err());
    }
    LoggerFactory.getLogger(CommandContext.class).error("The command failed", failure);
    // Spark may pass an executor's exception on as text alone.
    Matcher machine =
        Pattern.compile(MachineFault.class.getName() + ": (.*)").matcher(failure.toString());
    String reason =
        cause instanceof OutOfMemoryError
            ? "Out of memory. Raise spark.driver.memory, or on a cluster spark.executor.memory"
            : machine.find()
                ? "A machine is at fault: " + machine.group(1)
                : cause.toString().lines().findFirst().orElse("");
    String kept = ". Finished chains are kept, and the same command goes on from them.";
    terminal.error(log == null ? reason : reason + kept + " Details are in " + log);
    return 1;
  }
}
