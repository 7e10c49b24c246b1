package dev.edgewise.assess.check;

import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.Stepwise;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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

  /**
   * The squared standard score that an edge needs on the earlier rows, if it is to predict the
   * later ones.
   */
  private static final double KEPT = 4;

  private static final int OWN_LAGS = 2;

  /** With more edges into each target, a refit costs more than the method. */
  static final int MOST_DEGREE = 300;

  /**
   * The root mean square errors on the last fifth: of the network, and of each node's own past
   * alone. NaN with too few data.
   *
   * @param fitted the network's on the rows before
   */
  record HeldOut(double network, double alone, double fitted) {
    static final HeldOut NONE = new HeldOut(Double.NaN, Double.NaN, Double.NaN);
  }

  private record Row(
      int node, double scale, TargetModels.Target target, double[][] columns, double[] residuals) {}

  private final int length;
  private final double inflation;
  private final List<Row> rows = new ArrayList<>();

  /** The errors of each target count by its scale. */
  RowRefits(TargetModels.Fitted fitted, double[] scales, double degree, double inflation) {
    List<TargetModels.Target> targets = fitted.targets();
    this.inflation = inflation;
    length = targets.get(0).residuals().length;
    int stride = (int) Math.ceil(targets.size() * Math.pow(1 + degree, 2) * length / BUDGET);
    for (int n = 0; n < targets.size(); n += stride) {
      rows.add(
          new Row(
              fitted.nodes()[n],
              scales[n],
              targets.get(n),
              targets.get(n).columns().get(),
              targets.get(n).residuals()));
    }
  }

  /** The edges are chosen again among the fit's, and fitted, on the rows before. */
  HeldOut heldOut(TargetModels models) {
    Timeline timeline = models.timeline();
    int split = length - length / 5;
    double[] squares = new double[3];
    long count = 0;
    long before = 0;
    for (Row row : rows) {
      int earlier = (int) observed(row, t -> t < split);
      if (length >= 10 && earlier >= ROWS_PER_WEIGHT * Math.max(1 + OWN_LAGS, row.columns.length)) {
        double[] response = row.target.response().get();
        double[][] own =
            IntStream.rangeClosed(0, OWN_LAGS)
                .mapToObj(
                    lag ->
                        lag == 0
                            ? row.target.regressor().apply(row.node)
                            : Dense.vector(
                                length,
                                t ->
                                    t >= lag
                                            && row.target.observed().test(t)
                                            && timeline.series(t - lag) == timeline.series(t)
                                        ? response[t - lag]
                                        : 0))
                .toArray(double[][]::new);
        double[] left =
            errors(
                Objects.requireNonNullElse(models.pastColumns(row.node), row.columns),
                response,
                split,
                earlier);
        squares[0] +=
            row.scale * row.scale * Arrays.stream(left, split, length).map(r -> r * r).sum();
        squares[1] +=
            row.scale
                * row.scale
                * Arrays.stream(errors(own, response, split, earlier), split, length)
                    .map(r -> r * r)
                    .sum();
        squares[2] += row.scale * row.scale * Arrays.stream(left, 0, split).map(r -> r * r).sum();
        before += earlier;
        count += observed(row, t -> t >= split);
      }
    }
    return new HeldOut(
        Math.sqrt(squares[0] / count),
        Math.sqrt(squares[1] / count),
        Math.sqrt(squares[2] / before));
  }

  /** The errors in all rows, after a fit to those before the split. */
  private static double[] errors(double[][] columns, double[] response, int split, int earlier) {
    double[] weights =
        Stepwise.pruned(
            Arrays.stream(columns)
                .map(column -> Arrays.copyOf(column, split))
                .toArray(double[][]::new),
            Arrays.copyOf(response, split),
            earlier,
            KEPT);
    double[] left = response.clone();
    IntStream.range(0, weights.length)
        .forEach(k -> SeriesKernels.create().add(left, -weights[k], columns[k]));
    return left;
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
    double[] mask = Dense.vector(length, t -> part.test(t) ? 1 : 0);
    double[][] masked = Series.mapped(row.columns, (t, value) -> mask[t] * value);
    double[] changes = new Nuisance(masked, mask.length).coefficients(row.residuals)[0];
    double[] left = row.residuals.clone();
    SeriesKernels kernels = SeriesKernels.create();
    IntStream.range(0, changes.length).forEach(k -> kernels.add(left, -changes[k], row.columns[k]));
    return left;
  }
}
