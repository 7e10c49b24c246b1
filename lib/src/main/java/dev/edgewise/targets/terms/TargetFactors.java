package dev.edgewise.targets.terms;

import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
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
   * @param firstRate the regressor of its first rate, if there are covariates
   */
  record Row(double[][] factors, Nuisance nuisance, double unitNorm, double[] firstRate) {}

  private final Transitions transitions;
  private final SourceFactors sources;
  private final Expansion.Values values;

  /** The number of each node's rates that are unknown. */
  final int rates;

  /** By name. Each makes a node's first rate vary. */
  final Map<String, double[]> covariates;

  private final @Nullable Row[] rows;
  private final Deque<Integer> kept = new ArrayDeque<>();
  private final double most;

  TargetFactors(Problem problem, Transitions transitions, SourceFactors sources) {
    this.transitions = transitions;
    this.sources = sources;
    values = Expansion.of(problem.family().terms()).values(sources.zero.length, 0);
    rates = problem.estimatesOffsets() ? values.own().length : 0;
    covariates = transitions.surroundings().columns(transitions.timeline());
    rows = new Row[problem.rows()];
    int columns = sources.rank + rates * (transitions.baseline().degree() + 1);
    most =
        problem.dimensions().large()
            ? KEPT_BYTES / (8.0 * sources.zero.length * columns)
            : rows.length;
  }

  Row of(int node) {
    Row row = rows[node];
    return row != null ? row : made(node);
  }

  private Row made(int node) {
    values.at().accept(Dense.column(transitions.states(), node));
    double[][] factors =
        Dense.rows(
            sources.of(node).length,
            p -> p < sources.rank ? weighted(values.targets()[p]) : sources.zero);
    double[] unit = transitions.filtered(node, transitions.weights());
    double[] firstRate = covariates.isEmpty() ? sources.zero : term(node, 0, t -> 1);
    Row row = new Row(factors, nuisance(node), Columns.squares(unit), firstRate);
    if (kept.size() > most) {
      rows[kept.remove()] = null;
    }
    kept.add(node);
    rows[node] = row;
    return row;
  }

  private double[] weighted(double[] factor) {
    return Columns.product(factor, transitions.weights());
  }

  /** A node's own terms under the baseline, by degree and then by rate. */
  private Nuisance nuisance(int node) {
    Timeline timeline = transitions.timeline();
    double[][] columns = new double[(transitions.baseline().degree() + 1) * rates][];
    for (int c = 0; c < columns.length; c++) {
      int degree = c / rates;
      columns[c] = term(node, c % rates, t -> Baseline.polynomial(degree, timeline.position(t)));
    }
    Stream<double[]> varying =
        covariates.values().stream().map(course -> term(node, 0, t -> course[t]));
    return new Nuisance(columns, timeline.segments(transitions.baseline()))
        .and(varying.toArray(double[][]::new));
  }

  /** The regressor of a rate that follows some course over the transitions. */
  private double[] term(int node, int rate, IntToDoubleFunction course) {
    double[] force = weighted(values.own()[rate]);
    for (int t = 0; t < transitions.timeline().length(); t++) {
      double value = course.applyAsDouble(t);
      for (int m = transitions.start(t); m < transitions.start(t + 1); m++) {
        force[m] *= value;
      }
    }
    return transitions.filtered(node, force);
  }
}
