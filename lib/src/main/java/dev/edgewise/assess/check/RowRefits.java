package dev.edgewise.assess.check;

import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Stepwise;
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

  private record Row(TargetModels.Target target, double scale, double[][] columns) {}

  private final TargetModels models;
  private final int length;
  private final List<Row> rows = new ArrayList<>();

  /** The errors of each target count by its scale. */
  RowRefits(
      TargetModels models, List<TargetModels.Target> targets, double[] scales, double degree) {
    this.models = models;
    length = targets.get(0).residuals().length;
    int stride = (int) Math.ceil(targets.size() * Math.pow(1 + degree, 2) * length / BUDGET);
    for (int n = 0; n < targets.size(); n += stride) {
      rows.add(new Row(targets.get(n), scales[n], targets.get(n).columns().get()));
    }
  }

  /** The edges are chosen again among the fit's, and fitted, on the rows before. */
  HeldOut heldOut() {
    int split = length - length / 5;
    IntPredicate early = t -> t < split;
    double[] squares = new double[3];
    long count = 0;
    long before = 0;
    for (Row row : rows) {
      int earlier = (int) observed(row, early);
      if (length >= 10 && earlier >= ROWS_PER_WEIGHT * Math.max(1 + OWN_LAGS, row.columns.length)) {
        double[] response = row.target.rows().response();
        double[][] past = models.pastColumns(row.target.node());
        double[] left = errors(past == null ? row.columns : past, response, split, earlier);
        double[] alone = errors(ownPast(row.target, response), response, split, earlier);
        squares[0] += row.scale * row.scale * squares(left, early.negate());
        squares[1] += row.scale * row.scale * squares(alone, early.negate());
        squares[2] += row.scale * row.scale * squares(left, early);
        before += earlier;
        count += observed(row, early.negate());
      }
    }
    return new HeldOut(
        Math.sqrt(squares[0] / count),
        Math.sqrt(squares[1] / count),
        Math.sqrt(squares[2] / before));
  }

  /** The regressor of a target's own state, and its last responses. */
  private double[][] ownPast(TargetModels.Target target, double[] response) {
    Timeline timeline = models.timeline;
    double[][] own = new double[1 + OWN_LAGS][length];
    own[0] = target.rows().column(target.node());
    for (int lag = 1; lag <= OWN_LAGS; lag++) {
      for (int t = lag; t < length; t++) {
        boolean known = target.rows().observed(t) && timeline.series(t - lag) == timeline.series(t);
        own[lag][t] = known ? response[t - lag] : 0;
      }
    }
    return own;
  }

  /** The errors in all rows, after a fit to those before the split. */
  private static double[] errors(double[][] columns, double[] response, int split, int earlier) {
    double[][] early = Dense.rows(columns.length, k -> Arrays.copyOf(columns[k], split));
    double[] weights = Stepwise.pruned(early, Arrays.copyOf(response, split), earlier, KEPT);
    return Columns.less(response, weights, k -> columns[k]);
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
        double apart = refitted(row, first) + refitted(row, first.negate());
        if (apart > 0) {
          gain +=
              (refitted(row, t -> true) / apart - 1)
                  * (row.target.rows().freedom() - 2 * row.columns.length);
          weights += row.columns.length;
        }
      }
    }
    gain /= models.inflation();
    return gain > Thresholds.CHANGE_GAIN * weights && weights > 0
        ? (gain - weights) / Math.sqrt(2.0 * weights)
        : 0;
  }

  private long observed(Row row, IntPredicate part) {
    return IntStream.range(0, length).filter(part.and(row.target.rows().seen())).count();
  }

  private static double squares(double[] left, IntPredicate part) {
    return IntStream.range(0, left.length).filter(part).mapToDouble(t -> left[t] * left[t]).sum();
  }

  /** The sum of squares in a part, once the weights have been fitted to it. */
  private double refitted(Row row, IntPredicate part) {
    double[] mask = Dense.vector(length, t -> part.test(t) ? 1 : 0);
    double[][] masked = Dense.rows(row.columns.length, k -> Columns.product(mask, row.columns[k]));
    double[] residuals = Columns.product(mask, row.target.residuals());
    double[] weights = Stepwise.pruned(masked, residuals, length, 0);
    return Columns.squares(Columns.less(residuals, weights, k -> masked[k]));
  }
}
