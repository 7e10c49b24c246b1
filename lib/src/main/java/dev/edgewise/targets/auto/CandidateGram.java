package dev.edgewise.targets.auto;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.targets.terms.Columns;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The inner products of some candidates' columns G with each other and with the response y of one
 * target, and the Bayes factors that follow from them. Each is worked out when it is first needed,
 * for any thread. Columns are numbered by the candidate's place, and then by feature.
 */
final class CandidateGram {
  /** The Bayes factors that all targets together may keep. */
  private static final int KEPT = 200_000;

  final TargetRegression regression;
  final int[] sources;
  final int width;

  /** yᵀy and Gᵀy. */
  final double total;

  final double[] projections;

  private final AtomicReferenceArray<double[]> rows;
  private final AtomicReferenceArray<double[]> blocks;
  private final Map<Long, BayesFactors> factors = new ConcurrentHashMap<>();
  private final int room;

  /**
   * Without the drivers, and the products of their basis with G: GᵀG is that one's less the outer
   * products of these.
   */
  private final @Nullable CandidateGram plain;

  private final double[][] ofDrivers;

  CandidateGram(TargetRegression regression, int[] sources) {
    this(regression, sources, null);
  }

  private CandidateGram(TargetRegression regression, int[] sources, @Nullable CandidateGram plain) {
    this.plain = plain;
    ofDrivers =
        plain == null ? new double[0][] : regression.products(regression.driverBasis(), sources);
    this.regression = regression;
    this.sources = sources;
    width = regression.table.features().size();
    total = Columns.squares(regression.response()) + Double.MIN_NORMAL;
    projections = regression.products(new double[][] {regression.response()}, sources)[0];
    rows = new AtomicReferenceArray<>(projections.length);
    blocks = new AtomicReferenceArray<>(sources.length);
    room = KEPT / Math.min(200, regression.table.nodes());
  }

  /** With other paths of the drivers, at a small part of the cost of starting afresh. */
  CandidateGram driven(double[][] drivers) {
    return plain != null
        ? plain.driven(drivers)
        : new CandidateGram(new TargetRegression(regression, drivers), sources, this);
  }

  /**
   * An entry of GᵀG. Most sources are present only for a moment, so few entries of their rows are
   * ever needed.
   *
   * @param duals the caller's own store of what it takes to work a row out, which it may clear at
   *     any time
   */
  double entry(int column, int other, Map<Integer, double[][]> duals) {
    double[] row = rows.get(column);
    if (row == null) {
      row = new double[projections.length];
      Arrays.fill(row, Double.NaN);
      rows.set(column, row);
    }
    // Threads that meet here write the same value.
    double entry = row[other];
    if (Double.isNaN(entry)) {
      entry = plain != null ? plain.entry(column, other, duals) : product(column, other, duals);
      for (double[] products : ofDrivers) {
        entry -= products[column] * products[other];
      }
      row[other] = entry;
    }
    return entry;
  }

  private double product(int column, int other, Map<Integer, double[][]> duals) {
    double[][] own =
        duals.computeIfAbsent(
            column, key -> regression.duals(regression.column(sources[key / width], key % width)));
    return regression.product(own, sources[other / width], other % width);
  }

  /** The lower triangle of one candidate's own Gram matrix. */
  double[] block(int place) {
    if (blocks.get(place) == null) {
      double[] block =
          plain != null
              ? plain.block(place).clone()
              : block(Dense.rows(width, k -> regression.column(sources[place], k)));
      int first = place * width;
      for (double[] products : ofDrivers) {
        Arrays.setAll(
            block, n -> block[n] - products[first + n / width] * products[first + n % width]);
      }
      blocks.set(place, block);
    }
    return blocks.get(place);
  }

  static double[] block(double[][] columns) {
    return Arrays.stream(Gram.of(columns)).flatMapToDouble(Arrays::stream).toArray();
  }

  /** A chain keeps coming back to the same few sets of sources, which a key stands for. */
  BayesFactors factors(long key, Supplier<BayesFactors> maker) {
    BayesFactors known = factors.get(key);
    if (known == null) {
      if (factors.size() > room) {
        factors.clear();
      }
      known = maker.get();
      factors.put(key, known);
    }
    return known;
  }
}
