package dev.edgewise.features;

import dev.edgewise.RandomStream;
import dev.edgewise.likelihood.Likelihood;
import dev.edgewise.simd.SeriesKernels;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The sources that act on one target, each absent or of one kind. A kind is a scale s and a shape:
 * it gives the shape's coefficients the prior N(0, s²σ²). With them and the noise σ integrated out,
 *
 * <pre>log evidence = −½·log|Λ·A| − (ν/2)·log(yᵀy − bᵀA⁻¹b),   A = GᵀG + Λ⁻¹,   b = Gᵀy</pre>
 *
 * <p>where G holds the present columns and Λ their s². Sources are numbered by their place among
 * the target's candidates. A is factorised afresh after each change, since updates of it drift.
 */
public final class GroupSelection {
  public static final int ABSENT = -1;

  /** In deviations of the noise. */
  private static final double[] SCALES = {0.15, 0.5, 2};

  private static final int SHAPES = 3;
  public static final int KINDS = SHAPES * SCALES.length;

  /** Beyond this many sources a step costs too much, and no more may join. */
  private static final int MOST_PRESENT = 40;

  /** The share of the response that rounding leaves unexplained at best. */
  private static final double ROUNDING = 1e-11;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final TargetRegression regression;
  private final int[] sources;
  private final int[] shapes;
  private final int width;
  private final int[] kinds;
  private final double total;

  /**
   * For the columns of all candidates: b, each group's own Gram matrix, and rows of the whole one.
   */
  private final double[] projections;

  private final double[][] blocks;
  private final double[][] gram;

  /** The present columns, the lower factor L of A, and L⁻¹b. */
  private int[] present = {};

  private double[] factor = {};
  private double[] whitened = {};
  private double squares;
  private boolean stale;

  /** Among all the target's candidates. */
  public GroupSelection(FeatureTable table, int target) {
    this(table, target, table.problem.candidates(target));
  }

  /** Among some sources, in ascending order. */
  public GroupSelection(FeatureTable table, int target, int[] sources) {
    this(table, new TargetRegression(table, target), sources);
  }

  GroupSelection(FeatureTable table, TargetRegression regression, int[] sources) {
    this.regression = regression;
    this.sources = sources;
    shapes = table.shapes();
    width = table.features().size();
    kinds = new int[sources.length];
    Arrays.fill(kinds, ABSENT);
    total = kernels.dot(regression.response(), regression.response()) + Double.MIN_NORMAL;
    squares = total;
    projections = regression.products(regression.response(), sources);
    blocks = new double[sources.length][];
    gram = new double[projections.length][];
  }

  /** The candidates. The array is shared. */
  public int[] sources() {
    return sources;
  }

  public int kind(int place) {
    return kinds[place];
  }

  public void set(int place, int kind) {
    stale |= kinds[place] != kind;
    kinds[place] = kind;
  }

  /** The sum of squares that the present sources leave. */
  public double squares() {
    factorise();
    return squares;
  }

  private double[] row(int column) {
    if (gram[column] == null) {
      gram[column] =
          regression.products(
              regression.column(sources[column / width], column % width, 0), sources);
    }
    return gram[column];
  }

  private double[] block(double[][] columns) {
    return IntStream.range(0, width * width)
        .mapToDouble(
            n -> n % width > n / width ? 0 : kernels.dot(columns[n / width], columns[n % width]))
        .toArray();
  }

  private void factorise() {
    if (!stale) {
      return;
    }
    stale = false;
    present =
        IntStream.range(0, kinds.length)
            .filter(n -> kinds[n] != ABSENT)
            .flatMap(n -> IntStream.range(n * width, n * width + shapes[kinds[n] % SHAPES]))
            .toArray();
    int size = present.length;
    factor = new double[size * size];
    whitened = new double[size];
    for (int a = 0; a < size; a++) {
      double[] row = row(present[a]);
      for (int b = 0; b <= a; b++) {
        factor[a * size + b] = row[present[b]];
      }
      factor[a * size + a] += Math.pow(SCALES[kinds[present[a] / width] / SHAPES], -2);
      whitened[a] = projections[present[a]];
    }
    decompose(factor, whitened);
    squares = Math.max(ROUNDING * total, total - kernels.dot(whitened, whitened));
  }

