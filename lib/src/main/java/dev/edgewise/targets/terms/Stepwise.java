package dev.edgewise.targets.terms;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Stepwise least squares on a few columns, by the sweep operator on their Gram matrix. A column
 * enters or leaves as its F statistic passes a threshold.
 */
public final class Stepwise {
  /** A column of which less than this share is new cannot enter. */
  private static final double COLLINEAR = 1e-9;

  /** The share of the response's sum of squares that rounding leaves in the Gram matrix. */
  private static final double ROUNDING = 1e-13;

  private final int size;
  private final double[][] table;
  private final double[] norms;
  private final boolean[] present;
  private final int freedom;
  private int count;

  /** The signs that a weight may have. With any other a column gains nothing. */
  private DoublePredicate signs = sign -> true;

  /** The weights of the columns that are worth their place; zero for the others. */
  public static double[] pruned(
      double[][] columns, double[] response, int freedom, double threshold) {
    Stepwise fit = new Stepwise(columns, response, freedom);
    IntStream.range(0, columns.length).forEach(fit::enter);
    fit.settle(threshold, columns.length, column -> false);
    return fit.weights();
  }

  /**
   * The same from an empty fit, with weights of some signs alone. Columns enter at half the
   * threshold, since one may show its worth only beside another.
   */
  public static double[] grown(
      double[][] columns, double[] response, int freedom, double threshold, DoublePredicate signs) {
    Stepwise fit = new Stepwise(columns, response, freedom);
    fit.signs = signs;
    fit.settle(threshold / 2, freedom / 2, column -> false);
    fit.settle(threshold, 0, column -> false);
    return fit.weights();
  }

  Stepwise(double[][] columns, double[] response, int freedom) {

    this.freedom = freedom;
    size = columns.length;
    double[][] all = Arrays.copyOf(columns, size + 1);
    all[size] = response;
    table = Gram.of(all);
    norms = IntStream.rangeClosed(0, size).mapToDouble(a -> table[a][a]).toArray();
    present = new boolean[size];
  }

  /** Takes a column in, if it adds anything. */
  void enter(int column) {
    if (!present[column] && table[column][column] > COLLINEAR * norms[column]) {
      sweep(column);
    }
  }

  /** Steps until no column is worth moving. A {@code fixed} column never leaves. */
  void settle(double threshold, int most, IntPredicate fixed) {
    for (int step = 0; step < 4 * size; step++) {
      int weakest = -1;
      int strongest = -1;
      for (int a = 0; a < size; a++) {
        if (present[a] && !fixed.test(a) && (weakest < 0 || gain(a) < gain(weakest))) {
          weakest = a;
        } else if (!present[a]
            && table[a][a] > COLLINEAR * norms[a]
            && (strongest < 0 || gain(a) > gain(strongest))) {
          strongest = a;
        }
      }
      if (weakest >= 0 && statistic(weakest) < threshold * (1 - 1e-6)) {
        sweep(weakest);
      } else if (strongest >= 0 && count < most && statistic(strongest) > threshold) {
        sweep(strongest);
      } else {
        return;
      }
    }
  }

  private double gain(int column) {
    double slope = table[column][size];
    return signs.test(slope) ? slope * slope / Math.abs(table[column][column]) : 0;
  }

  /** The F statistic of a column, in the model that has it. */
  double statistic(int column) {
    double left =
        present[column] ? squares() : Math.max(squares() - gain(column), ROUNDING * norms[size]);
    return gain(column) / left * (freedom - count - (present[column] ? 0 : 1));
  }

  /**
   * The curvature and the slope of the sum of squares along a column, with the others that are
   * present free to follow.
   */
  double[] marginal(int column) {
    double curvature = present[column] ? -1 / table[column][column] : table[column][column];
    return curvature > COLLINEAR * norms[column]
        ? new double[] {curvature, table[column][size] * (present[column] ? curvature : 1)}
        : new double[2];
  }

  double squares() {
    return Math.max(table[size][size], ROUNDING * norms[size] + Double.MIN_NORMAL);
  }

  double[] weights() {
    return Dense.vector(size, column -> present[column] ? table[column][size] : 0);
  }

  private void sweep(int pivot) {
    double diagonal = table[pivot][pivot];
    double[] row = table[pivot].clone();
    for (int a = 0; a <= size; a++) {
      double share = row[a] / diagonal;
      for (int b = 0; b <= size; b++) {
        table[a][b] -= share * row[b];
      }
    }
    for (int a = 0; a <= size; a++) {
      table[a][pivot] = (present[pivot] ? -row[a] : row[a]) / diagonal;
      table[pivot][a] = table[a][pivot];
    }
    table[pivot][pivot] = -1 / diagonal;
    present[pivot] = !present[pivot];
    count += present[pivot] ? 1 : -1;
  }
}
