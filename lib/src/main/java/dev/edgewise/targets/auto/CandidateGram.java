package dev.edgewise.targets.auto;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.terms.Columns;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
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

  /** By column, and then by candidate: the products with its columns. */
  private final AtomicReferenceArray<AtomicReferenceArray<double[]>> pieces;

  private final AtomicReferenceArray<double[][]> blocks;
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
    this.regression = regression;
    this.sources = sources;
    double[][] drivers = plain == null ? new double[0][] : regression.driverBasis();
    double[][] series = ArrayUtils.add(drivers, regression.response());
    double[][] products =
        regression.products(
            Dense.rows(series.length, n -> regression.weighted(series[n])), sources);
    ofDrivers = Arrays.copyOf(products, drivers.length);
    width = regression.table.features().size();
    total = Columns.squares(regression.response()) + Double.MIN_NORMAL;
    projections = products[drivers.length];
    pieces = new AtomicReferenceArray<>(projections.length);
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
   * The entries of GᵀG between some columns and those of one candidate. The arrays are shared.
   *
   * @param duals the caller's own store of what it takes to work a row out, which it may clear at
   *     any time
   */
  double[][] between(int[] columns, int place, Map<Integer, double[]> duals) {
    double[][] found = new double[columns.length][];
    boolean whole = true;
    for (int n = 0; n < columns.length; n++) {
      found[n] = piecesOf(columns[n]).get(place);
      whole &= found[n] != null;
    }
    if (!whole) {
      int[] missing = Indices.where(columns.length, n -> found[n] == null);
      double[][] made =
          workOut(Arrays.stream(missing).map(n -> columns[n]).toArray(), place, duals);
      // Threads that meet here write the same values.
      for (int n = 0; n < missing.length; n++) {
        found[missing[n]] = made[n];
        piecesOf(columns[missing[n]]).set(place, made[n]);
      }
    }
    return found;
  }

  private AtomicReferenceArray<double[]> piecesOf(int column) {
    if (pieces.get(column) == null) {
      pieces.compareAndSet(column, null, new AtomicReferenceArray<>(sources.length));
    }
    return pieces.get(column);
  }

  private double[][] workOut(int[] columns, int place, Map<Integer, double[]> duals) {
    if (plain != null) {
      return withoutDrivers(plain.between(columns, place, duals), columns, place);
    }
    int[] unformed = Indices.where(columns, column -> !duals.containsKey(column));
    double[][] formed = formed(unformed);
    IntStream.range(0, formed.length)
        .forEach(n -> duals.put(unformed[n], regression.weighted(formed[n])));
    return regression.products(Dense.rows(columns, duals::get), new int[] {sources[place]});
  }

  private double[][] withoutDrivers(double[][] entries, int[] columns, int place) {
    double[][] left = Dense.copy(entries);
    for (double[] products : ofDrivers) {
      for (int n = 0; n < columns.length; n++) {
        for (int k = 0; k < width; k++) {
          left[n][k] -= products[columns[n]] * products[place * width + k];
        }
      }
    }
    return left;
  }

  /** Some columns, in the form of the response. */
  double[][] formed(int[] columns) {
    return regression.columns(Arrays.stream(columns).map(this::bySource).toArray());
  }

  /** A column's number among those of all nodes. */
  int bySource(int column) {
    return sources[column / width] * width + column % width;
  }

  /** One candidate's own Gram matrix. It is shared. */
  double[][] block(int place) {
    if (blocks.get(place) == null) {
      int[] own = IntStream.range(place * width, (place + 1) * width).toArray();
      blocks.set(
          place,
          plain != null ? withoutDrivers(plain.block(place), own, place) : Gram.of(formed(own)));
    }
    return blocks.get(place);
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
