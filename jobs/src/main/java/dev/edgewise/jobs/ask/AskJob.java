package dev.edgewise.jobs.ask;

import dev.edgewise.InputException;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.predict.AnswerFile;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/** Answers a {@link Query} from a stored run. */
public record AskJob(Cluster cluster) {
  /** How the header of an answer begins. */
  private static final String HEADERS =
      "node,measure,estimate|measure,estimate,lower|source,target,prob_path|node,module,prob_member|source,target,difference";

  /** The table, with what it says and what the user should know of it. */
  public record Reply(
      List<String> header,
      List<List<Object>> rows,
      List<String> sentences,
      List<String> warnings) {}

  /** The table is also written to {@code out}, unless that is null. */
  public Reply run(String name, Query query, @Nullable String out) throws IOException {
    RunDirectory directory = RunDirectory.at(cluster.storage(), name);
    AskedRun run = new AskedRun(directory, query);
    AnswerFile file = out == null ? null : new AnswerFile(directory, out, HEADERS, "answer");
    List<Asking.Part> parts =
        query.since() != null
            ? Comparison.of(
                run, new AskedRun(RunDirectory.at(cluster.storage(), query.since()), query))
            : run.stored.by().isEmpty()
                ? Aggregation.ofPoints(run, query, cluster)
                : Aggregation.ofKeys(run, query, cluster);
    if (parts.isEmpty()) {
      String node = query.from() == null ? "" : ", and the node " + query.from();
      throw new InputException(
          query.since() != null
              ? "The two runs have no network with two nodes in common"
              : directory + ": no network has draws of " + run.method.name() + node);
    }
    List<String> header =
        ListUtils.union(query.header(), KeyRow.columnsBeside(query.header(), run.columns()));
    List<List<Object>> rows = new ArrayList<>();
    List<String> sentences = new ArrayList<>();
    for (Asking.Part part : parts) {
      part.answer().rows().forEach(row -> rows.add(ListUtils.union(row, part.unit().label())));
      String sentence = part.answer().sentence();
      if (!sentence.isEmpty()) {
        sentences.add((part.unit().label().isEmpty() ? "" : label(run, part) + ": ") + sentence);
      }
    }
    if (file != null) {
      file.write(header, rows.stream());
    }
    return new Reply(header, rows, sentences, warnings(run, query, parts));
  }

  private static String label(AskedRun run, Asking.Part part) {
    return run.stored.by().isEmpty()
        ? "Point " + part.unit().label().get(0)
        : String.join(",", part.unit().label());
  }

  private static List<String> warnings(AskedRun run, Query query, List<Asking.Part> parts) {
    List<String> warnings = new ArrayList<>();
    for (boolean byConfidence : List.of(true, false)) {
      List<Asking.Part> doubted =
          parts.stream()
              .filter(part -> !part.unit().trusted() && part.byConfidence() == byConfidence)
              .toList();
      if (!doubted.isEmpty()) {
        Stream<String> labels = doubted.stream().map(part -> label(run, part)).distinct();
        warnings.add(
            (run.columns().isEmpty()
                    ? "The run is not trusted"
                    : "These are not trusted: " + Readings.few(labels.toList()))
                + (byConfidence
                    ? ". So each edge was drawn by its confidence, and sizes may be wrong by more"
                        + " than their intervals"
                    : ". The chances and intervals are those of the draws, and may not hold"));
      }
    }
    if (!query.sparse(run.method.kind()) && query.question() != Query.Question.MODULES) {
      warnings.add(
          "The draws of "
              + run.method.name()
              + " have nearly every edge, so the measures that count edges are left out. Give"
              + " --threshold for those");
    }
    return warnings;
  }
}
