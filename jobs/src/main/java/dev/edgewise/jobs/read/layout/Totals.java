package dev.edgewise.jobs.read.layout;

import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Leaves out what a table has added up for its reader, since a total would pass for a row or a
 * node.
 */
final class Totals {
  /** The words that label such a row. */
  static final Pattern WORD =
      Pattern.compile(
          "(?iu)((grand|column|overall) )?((sub)?totals?|sum|mean|average|avg|median|std|sd|st\\.?"
              + " ?dev|min(imum)?|max(imum)?|count|summe|gesamt|insgesamt|totale?|totaal|somme|合計|合计)\\s*:?");

  private static final double ROUNDING = 1e-3;

  private Totals() {}

  private static boolean adds(double total, DoubleStream parts) {
    double[] sums = new double[2];
    parts
        .filter(x -> !Double.isNaN(x))
        .forEach(
            x -> {
              sums[0] += x;
              sums[1] += Math.abs(x);
            });
    return Math.abs(total - sums[0]) <= ROUNDING * sums[1];
  }

  /** Whether the last row has no label, but is the sum of all above it. */
  static boolean endsInSum(List<Observation> rows) {
    double[] last = rows.get(rows.size() - 1).values();
    List<Observation> above = rows.subList(0, rows.size() - 1);
    int[] columns = Indices.where(last.length, c -> Double.isFinite(last[c]));
    IntPredicate largest =
        c -> above.stream().noneMatch(row -> Math.abs(row.values()[c]) >= Math.abs(last[c]));
    return above.size() > 3
        && Arrays.stream(columns)
            .allMatch(c -> adds(last[c], above.stream().mapToDouble(row -> row.values()[c])))
        && Arrays.stream(columns).filter(largest).count() > 1;
  }

  /** Whether a node is named as a total, and is the sum of the others at every time. */
  static boolean isSum(SeriesFile file, int node) {
    Function<double[], DoubleStream> others = row -> Arrays.stream(ArrayUtils.remove(row, node));
    return file.nodes().size() > 2
        && WORD.matcher(file.nodes().get(node)).matches()
        && file.rows()
            .allMatch(row -> Double.isNaN(row[node]) || adds(row[node], others.apply(row)));
  }
}
