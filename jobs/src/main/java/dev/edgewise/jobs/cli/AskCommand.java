package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.ask.AskJob;
import dev.edgewise.jobs.ask.Query;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "ask",
    description = "Answer a question about the whole network from a run's draws.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class AskCommand implements Callable<Integer> {
  private static final int MOST_SENTENCES = 6;
  private static final int MOST_ROWS = 18;

  private final CommandContext context;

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

  AskCommand(CommandContext context) {
    this.context = context;
  }

  @Override
  public Integer call() throws IOException {
    AskJob.Reply reply =
        new AskJob(context.cluster(spark))
            .run(run, new Query(question, from, threshold, since, point, method), out);
    PrintWriter printed = context.terminal().out();
    reply.sentences().stream()
        .limit(MOST_SENTENCES)
        .forEach(sentence -> printed.println(Terminal.plain(sentence)));
    reply
        .warnings()
        .forEach(warning -> printed.println("Warning: " + Terminal.plain(warning) + "."));
    if (out != null) {
      printed.println("Wrote " + Terminal.plain(out));
      return 0;
    }
    // Each measure of the nodes shows its leaders.
    Map<Object, Integer> seen = new HashMap<>();
    List<List<Object>> shown =
        reply.rows().stream()
            .filter(
                row ->
                    question != Query.Question.NODES
                        || seen.merge(row.get(1), 1, Integer::sum) <= 3)
            .limit(MOST_ROWS)
            .toList();
    printed.println();
    new ResultPrinter(printed)
        .table(
            Stream.concat(
                    Stream.of(reply.header()),
                    shown.stream().map(row -> row.stream().map(AskCommand::cell).toList()))
                .toList());
    if (shown.size() < reply.rows().size()) {
      printed.println(
          "  and " + (reply.rows().size() - shown.size()) + " more rows. Give --out FILE for all");
    }
    return 0;
  }

  private static String cell(Object value) {
    return value instanceof Float number
        ? (number.isNaN() ? "" : String.format(Locale.ROOT, "%.4g", number))
        : Terminal.plain(value.toString());
  }
}
