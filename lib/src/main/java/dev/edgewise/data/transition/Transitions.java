package dev.edgewise.data.transition;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A recording as one regression for each node i, with independent errors of one variance:
 *
 * <pre>responseᵢ = filterᵢ(weights∘forceᵢ(states)) + noise</pre>
 *
 * @param states points × nodes: where the force is evaluated
 * @param weights one for each point
 * @param response nodes × transitions
 * @param filters one for each node; none where each transition is one point, and stands alone
 * @param inflation how many times its apparent size the noise variance is taken to be
 */
public record Transitions(
    Timeline timeline,
    double[][] states,
    double[] weights,
    double[][] response,
    List<RowFilter> filters,
    Baseline baseline,
    double inflation,
    Surroundings surroundings)
    implements Serializable {
  public @Nullable RowFilter filter(int node) {
    return filters.isEmpty() ? null : filters.get(node);
  }

  /** The first point of a transition, or the end of the last. */
  public int start(int transition) {
    return filters.isEmpty() ? transition : filters.get(0).starts()[transition];
  }

  /** Whether a node was observed at the end of a transition. */
  public boolean observed(int node, int transition) {
    return filters.isEmpty() || filters.get(node).gain()[transition] != 0;
  }

  /** The series that a force on a node gives. Without a filter it is the same array. */
  public double[] filtered(int node, double[] force) {
    RowFilter filter = filter(node);
    if (filter == null) {
      return force;
    }
    double[] series = new double[timeline.length()];
    filter.addTo(force, series);
    return series;
  }

  public Transitions with(Baseline other) {
    return new Transitions(
        timeline, states, weights, response, filters, other, inflation, surroundings);
  }

  public Transitions inflated(double factor) {
    return new Transitions(
        timeline, states, weights, response, filters, baseline, factor, surroundings);
  }

  public Transitions with(Surroundings other) {
    return new Transitions(
        timeline, states, weights, response, filters, baseline, inflation, other);
  }
}
