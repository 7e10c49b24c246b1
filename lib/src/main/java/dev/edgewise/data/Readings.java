package dev.edgewise.data;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoublePredicate;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What the values of a dataset show by themselves, before any model is fitted. */
public final class Readings {
  /** Nodes that are correlated this closely are one signal. */
  private static final double SAME = 0.9999;

  /** Enough rows to tell that, however long the recording is. */
  private static final int ROWS_COMPARED = 400;

  private static final int FEWEST_ROWS = 20;

  /** The share of a row's step by which rounding may move a constant sum. */
  private static final double ROUNDED_SUM = 0.05;

  private static final double TAIL = 0.1;

  private static final int DIRECTIONS = 5;

  /** Five deviations of the distance between two copies along a random direction. */
  private static final double NEAR = 5 * Math.sqrt(2 * (1 - SAME));

  private Readings() {}

  /** Whether most nodes hold small counts, for which normal noise is no fair description. */
  public static boolean counts(Dataset data) {
    Predicate<double[]> small =
        values ->
            Quantiles.median(values) < 5
                && Arrays.stream(values).noneMatch(x -> x < 0 || x > Math.floor(x));
    long nodes = IntStream.range(0, data.rows()).mapToObj(data::column).filter(small).count();
    return 2 * nodes > data.rows() && !ratings(data);
  }

  /** Whether every value is 0 or 1, or every value −1 or 1. */
  public static boolean binary(Dataset data) {
    return DoubleStream.of(0, -1)
        .anyMatch(low -> data.values().allMatch(x -> x == 1 || x == low || Double.isNaN(x)));
  }

  /**
   * The sum that every complete row has, but for rounding, without some columns; NaN if there is
   * none.
   */
  public static double constantSum(Dataset data, BitSet without) {
    int[] nodes = Indices.where(data.rows(), i -> !without.get(i));
    double[][] rows =
        data.series().stream()
            .flatMap(series -> Arrays.stream(series.states()))
            .map(row -> Dense.vector(nodes.length, n -> row[nodes[n]]))
            .filter(row -> Arrays.stream(row).allMatch(Double::isFinite))
            .limit(ROWS_COMPARED)
            .toArray(double[][]::new);
    if (rows.length < FEWEST_ROWS) {
      return Double.NaN;
    }
    double[] sums = Dense.vector(rows.length, t -> Arrays.stream(rows[t]).sum());
    double mean = Dataset.mean(sums);
    // Against the steps of the nodes, since a model that keeps its sum moves it little in all.
    IntToDoubleFunction step =
        t -> Dense.sum(nodes.length, n -> Math.pow(rows[t + 1][n] - rows[t][n], 2));
    double steps = Dataset.mean(Dense.vector(rows.length - 1, step));
    double scatter = Dataset.mean(Dense.vector(sums.length, t -> Math.pow(sums[t] - mean, 2)));
    return scatter < ROUNDED_SUM * ROUNDED_SUM * steps
        ? (mean * mean < 4 * scatter ? 0 : mean)
        : Double.NaN;
  }

  /** The changes of one node from each observation to the next, in all series. */
  private static double[] changes(Dataset data, int node) {
    return data.series().stream()
        .flatMapToDouble(one -> Arrays.stream(changes(one.column(node))))
        .toArray();
  }

  /** From each value to the next. */
  public static double[] changes(double[] values) {
    return Dense.vector(Math.max(0, values.length - 1), t -> values[t + 1] - values[t]);
  }

  /** The step to which the readings were rounded, if most nodes' changes show one; else 0. */
  public static double resolution(Dataset data) {
    return Quantiles.median(Dense.vector(data.rows(), i -> resolution(changes(data, i))));
  }

  private static double resolution(double[] changes) {
    double[] sizes =
        Arrays.stream(changes)
            .map(Math::abs)
            .filter(size -> size > 1e-9)
            .limit(ROWS_COMPARED)
            .sorted()
            .toArray();
    double least = sizes.length < FEWEST_ROWS ? 0 : sizes[sizes.length / 20];
    DoublePredicate multiple = size -> Math.abs(Math.IEEEremainder(size, least)) < 0.01 * least;
    return Arrays.stream(sizes).filter(multiple).count() > 0.9 * sizes.length ? least : 0;
  }

