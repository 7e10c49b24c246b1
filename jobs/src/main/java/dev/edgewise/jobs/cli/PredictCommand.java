package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.predict.PredictJob;
import dev.edgewise.jobs.predict.Request;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "predict",
    description =
        "Forecast from a stored run, try a scenario, or rank the nodes by their influence.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class PredictCommand implements Callable<Integer> {
  private static final int MOST_WARNINGS = 20;

  @ParentCommand private CommandContext context;

  @Parameters(paramLabel = "RUN", description = "A run directory.")
  private String run;

  @Option(
      names = "--steps",
      required = true,
      paramLabel = "H",
      description = "How many rows ahead.")
  private int steps;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "The CSV file to write.")
  private String out;

  @Option(
      names = "--from",
      paramLabel = "SERIES",
      description = "Start from the end of this file, or of the run's series of this name.")
  private @Nullable String from;

  @Option(
      names = "--future",
      paramLabel = "INPUTS",
      description = "A table of the inputs, with a row for each step.")
  private @Nullable String future;

  @Option(
      names = "--hold",
      paramLabel = "NODE=VALUE",
      description = "Fix a node from the first step on.")
  private List<String> holds = new ArrayList<>();

  @Option(
      names = "--push",
      paramLabel = "NODE=AMOUNT",
      description = "Add to a node's last known state.")
  private List<String> pushes = new ArrayList<>();

  @Option(names = "--cut", paramLabel = "SOURCE,TARGET", description = "Remove an edge.")
  private List<String> cuts = new ArrayList<>();

  @Option(
      names = "--rank",
      paramLabel = "HOW",
      description = "push or hold: rank the nodes by how much that moves the rest.")
  private Request.@Nullable Rank rank;

  @Option(names = "--subject", paramLabel = "NAME", description = "One subject of a study.")
  private @Nullable String subject;

  @Option(names = "--condition", paramLabel = "NAME", description = "One of its conditions.")
  private @Nullable String condition;

  @Option(
      names = "--key",
      paramLabel = "VALUE",
      description = "One key of a run with --by, a value for each column (default: all keys).")
  private List<String> key = new ArrayList<>();

  @Option(names = "--point", paramLabel = "N", description = "One point of a sweep.")
  private @Nullable Integer point;

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "Whose draws (default: the last method's).")
  private @Nullable String method;

  @Mixin private SparkOptions spark;

  @Override
  public Integer call() throws IOException {
    Request request =
        new Request(
            steps, rank, from, future, holds, pushes, cuts, subject, condition, key, point, method);
    PredictJob.Said said = new PredictJob(context.cluster(spark)).run(run, request, out);
    Terminal terminal = context.terminal();
    said.notes().forEach(terminal::say);
    said.warnings().stream()
        .limit(MOST_WARNINGS)
        .forEach(warning -> terminal.say("Warning: " + warning + "."));
    int more = said.warnings().size() - MOST_WARNINGS;
    if (more > 0) {
      terminal.say("Warning: and " + more + " more. Give --key for those of one key.");
    }
    terminal.say("Wrote " + out);
    return 0;
  }
}
