package dev.edgewise.jobs.cli;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.jobs.analysis.keys.KeyResults;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;

/** Shows what a run of keys found across them. */
record KeyPrinter(Terminal out) {
  private static final int EDGES = 8;
  private static final int KEYS = 5;

  void show(KeyResults results, boolean directed, RunDirectory directory) throws IOException {
    out.paragraph(results.sentence());
    for (KeyResults.Failure failure : ResultPrinter.first(KEYS, results.failures())) {
      out.say("  " + failure.key() + " failed. " + failure.cause());
    }
    if (!results.common().isEmpty()) {
      out.paragraph("The commonest edges, among the keys that have both nodes:");
    }
    for (KeyResults.CommonEdge edge : ResultPrinter.first(EDGES, results.common())) {
      String counts =
          words("likely in %d and found in %d of %d", edge.likely(), edge.found(), edge.keys());
      out.say(
          words(
              "  %-32s %s", edge.source() + (directed ? " -> " : " -- ") + edge.target(), counts));
    }
    if (!results.unlike().isEmpty()) {
      out.paragraph("The keys that are least like the rest:");
    }
    for (KeyResults.Unlike key : ResultPrinter.first(KEYS, results.unlike())) {
      out.say(words("  %-32s differs in about %.1f edges", key.key(), key.distance()));
    }
    new ResultPrinter(out).files(directory, " of each key");
  }
}
