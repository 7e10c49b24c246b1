package dev.edgewise.regression;

import dev.edgewise.dynamics.Expansion;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.method.Problem;
import dev.edgewise.simd.SeriesKernels;
import dev.edgewise.transition.Baseline;
import dev.edgewise.transition.Timeline;
import dev.edgewise.transition.Transitions;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The factors uₚ and the own terms of each target. They are worked out when they are first needed,
 * and only so many are kept, since most work on a large network takes one target at a time.
 */
final class TargetFactors {
  private static final double KEPT_BYTES = 2e8;

  /**
   * What the regression of one target needs.
   *
   * @param factors by factor and point, padded as the sources' are
   * @param unitNorm the squared size of the regressor of a force of one
   */
  record Row(double[][] factors, Nuisance nuisance, double unitNorm) {}

  private final Transitions transitions;
  private final SourceFactors sources;
  private final Expansion.Values values;
  private final int rates;
  private final @Nullable Row[] rows;
  private final Deque<Integer> kept = new ArrayDeque<>();
  private final double most;

  TargetFactors(Problem problem, Transitions transitions, SourceFactors sources) {
    this.transitions = transitions;
    this.sources = sources;
    values = Expansion.of((Terms) problem.dynamics()).values(sources.zero.length, 0);
    rates = problem.estimatesOffsets() ? values.own().length : 0;
    rows = new Row[problem.rows()];
    most =
        problem.dimensions().large()
            ? KEPT_BYTES
                / (8.0
                    * sources.zero.length
                    * (sources.rank() + rates * (transitions.baseline().degree() + 1)))
            : rows.length;
  }

  /** The number of each node's rates that are unknown. */
  int rates() {
    return rates;
  }

  Row of(int node) {
    Row row = rows[node];
    return row != null ? row : made(node);
  }

  private Row made(int node) {
    double[] column = new double[sources.zero.length];
    for (int m = 0; m < column.length; m++) {
      column[m] = transitions.states()[m][node];
    }
    values.at().accept(column);
    double[][] factors = new double[sources.of(node).length][];
    Arrays.setAll(factors, p -> p < sources.rank() ? weighted(values.targets()[p]) : sources.zero);
    double[] unit = transitions.filtered(node, transitions.weights());
    Row row = new Row(factors, nuisance(node), SeriesKernels.create().dot(unit, unit));
    if (kept.size() > most) {
      rows[kept.remove()] = null;
    }
    kept.add(node);
    rows[node] = row;
    return row;
  }

  private double[] weighted(double[] factor) {
    double[] product = new double[factor.length];
    double[] weights = transitions.weights();
    for (int m = 0; m < product.length; m++) {
      product[m] = factor[m] * weights[m];
    }
    return product;
  }

  /** A node's own terms under the baseline, by degree and then by rate. */
  private Nuisance nuisance(int node) {
    Timeline timeline = transitions.timeline();
    double[][] columns = new double[(transitions.baseline().degree() + 1) * rates][];
    for (int c = 0; c < columns.length; c++) {
      double[] force = weighted(values.own()[c % rates]);
      for (int t = 0; c >= rates && t < timeline.length(); t++) {
        double basis = Baseline.polynomial(c / rates, timeline.position(t));
        for (int m = transitions.start(t); m < transitions.start(t + 1); m++) {
          force[m] *= basis;
        }
      }
      columns[c] = transitions.filtered(node, force);
    }
    return new Nuisance(columns, timeline.segments(transitions.baseline()));
  }
}
