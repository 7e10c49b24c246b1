package dev.edgewise.targets.terms;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Columns whose coefficients have a flat prior, and may differ from one segment of the rows to the
 * next. Making a series orthogonal to them integrates the coefficients out.
 */
public final class Nuisance {
  /** A column of which less than this share is new adds nothing but rounding error. */
  private static final double NEGLIGIBLE = 1e-18;

  private final int[] segments;

  /** Orthonormal within each segment, or zero there. */
  private final double[][] basis;

  /** By segment: each row of the basis as a sum of the given columns. */
  private final double[][][] mixing;

  /** Columns that were taken out before these, and their coefficients for each of these. */
  private @Nullable Nuisance inner;

  private double[][][] ofInner = {};
  private int rank;

  /**
   * By Gram-Schmidt, which overwrites the columns.
   *
   * @param segments the first row of each, and the end of the last
   */
  public Nuisance(double[][] columns, int[] segments) {
    this.segments = segments;
    basis = columns;
    mixing = new double[segments.length - 1][columns.length][columns.length];
    for (int s = 0; s < mixing.length; s++) {
      for (int k = 0; k < basis.length; k++) {
        double before = dot(basis[k], basis[k], s);
        mixing[s][k][k] = 1;
        // Twice over, since once loses digits on columns that are nearly alike.
        for (int pass = 0; pass < 2 * k; pass++) {
          double share = dot(basis[k], basis[pass % k], s);
          add(basis[k], -share, basis[pass % k], s);
          SeriesKernels.create().add(mixing[s][k], -share, mixing[s][pass % k]);
        }
        double after = dot(basis[k], basis[k], s);
        double scale = after > NEGLIGIBLE * before ? 1 / Math.sqrt(after) : 0;
        rank += scale > 0 ? 1 : 0;
        for (int t = segments[s]; t < segments[s + 1]; t++) {
          basis[k][t] *= scale;
        }
        for (int l = 0; l <= k; l++) {
          mixing[s][k][l] *= scale;
        }
      }
    }
  }

  /** With one segment, of some length. */
  public Nuisance(double[][] columns, int length) {
    this(columns, new int[] {0, length});
  }

  /**
   * These columns and then some more, whose coefficients are the same in all segments. It
   * overwrites them.
   */
  public Nuisance and(double[][] more) {
    if (more.length == 0) {
      return this;
    }
    double[][][] shares = Arrays.stream(more).map(this::coefficients).toArray(double[][][]::new);
    for (double[] column : more) {
      double before = Columns.squares(column);
      if (Columns.squares(removeFrom(column)) <= NEGLIGIBLE * before) {
        Arrays.fill(column, 0);
      }
    }
    Nuisance outer = new Nuisance(more, more[0].length);
    outer.inner = this;
    outer.ofInner = shares;
    outer.rank += rank;
    return outer;
  }

  /** An orthonormal basis of what the last {@link #and} added. The arrays are shared. */
  public double[][] added() {
    return basis;
  }

  /** The number of coefficients that the data determine. */
  public int rank() {
    return rank;
  }

  /** Takes the columns out of a series, in place. */
  public double[] removeFrom(double[] series) {
    if (inner != null) {
      inner.removeFrom(series);
    }
    for (double[] column : basis) {
      remove(column, series);
    }
    return series;
  }

  /** The same for several at once, which reads the columns only once. */
  public double[][] removeFromAll(double[][] series) {
    if (inner != null) {
      inner.removeFromAll(series);
    }
    if (mixing.length == 1) {
      SeriesKernels kernels = SeriesKernels.create();
      kernels.subtract(series, kernels.products(basis, series), basis);
    } else {
      Arrays.stream(series)
          .forEach(each -> Arrays.stream(basis).forEach(column -> remove(column, each)));
    }
    return series;
  }

  /** The sum of squares of a series after each column in turn is taken out of it, in place. */
  public double[] squaresLeft(double[] series) {
    double[] squares = new double[basis.length];
    if (inner != null) {
      inner.removeFrom(series);
    }
    for (int k = 0; k < basis.length; k++) {
      remove(basis[k], series);
      squares[k] = Columns.squares(series);
    }
    return squares;
  }

  private void remove(double[] column, double[] series) {
    for (int s = 0; s < mixing.length; s++) {
      add(series, -dot(series, column, s), column, s);
    }
  }

  /** The least-squares coefficients of a series, by segment and column. */
  public double[][] coefficients(double[] series) {
    return combined(part -> (s, k) -> part.dot(series, part.basis[k], s));
  }

  /** Those of white noise with some deviation. */
  public double[][] ofNoise(double deviation, RandomStream random) {
    return combined(part -> (s, k) -> deviation * random.gaussian());
  }

  /**
   * Those of the series that has some share of each vector of each basis, by segment and vector.
   */
  private double[][] combined(Function<Nuisance, Network.Entries> sharesIn) {
    SeriesKernels kernels = SeriesKernels.create();
    Network.Entries shares = sharesIn.apply(this);
    double[][] own = new double[mixing.length][basis.length];
    for (int s = 0; s < mixing.length; s++) {
      for (int k = 0; k < basis.length; k++) {
        kernels.add(own[s], shares.get(s, k), mixing[s][k]);
      }
    }
    if (inner == null) {
      return own;
    }
    double[][] all = inner.combined(sharesIn);
    for (int s = 0; s < all.length; s++) {
      for (int k = 0; k < basis.length; k++) {
        kernels.add(all[s], -own[0][k], ofInner[k][s]);
      }
      all[s] = Arrays.copyOf(all[s], all[s].length + basis.length);
      System.arraycopy(own[0], 0, all[s], all[s].length - basis.length, basis.length);
    }
    return all;
  }

  private double dot(double[] x, double[] y, int segment) {
    return SeriesKernels.create().dot(x, y, segments[segment], segments[segment + 1]);
  }

  private void add(double[] x, double scale, double[] y, int segment) {
    SeriesKernels.create().add(x, scale, y, segments[segment], segments[segment + 1]);
  }

  /**
   * The standard error of the coefficient of one of the last {@link #and}'s columns, under unit
   * noise; zero if it is undetermined.
   */
  public double addedError(int column) {
    return Math.sqrt(Arrays.stream(mixing[0]).mapToDouble(row -> row[column] * row[column]).sum());
  }

  /** What each row adds to that coefficient. */
  private double[] influence(int column) {
    double[] influence = new double[basis[column].length];
    IntStream.range(0, basis.length)
        .forEach(k -> SeriesKernels.create().add(influence, mixing[0][k][column], basis[k]));
    return influence;
  }

  /** The part of one of those columns that all the others do not have. */
  public double[] alone(int column) {
    return Dense.divided(influence(column), Math.pow(addedError(column), 2) + Double.MIN_NORMAL);
  }

  /**
   * The standard error from how some residuals scatter between stretches of rows, each of which may
   * have a coefficient of its own.
   */
  double addedError(int column, double[] residuals, int[] starts) {
    double[] influence = Columns.product(influence(column), residuals);
    int count = starts.length - 1;
    double squares =
        Dense.sum(
            count, s -> Math.pow(Arrays.stream(influence, starts[s], starts[s + 1]).sum(), 2));
    // A Student's variance, since the stretches may be few.
    return count < 2 ? 0 : Math.sqrt(squares * count / Math.max(1, count - 3));
  }
}
