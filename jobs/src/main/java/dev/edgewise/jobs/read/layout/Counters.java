package dev.edgewise.jobs.read.layout;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Finds nodes that are no measurements: they only count up, or label blocks of rows. */
final class Counters {
  private static final int FEWEST_ROWS = 4;
  private static final String READ_AS_NODE =
      "the column %s %s, but was read as a node. If it is none, %s";

  private Counters() {}

  static void note(SeriesFile file, String remedy) {
    List<double[]> rows = file.rows().toList();
    int width = file.nodes().size();
    List<String> rising = file.nodes(i -> rows.size() >= FEWEST_ROWS && risesEvenly(rows, i));
    // Where most nodes are like that, it is the nature of the data.
    if (!rising.isEmpty() && 2 * rising.size() <= width) {
      file.note(READ_AS_NODE, rising, "rises in equal steps", remedy);
    }
    IntPredicate whole = i -> rows.stream().allMatch(row -> row[i] == Math.rint(row[i]));
    List<String> labels =
        2 * file.columns(whole).length <= width
            ? file.nodes(whole.and(i -> labelsBlocks(rows, i)))
            : List.of();
    if (!labels.isEmpty()) {
      file.note(READ_AS_NODE, labels, "only labels blocks of rows", remedy);
    }
  }

  /** Two changes in three are one and the same rise; the others may be restarts or gaps. */
  private static boolean risesEvenly(List<double[]> rows, int node) {
    double step = rows.get(1)[node] - rows.get(0)[node];
    IntPredicate even =
        t -> Math.abs((rows.get(t)[node] - rows.get(t - 1)[node]) / step - 1) < 1e-4;
    return step > 0
        && (even.test(2) || even.test(3))
        && 3 * IntStream.range(1, rows.size()).filter(even).count() >= 2L * (rows.size() - 1);
  }

  private static boolean labelsBlocks(List<double[]> rows, int node) {
    long changes =
        IntStream.range(1, rows.size())
            .filter(t -> rows.get(t)[node] != rows.get(t - 1)[node])
            .count();
    return changes > 0
        && 3 * changes < rows.size()
        && (20 * changes < rows.size()
            || rows.stream().map(row -> row[node]).distinct().count() == changes + 1);
  }
}
