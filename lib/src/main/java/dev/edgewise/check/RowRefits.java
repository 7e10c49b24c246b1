package dev.edgewise.check;

import dev.edgewise.graph.Network;
import dev.edgewise.regression.Design;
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

  private record Row(int target, double[][] columns, double[] residuals) {}

  private final Design design;
  private final List<Row> rows = new ArrayList<>();

  RowRefits(Design design, Network network, double[][] residuals) {
    this.design = design;
    double degree = 1.0 + (double) network.size() / network.rows();
    int stride = (int) Math.ceil(network.rows() * degree * degree * design.length() / BUDGET);
    for (int node = 0; node < network.rows(); node += stride) {
      int i = node;
      rows.add(
          new Row(
              i,
              Arrays.stream(network.sources(), network.rowStart()[i], network.rowStart()[i + 1])
                  .mapToObj(j -> design.regressor(i, j))
                  .toArray(double[][]::new),
              residuals[i]));
    }
  }

  /**
   * The root mean square error on the last fifth, after a fit to the rest; NaN with too few data.
   */
  double heldOutNoise() {
    int split = design.length() - design.length() / 5;
    double squares = 0;
    long count = 0;
    for (Row row : rows) {
      if (design.length() >= 10
          && observed(row, t -> t < split) >= ROWS_PER_WEIGHT * row.columns.length) {
        squares +=
            Arrays.stream(left(row, t -> t < split), split, design.length()).map(r -> r * r).sum();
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
                  * (design.freedom(row.target) - 2 * row.columns.length);
          weights += row.columns.length;
        }
      }
    }
    gain /= design.transitions().inflation();
    return gain > 3 * weights && weights > 0 ? (gain - weights) / Math.sqrt(2.0 * weights) : 0;
  }

  private long observed(Row row, IntPredicate part) {
    return IntStream.range(0, design.length())
        .filter(t -> part.test(t) && design.transitions().observed(row.target, t))
        .count();
  }

  private double squares(Row row, IntPredicate part) {
    double[] left = left(row, part);
    return IntStream.range(0, left.length).filter(part).mapToDouble(t -> left[t] * left[t]).sum();
  }

  /** The residuals everywhere, once the weights have been fitted to a part. */
  private double[] left(Row row, IntPredicate part) {
    double[] mask =
        IntStream.range(0, design.length()).mapToDouble(t -> part.test(t) ? 1 : 0).toArray();
    double[][] masked = Series.mapped(row.columns, (t, value) -> mask[t] * value);
    double[] changes =
        new Nuisance(masked, new int[] {0, mask.length}).coefficients(row.residuals)[0];
    double[] left = row.residuals.clone();
    SeriesKernels kernels = SeriesKernels.create();
    IntStream.range(0, changes.length).forEach(k -> kernels.add(left, -changes[k], row.columns[k]));
    return left;
  }
}
