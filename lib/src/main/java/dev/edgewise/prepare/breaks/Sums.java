package dev.edgewise.prepare.breaks;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;

/** Finds the columns that only add others up: over time, or over nodes. */
public final class Sums {
  /** In each series: a short approach to a resting state only rises too. */
  private static final int FEWEST_STEPS = 40;

  /** The share of its steps in which a running total may start again, and in which it must rise. */
  private static final double RESTARTS = 0.05;

  private static final double RISES = 0.5;

  /** Increments that change by less than this share of their spread are those of smooth growth. */
  private static final double ROUGH = 0.1;

  /** What rounding may leave of a total, as a share of its spread. */
  private static final double ROUNDING = 0.02;

  private static final int MOST_NODES = 200;
  private static final int MOST_ROWS = 2000;

  private Sums() {}

  /** With increments for the running totals among the first {@code nodes} columns. */
  public static Dataset increments(Dataset data, int nodes) {
    int[] totals = Indices.where(nodes, i -> runningTotal(data, i));
    return totals.length == 0
        ? data
        : data.withSeries(
            data.series().stream()
                .filter(series -> series.length() > 2)
                .map(series -> increments(series, totals, data.targets()))
                .toList());
  }

  private static boolean runningTotal(Dataset data, int node) {
    double[] column = data.column(node);
    Timeline timeline = new Timeline(data.series(), 0);
    int[] rows = IntStream.range(0, timeline.length()).map(timeline::row).toArray();
    double[] rises =
        Arrays.stream(rows)
            .mapToDouble(row -> column[row + 1] - column[row])
            .filter(change -> change >= 0)
            .toArray();
    int[] falls = Arrays.stream(rows).filter(row -> column[row + 1] < column[row]).toArray();
    double usual = Dataset.mean(rises);
    double[] bends = Readings.changes(rises);
    // A counter that starts again falls to about one increment, or by half at the least.
    return rises.length >= FEWEST_STEPS * timeline.trialCount()
        && falls.length < RESTARTS * rises.length
        && Arrays.stream(falls)
            .allMatch(row -> column[row + 1] >= 0 && column[row + 1] < column[row] / 2)
        && Arrays.stream(rises).filter(rise -> rise > 0).count() > RISES * rises.length
        && Quantiles.robustDeviation(bends, 0)
            > Math.max(
                ROUGH * Quantiles.robustDeviation(rises, Quantiles.median(rises)), 1e-4 * usual);
  }

  private static Series increments(Series series, int[] totals, List<Node> nodes) {
    double[][] states = Dense.copy(series.states());
    List<Break> found = new ArrayList<>();
    for (int i : totals) {
      found.add(Break.at(Break.Kind.TOTAL, nodes.get(i).name(), series.times()[1], Double.NaN));
      for (int t = 1; t < states.length; t++) {
        states[t][i] =
            (states[t][i] - series.states()[t - 1][i])
                / Math.rint(Math.max(1, series.step(t - 1) / series.step(0)));
        if (states[t][i] < 0) {
          states[t][i] = Double.NaN;
          found.add(Break.at(Break.Kind.RESET, nodes.get(i).name(), series.times()[t], Double.NaN));
        }
      }
    }
    return series.withStates(states).plus(found).slice(1, states.length);
  }

  /** The columns of some rows that are the sum, or the mean, of two or more others. */
  public static BitSet ofOthers(Stream<double[]> all) {
    double[][] rows =
        all.filter(row -> Arrays.stream(row).allMatch(Double::isFinite))
            .limit(MOST_ROWS)
            .toArray(double[][]::new);
    BitSet totals = new BitSet();
    int width = rows.length == 0 ? 0 : rows[0].length;
    if (width < 3 || width > MOST_NODES || rows.length < FEWEST_STEPS + 2 * width) {
      return totals;
    }
    SimpleMatrix changes =
        new SimpleMatrix(Dense.rows(rows.length - 1, t -> Dense.difference(rows[t + 1], rows[t])));
    SimpleMatrix gram = changes.transpose().mult(changes);
    for (int total = total(gram, totals); total >= 0; total = total(gram, totals)) {
      totals.set(total);
      gram.setRow(total, 0, new double[width]);
      gram.setColumn(total, 0, new double[width]);
    }
    return totals;
  }

  /** A column whose regression on the others leaves nothing, and gives each one weight or none. */
  private static int total(SimpleMatrix gram, BitSet without) {
    double[] sizes = gram.diag().getDDRM().data;
    double[] ridge = Arrays.stream(sizes).map(size -> size > 0 ? 1e-10 * size : 1).toArray();
    SimpleMatrix inverse = gram.plus(SimpleMatrix.diag(ridge)).invert();
    for (int i = without.nextClearBit(0); i < sizes.length; i = without.nextClearBit(i + 1)) {
      double[] weights = inverse.getRow(i).divide(-inverse.get(i, i)).getDDRM().data;
      weights[i] = 0;
      double largest = Arrays.stream(weights).max().orElse(0);
      long parts =
          Arrays.stream(weights).filter(weight -> weight > (1 - ROUNDING) * largest).count();
      long absent =
          Arrays.stream(weights).filter(weight -> Math.abs(weight) < ROUNDING * largest).count();
      if (inverse.get(i, i) * sizes[i] * ROUNDING * ROUNDING > 1
          && parts > 1
          && parts + absent == sizes.length
          && Math.min(Math.abs(largest - 1), Math.abs(largest * (double) parts - 1)) < ROUNDING) {
        return i;
      }
    }
    return -1;
  }
}
