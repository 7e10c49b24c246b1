package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.ask.AskJob;
import dev.edgewise.jobs.ask.Query;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "ask",
    description = "Answer a question about the whole network from a run's draws.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class AskCommand implements Callable<Integer> {
  private static final int MOST_SENTENCES = 6;
  private static final int MOST_ROWS = 18;

  @ParentCommand private CommandContext context;

  @Parameters(index = "0", paramLabel = "RUN", description = "A run directory.")
  private String run;

  @Parameters(
      index = "1",
      paramLabel = "QUESTION",
      description = "nodes, network, paths, modules or changes.")
  private Query.Question question;

  @Option(
      names = "--from",
      paramLabel = "NODE",
      description = "For paths: only those from this node.")
  private @Nullable String from;

  @Option(
      names = "--threshold",
      paramLabel = "W",
      description = "The size up to which a weight is no edge.")
  private @Nullable Double threshold;

  @Option(
      names = "--since",
      paramLabel = "OTHER_RUN",
      description = "For changes: the run to compare with.")
  private @Nullable String since;

  @Option(
      names = "--point",
      paramLabel = "N",
      description = "One point of a sweep (default: all, with their seeds pooled).")
  private @Nullable Integer point;

  @Option(
      names = "--method",
      paramLabel = "NAME",
      description = "Whose draws (default: the last method's).")
  private @Nullable String method;

  @Option(names = "--out", paramLabel = "FILE", description = "A CSV file for the whole table.")
  private @Nullable String out;

  @Mixin private SparkOptions spark;

  @Override
  public Integer call() throws IOException {
    AskJob.Reply reply =
        new AskJob(context.cluster(spark))
            .run(run, new Query(question, from, threshold, since, point, method), out);
    Terminal terminal = context.terminal();
    reply.sentences().stream().limit(MOST_SENTENCES).forEach(terminal::say);
    reply.warnings().forEach(warning -> terminal.say("Warning: " + warning + "."));
    if (out != null) {
      terminal.say("Wrote " + out);
      return 0;
    }
    // Each measure of the nodes shows its leaders.
    Map<Object, Integer> seen = new HashMap<>();
    List<List<String>> table = new ArrayList<>(List.of(reply.header()));
    for (List<Object> row : reply.rows()) {
      boolean leads =
          question != Query.Question.NODES || seen.merge(row.get(1), 1, Integer::sum) <= 3;
      if (leads && table.size() <= MOST_ROWS) {
        table.add(row.stream().map(AskCommand::cell).toList());
      }
    }
    terminal.say("");
    if (reply.header().contains("estimate")) {
      terminal.say("An estimate is the mean over the draws, and its interval holds 90% of them.");
    }
    terminal.table(table);
    int more = reply.rows().size() - (table.size() - 1);
    if (more > 0) {
      terminal.say("  and " + more + " more rows. Give --out FILE for all");
    }
    return 0;
  }

  private static String cell(Object value) {
    return value instanceof Float number
        ? (number.isNaN() ? "" : String.format(Locale.ROOT, "%.4g", number))
        : value.toString();
  }
}
