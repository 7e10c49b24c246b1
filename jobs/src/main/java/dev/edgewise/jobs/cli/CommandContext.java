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
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What every command does around its work: it sets Spark up, and explains a failure. */
final class CommandContext {

  /** The work of a command that runs a job. */
  interface Work<T> {
    T on(Job job) throws IOException;
  }

  private final Terminal terminal;
  private final @Nullable Cluster given;
  private @Nullable SparkLog log;
  private @Nullable Cluster own;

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

  private <T> T run(Cluster cluster, boolean overwrite, List<RunDirectory> admitted, Work<T> work)
      throws IOException {
    try {
      return work.on(
          new Job(
              cluster,
              terminal,
              overwrite,
              directory -> {
                admitted.add(directory);
                log = given == null ? SparkLog.start(directory) : null;
              }));
    } catch (OutOfMemoryError e) {
      throw new IOException("The driver ran out of memory. Raise spark.driver.memory", e);
    }
  }

  /** Runs a job of keys, and shows what it found. It is refused if every key failed. */
  int performKeys(Cluster cluster, boolean overwrite, Config config, String out)
      throws IOException {
    List<RunDirectory> admitted = new ArrayList<>();
    KeyResults results =
        run(cluster, overwrite, admitted, job -> new KeyedJob(job).run(config, out));
    if (results.failed() == results.keys()) {
      terminal.error(
          "Every key failed, first "
              + results.failures().get(0).key()
              + ". "
              + results.failures().get(0).cause());
      return 2;
    }
    new KeyPrinter(terminal.out())
        .show(results, config.points().get(0).directed(), admitted.get(0));
    return 0;
  }

  /** Runs a job, and shows what it found. A run in which no chain finished has failed. */
  int perform(Cluster cluster, boolean overwrite, Work<Results> work) throws IOException {
    List<RunDirectory> admitted = new ArrayList<>();
    Results results = run(cluster, overwrite, admitted, work);
    if (results.results().isEmpty()) {
      boolean refused =
          !results.failures().isEmpty()
              && results.failures().stream()
                  .allMatch(outcome -> outcome.status().equals(Outcome.REFUSED));
      terminal.error(
          refused
              ? results.failures().get(0).message()
              : "No chain finished. " + String.join(". ", results.warnings()));
      return refused ? 2 : 1;
    }
    new ResultPrinter(terminal.out()).show(results, admitted.get(0));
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
    terminal.error(
        reason
            + (log == null
                ? ""
                : ". Finished chains are kept, and the same command goes on from them. Details are"
                    + " in "
                    + log));
    return 1;
  }
}
