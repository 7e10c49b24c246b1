package dev.edgewise.targets.terms;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.function.IntFunction;

/** Sums and products of the columns of a regression. No argument is changed. */
public final class Columns {
  private Columns() {}

  public static double squares(double[] column) {
    return SeriesKernels.create().dot(column, column);
  }

  /** Entry by entry. */
  public static double[] product(double[] one, double[] other) {
    double[] product = one.clone();
    SeriesKernels.create().multiply(product, other);
    return product;
  }

  /** y − Σ aₖ·gₖ. */
  public static double[] less(double[] series, double[] weights, IntFunction<double[]> columns) {
    double[] left = series.clone();
    for (int k = 0; k < weights.length; k++) {
      SeriesKernels.create().add(left, -weights[k], columns.apply(k));
    }
    return left;
  }

  /** What a least-squares fit leaves of a series. */
  public static double[] residuals(double[][] columns, double[] series) {
    return new Nuisance(Dense.copy(columns), series.length).removeFrom(series.clone());
  }
}
