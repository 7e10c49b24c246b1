package dev.edgewise.check;

import dev.edgewise.regression.Nuisance;
import dev.edgewise.series.Series;
import dev.edgewise.simd.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The edges of a network, fitted again by least squares to parts of the data, one target at a time.
 * On a large network only some of the targets are looked at.
 */
final class RowRefits {
  /** The multiplications that may be spent on it. */
  private static final double BUDGET = 3e8;

  /** A part needs this many observations for each weight that is fitted to it. */
  private static final long ROWS_PER_WEIGHT = 3;

  private record Row(TargetModels.Target target, double[][] columns, double[] residuals) {}

  private final int length;
  private final double inflation;
  private final List<Row> rows = new ArrayList<>();

  RowRefits(List<TargetModels.Target> targets, double degree, double inflation) {
    this.inflation = inflation;
    length = targets.get(0).residuals().length;
    int stride = (int) Math.ceil(targets.size() * Math.pow(1 + degree, 2) * length / BUDGET);
    for (int n = 0; n < targets.size(); n += stride) {
      rows.add(new Row(targets.get(n), targets.get(n).columns().get(), targets.get(n).residuals()));
    }
  }

  /**
   * The root mean square error on the last fifth, after a fit to the rest; NaN with too few data.
   */
  double heldOutNoise() {
    int split = length - length / 5;
    double squares = 0;
    long count = 0;
    for (Row row : rows) {
      if (length >= 10 && observed(row, t -> t < split) >= ROWS_PER_WEIGHT * row.columns.length) {
        squares += Arrays.stream(left(row, t -> t < split), split, length).map(r -> r * r).sum();
        count += observed(row, t -> t >= split);
      }
    }
    return Math.sqrt(squares / count);
  }

  /**
   * Chow's test of whether the weights are the same in two parts: what separate fits gain, over
   * what chance would give. It is a standard score, and zero where the parts differ too little to
   * matter.
   */
  double change(IntPredicate first) {
    double gain = 0;
    int weights = 0;
    for (Row row : rows) {
      if (Math.min(observed(row, first), observed(row, first.negate()))
          > ROWS_PER_WEIGHT * row.columns.length + 10) {
        double apart = squares(row, first) + squares(row, first.negate());
        if (apart > 0) {
          gain +=
              (squares(row, t -> true) / apart - 1)
                  * (row.target.freedom() - 2 * row.columns.length);
          weights += row.columns.length;
        }
      }
    }
    gain /= inflation;
    return gain > Thresholds.CHANGE_GAIN * weights && weights > 0
        ? (gain - weights) / Math.sqrt(2.0 * weights)
        : 0;
  }

  private long observed(Row row, IntPredicate part) {
    return IntStream.range(0, length)
        .filter(t -> part.test(t) && row.target.observed().test(t))
        .count();
  }

  private double squares(Row row, IntPredicate part) {
    double[] left = left(row, part);
    return IntStream.range(0, left.length).filter(part).mapToDouble(t -> left[t] * left[t]).sum();
  }

  /** The residuals everywhere, once the weights have been fitted to a part. */
  private double[] left(Row row, IntPredicate part) {
    double[] mask = IntStream.range(0, length).mapToDouble(t -> part.test(t) ? 1 : 0).toArray();
    double[][] masked = Series.mapped(row.columns, (t, value) -> mask[t] * value);
    double[] changes =
        new Nuisance(masked, new int[] {0, mask.length}).coefficients(row.residuals)[0];
    double[] left = row.residuals.clone();
    SeriesKernels kernels = SeriesKernels.create();
    IntStream.range(0, changes.length).forEach(k -> kernels.add(left, -changes[k], row.columns[k]));
    return left;
  }
}
