package dev.edgewise.assess.confidence;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Gram;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.Collection;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The inner products of some nodes' recent states, in standard units drawn a little towards normal
 * scores. Columns are numbered by {@link Block}, and then by node.
 */
final class LaggedProducts {
  /** The state that is predicted, earlier ones, and the square of the last. */
  enum Block {
    NOW(0, 0),
    LAG_1(1, 1),
    LAG_2(2, 2),
    LAG_3(3, 3),
    SQUARE(4, 1),
    LAG_4(5, 4),
    LAG_5(6, 5);

    private final int place;
    private final int lag;

    Block(int place, int lag) {
      this.place = place;
      this.lag = lag;
    }
  }

  /** More rows than any training world had would say nothing that was learnt. */
  static final int MOST_ROWS = 20_000;

  /** Distinct readings are counted up to this. */
  static final int MANY_VALUES = 50;

  /** Series of this length get levels of their own. */
  private static final int LONG = 55;

  final int nodes;
  final int rows;
  final double[][] columns;
  final double[][] gram;

  /**
   * Of each node's readings as they are: their skewness, the log of their kurtosis, and the log of
   * the number of distinct ones.
   */
  final double[][] shapes;

  /** The states are by node and row, and the covariates by transition. */
  LaggedProducts(double[][] recorded, Timeline timeline, Collection<double[]> covariates) {
    nodes = recorded.length;
    rows = Math.min(MOST_ROWS, timeline.length());
    int[] firsts =
        IntStream.range(0, timeline.seriesCount())
            .flatMap(
                s ->
                    IntStream.range(timeline.seriesStart(s), timeline.seriesStart(s + 1))
                        .map(t -> timeline.seriesStart(s) + s))
            .limit(rows)
            .toArray();
    Nuisance known =
        new Nuisance(
            Stream.concat(
                    Stream.of(DoubleStream.generate(() -> 1).limit(rows).toArray()),
                    covariates.stream().map(column -> Arrays.copyOf(column, rows)))
                .toArray(double[][]::new),
            rows);
    columns = new double[Block.values().length * nodes][];
    shapes = new double[nodes][];
    for (int n = 0; n < nodes; n++) {
      double[] readings =
          Arrays.copyOf(levelled(recorded[n], timeline), timeline.row(rows - 1) + 2);
      double[] standard = standard(readings);
      double[] sorted = standard.clone();
      Arrays.sort(sorted);
      shapes[n] =
          new double[] {
            moment(standard, 3),
            Math.log(moment(standard, 4) + 0.01),
            Math.log(
                (double)
                    Arrays.stream(Arrays.copyOf(recorded[n], readings.length))
                        .distinct()
                        .limit(MANY_VALUES)
                        .count())
          };
      double[] states =
          standard(
              Arrays.stream(standard)
                  .map(x -> 3 * Math.max(-6, Math.min(6, x)) + normalScore(sorted, x))
                  .toArray());
      for (Block block : Block.values()) {

        double[] column = new double[rows];
        for (int t = 0; t < rows; t++) {
          double x = states[Math.max(firsts[t], timeline.row(t) + 1 - block.lag)];
          column[t] = block == Block.SQUARE ? (x * x - 1) / 1.4 : x;
        }
        columns[of(block, n)] = column;
      }
    }
    known.removeFromAll(columns);
    gram = Gram.of(columns);
  }

  int of(Block block, int node) {
    return block.place * nodes + node;
  }

  private static double[] levelled(double[] column, Timeline timeline) {
    double[] values = column.clone();
    for (int s = 0;
        timeline.length() >= LONG * timeline.seriesCount() && s < timeline.seriesCount();
        s++) {
      int from = timeline.seriesStart(s) + s;
      int to = timeline.seriesStart(s + 1) + s + 1;
      double level = Arrays.stream(values, from, to).average().orElse(0);
      IntStream.range(from, to).forEach(row -> values[row] -= level);
    }
    return values;
  }

  static double[] standard(double[] values) {
    double mean = Dataset.mean(values);
    double deviation = Dataset.deviation(values);
    double[] standard = new double[values.length];
    for (int t = 0; t < values.length; t++) {
      standard[t] = (values[t] - mean) / deviation;
    }
    return standard;
  }

  static double moment(double[] values, int order) {
    double sum = 0;
    for (double x : values) {
      sum += order == 3 ? x * x * x : x * x * x * x;
    }
    return sum / values.length;
  }

  /**
   * Equal values share their rank. The quantile is Tukey's approximation, which is close enough for
   * evidence.
   */
  private static double normalScore(double[] sorted, double x) {
    int low = Arrays.binarySearch(sorted, Math.nextDown(x));
    int high = Arrays.binarySearch(sorted, Math.nextUp(x));
    double share = (Math.abs(low + 1) + Math.abs(high + 1) + 1) / 2.0 / (sorted.length + 1);
    return 4.91 * (Math.pow(share, 0.14) - Math.pow(1 - share, 0.14));
  }
}