  /** The pairs of nodes of which one is the other in other units, as "a and b". */
  public static List<String> copies(Dataset data) {
    double[][] shapes = Dense.rows(data.rows(), i -> shape(changes(data, i)));
    SeriesKernels kernels = SeriesKernels.create();

    // Copies lie close together along any direction, so a few directions rule nearly all pairs out.
    RandomStream random = new RandomStream(0, "directions");
    double[][] directions = Dense.matrix(DIRECTIONS, shapes[0].length, (n, t) -> random.gaussian());
    double[][] places =
        Dense.matrix(
            shapes.length, DIRECTIONS, (i, n) -> Math.abs(kernels.dot(shapes[i], directions[n])));
    int[] order =
        IntStream.range(0, shapes.length)
            .filter(i -> Double.isFinite(places[i][0]) && places[i][0] > 0)
            .filter(i -> shapes[i].length >= FEWEST_ROWS)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> places[i][0]))
            .mapToInt(i -> i)
            .toArray();
    double[][] sorted = Dense.rows(order, i -> places[i].clone());
    SortedMap<Integer, Integer> originals = new TreeMap<>();
    for (int a = 0; a < order.length; a++) {
      for (int b = a + 1; b < order.length && sorted[b][0] - sorted[a][0] < NEAR; b++) {
        if (near(sorted[a], sorted[b])
            && Math.abs(kernels.dot(shapes[order[a]], shapes[order[b]])) > SAME) {
          originals.merge(Math.max(order[a], order[b]), Math.min(order[a], order[b]), Math::min);
        }
      }
    }
    IntFunction<String> name = i -> data.targets().get(i).name();
    return originals.entrySet().stream()
        .map(copy -> name.apply(copy.getValue()) + " and " + name.apply(copy.getKey()))
        .toList();
  }

  private static boolean near(double[] one, double[] other) {
    for (int n = 1; n < DIRECTIONS; n++) {
      if (Math.abs(one[n] - other[n]) > NEAR) {
        return false;
      }
    }
    return true;
  }

  /**
   * Evenly spaced values, centred and scaled to length one. Missing ones are zero, and wild ones
   * tamed.
   */
  private static double[] shape(double[] values) {
    int count = Math.min(ROWS_COMPARED, values.length);
    double[] some =
        Quantiles.tamed(
            Dense.vector(count, n -> values[(int) ((long) n * values.length / count)]), TAIL);
    double mean = Dataset.mean(some);
    double length =
        Dataset.deviation(some)
            * Math.sqrt((double) Arrays.stream(some).filter(Double::isFinite).count());
    return Arrays.stream(some).map(x -> Double.isNaN(x) ? 0 : (x - mean) / length).toArray();
  }

  /** The first few of a list, for a message. */
  public static String few(List<String> items) {
    return String.join("; ", items.subList(0, Math.min(5, items.size())))
        + (items.size() > 5 ? " and " + (items.size() - 5) + " more" : "");
  }

  /**
   * Whether the values are ratings: whole numbers on a scale whose top most nodes reach, or that
   * begins at 1.
   */
  public static boolean ratings(Dataset data) {
    List<DoubleSummaryStatistics> ranges =
        Indices.list(data.rows(), i -> data.finite(i).summaryStatistics());
    double top = ranges.stream().mapToDouble(DoubleSummaryStatistics::getMax).max().orElse(0);
    long reaching = ranges.stream().filter(range -> range.getMax() == top).count();
    return data.values().noneMatch(x -> x < 0 || x > 100 || x > Math.floor(x))
        && (data.values().noneMatch(x -> x < 1) || (top >= 10 && 2 * reaching > data.rows()));
  }

  /** With each missing reading replaced by the last one before it, or failing that by the first. */
  public static double[] carriedOn(double[] readings) {
    double[] filled = readings.clone();
    filled[0] = Arrays.stream(filled).filter(Double::isFinite).findFirst().orElse(0);
    for (int t = 1; t < filled.length; t++) {
      filled[t] = Double.isNaN(filled[t]) ? filled[t - 1] : filled[t];
    }
    return filled;
  }
}
