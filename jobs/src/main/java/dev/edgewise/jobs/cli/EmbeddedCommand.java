package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.run.Cluster;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * A command that runs in the background of someone else's Spark application. The Python client
 * polls it.
 */
public final class EmbeddedCommand {
  private final JavaSparkContext spark;
  private final String tag = "edgewise-" + UUID.randomUUID();
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final Thread thread;
  private volatile int status = 1;
  private int shown;

  private EmbeddedCommand(JavaSparkContext spark, List<String> arguments) {
    this.spark = spark;
    String[] words = arguments.toArray(String[]::new);
    thread = new Thread(() -> execute(words), tag);
  }

  public static EmbeddedCommand start(JavaSparkContext spark, List<String> arguments) {
    EmbeddedCommand command = new EmbeddedCommand(spark, arguments);
    command.thread.setDaemon(true);
    command.thread.start();
    return command;
  }

  private void execute(String[] arguments) {
    Terminal terminal = new Terminal(new PrintWriter(out, true), new PrintWriter(err, true), false);
    spark.sc().addJobTag(tag);
    spark.sc().setInterruptOnCancel(true);
    try {
      status = Main.execute(arguments, terminal, new Cluster(spark));
    } catch (LinkageError e) {
      terminal.error(Objects.requireNonNullElse(SparkVersion.obstacle(), e.toString()));
    }
  }

  public boolean running() {
    return thread.isAlive();
  }

  /** What has been printed since the last call. */
  public String newOutput() {
    String text = out.getBuffer().substring(shown);
    shown += text.length();
    return text;
  }

  public String errors() {
    return err.toString();
  }

  /** As the command line's exit status, once it has ended. */
  public int status() {
    return status;
  }

  /** Cancels this command's jobs, and no others, until it has ended. */
  public void cancel() throws InterruptedException {
    while (running()) {
      spark.sc().cancelJobsWithTag(tag);
      thread.join(200);
    }
  }
}