  /** Cholesky's factor of a lower triangle, and a vector solved through it, both in place. */
  private static void decompose(double[] matrix, double[] vector) {
    int size = vector.length;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        double sum = matrix[a * size + b];
        for (int k = 0; k < b; k++) {
          sum -= matrix[a * size + k] * matrix[b * size + k];
        }
        matrix[a * size + b] = a == b ? Math.sqrt(sum) : sum / matrix[b * size + b];
        vector[a] =
            a == b
                ? vector[a] / matrix[a * size + a]
                : vector[a] - matrix[a * size + b] * vector[b];
      }
    }
  }

  /**
   * Makes a source absent, and returns the log Bayes factor of each kind against that, given the
   * others.
   */
  public double[] logFactors(int place) {
    set(place, ABSENT);
    factorise();
    if (blocks[place] == null) {
      blocks[place] = block(regression.columns(sources[place], 0));
    }
    double[][] across = new double[width][present.length];
    for (int a = 0; a < present.length; a++) {
      double[] row = gram[present[a]];
      for (int k = 0; k < width; k++) {
        across[k][a] = row[place * width + k];
      }
    }
    return logFactors(
        across,
        blocks[place].clone(),
        Arrays.copyOfRange(projections, place * width, (place + 1) * width));
  }

  /** The same for a source that has been shifted in time, so that it cannot act on the target. */
  public double[] surrogateLogFactors(int place, int shift) {
    int kind = kinds[place];
    set(place, ABSENT);
    factorise();
    double[][] columns = regression.columns(sources[place], shift);
    int[] places = Arrays.stream(present).map(column -> column / width).distinct().toArray();
    double[][] across =
        Arrays.stream(columns)
            .map(
                column ->
                    regression.products(
                        column, Arrays.stream(places).map(n -> sources[n]).toArray()))
            .map(
                all ->
                    Arrays.stream(present)
                        .mapToDouble(
                            column ->
                                all[
                                    Arrays.binarySearch(places, column / width) * width
                                        + column % width])
                        .toArray())
            .toArray(double[][]::new);
    double[] factors =
        logFactors(
            across,
            block(columns),
            Arrays.stream(columns)
                .mapToDouble(column -> kernels.dot(column, regression.response()))
                .toArray());
    set(place, kind);
    return factors;
  }

  /** By the Schur complement of the present columns. The arguments are overwritten. */
  private double[] logFactors(double[][] across, double[] block, double[] projection) {
    double[] factors = new double[KINDS];
    for (int k = 0; k < width; k++) {
      TriangularSolver_DDRM.solveL(factor, across[k], present.length);
      projection[k] -= dot(across[k], whitened);
      for (int l = 0; l <= k; l++) {
        block[k * width + l] -= dot(across[k], across[l]);
      }
    }
    for (int scale = 0; scale < SCALES.length; scale++) {
      double[] matrix = block.clone();
      double[] vector = projection.clone();
      for (int k = 0; k < width; k++) {
        matrix[k * width + k] += 1 / (SCALES[scale] * SCALES[scale]);
      }
      decompose(matrix, vector);
      double determinant = 1;
      double left = squares;
      // A smaller shape is the leading part of a larger one.
      for (int k = 0, shape = 0; shape < SHAPES; shape++) {
        for (; k < shapes[shape]; k++) {
          determinant *= matrix[k * width + k] * SCALES[scale];
          left -= vector[k] * vector[k];
        }
        factors[SHAPES * scale + shape] =
            -Math.log(determinant)
                - regression.freedom() / 2.0 * Math.log(Math.max(left, ROUNDING * total) / squares);
      }
    }
    return factors;
  }

  private static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int n = 0; n < x.length; n++) {
      sum += x[n] * y[n];
    }
    return sum;
  }

  /** Whether no further source may join. */
  public boolean full() {
    return present.length >= MOST_PRESENT
        && Arrays.stream(kinds).filter(kind -> kind != ABSENT).count() >= MOST_PRESENT;
  }

  /** The log Bayes factor of a source whose kinds are equally likely. */
  public static double evidence(double[] logFactors) {
    return logSum(logFactors) - Math.log(KINDS);
  }

  /** log Σ exp. */
  public static double logSum(double[] logs) {
    double largest = Double.NEGATIVE_INFINITY;
    for (double log : logs) {
      largest = Math.max(largest, log);
    }
    double sum = 0;
    for (double log : logs) {
      sum += Math.exp(log - largest);
    }
    return largest + Math.log(sum);
  }

  /** Gives each of some sources its best kind, if that is better than absence by a margin. */
  public void climb(int[] places, double margin) {
    for (int place : places) {
      double[] factors = logFactors(place);
      int best = IntStream.range(0, KINDS).reduce(0, (a, b) -> factors[b] > factors[a] ? b : a);
      set(place, evidence(factors) > margin && !full() ? best : ABSENT);
    }
  }

  /**
   * The coefficients of all candidates' columns: a draw from their posterior, or with no generator
   * its mean.
   */
  public double[] coefficients(@Nullable RandomStream random) {
    factorise();
    double[] values = whitened.clone();
    if (random != null) {
      double noise =
          Math.sqrt(
              Likelihood.GAUSSIAN.drawDispersion(squares, regression.freedom(), 0, 0, random));
      Arrays.setAll(values, a -> values[a] + noise * random.gaussian());
    }
    TriangularSolver_DDRM.solveTranL(factor, values, values.length);
    double[] all = new double[projections.length];
    // A column of zeros has only its prior, and no effect.
    IntStream.range(0, values.length)
        .forEach(a -> all[present[a]] = gram[present[a]][present[a]] > ROUNDING ? values[a] : 0);
    return all;
  }

  /** What the posterior mean leaves of the response. */
  public double[] residuals() {
    double[] coefficients = coefficients(null);
    double[] left = regression.response().clone();
    Arrays.stream(present)
        .map(column -> column / width)
        .distinct()
        .forEach(
            place -> {
              double[][] columns = regression.columns(sources[place], 0);
              IntStream.range(0, width)
                  .forEach(k -> kernels.add(left, -coefficients[place * width + k], columns[k]));
            });
    return left;
  }
}
