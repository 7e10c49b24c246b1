package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.analysis.keys.KeyResults;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;

/** Shows what a run of keys found across them. */
record KeyPrinter(PrintWriter out) {
  private static final int EDGES = 8;
  private static final int KEYS = 5;

  void show(KeyResults results, boolean directed, RunDirectory directory) throws IOException {
    out.println();
    out.println(results.sentence());
    results.failures().stream()
        .limit(KEYS)
        .forEach(
            failure ->
                out.println("  " + Terminal.plain(failure.key() + " failed. " + failure.cause())));
    if (!results.common().isEmpty()) {
      out.printf("%nThe commonest edges, among the keys that have both nodes:%n");
      results.common().stream()
          .limit(EDGES)
          .forEach(
              edge ->
                  out.printf(
                      Locale.ROOT,
                      "  %-32s likely in %d and found in %d of %d%n",
                      Terminal.plain(edge.source() + (directed ? " -> " : " -- ") + edge.target()),
                      edge.likely(),
                      edge.found(),
                      edge.keys()));
    }
    if (!results.unlike().isEmpty()) {
      out.printf("%nThe keys that are least like the rest:%n");
      results.unlike().stream()
          .limit(KEYS)
          .forEach(
              key ->
                  out.printf(
                      Locale.ROOT,
                      "  %-32s differs in about %.1f edges%n",
                      Terminal.plain(key.key()),
                      key.distance()));
    }
    new ResultPrinter(out).files(directory, "each edge of each key");
  }
}
