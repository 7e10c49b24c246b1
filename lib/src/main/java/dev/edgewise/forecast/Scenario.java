package dev.edgewise.forecast;

import dev.edgewise.data.Network;
import java.io.Serializable;
import java.util.Map;
import java.util.Set;

/**
 * What is done to a system, in the user's units. All maps are by node.
 *
 * @param holds the values at which nodes stay from the first step on
 * @param pushes what is added to their last known states
 * @param cuts the {@link Network#key}s of the edges that are removed
 * @param inputs the values of inputs by step, from the last known row; NaN keeps the one before
 */
public record Scenario(
    Map<Integer, Double> holds,
    Map<Integer, Double> pushes,
    Set<Long> cuts,
    Map<Integer, double[]> inputs)
    implements Serializable {
  public static final Scenario NONE = new Scenario(Map.of(), Map.of(), Set.of(), Map.of());

  public boolean plain() {
    return holds.isEmpty() && pushes.isEmpty() && cuts.isEmpty() && inputs.isEmpty();
  }

  /** The value that it gives a node at a step; else NaN. */
  double fixed(int node, int step) {
    double[] course = inputs.get(node);
    return step > 0 && holds.containsKey(node)
        ? holds.get(node)
        : course != null && step < course.length ? course[step] : Double.NaN;
  }

  /** The same, with another value in place of NaN. */
  double fixed(int node, int step, double otherwise) {
    double value = fixed(node, step);
    return Double.isNaN(value) ? otherwise : value;
  }

  Network cut(Network network) {
    return cuts.isEmpty()
        ? network
        : network.times((i, j) -> cuts.contains(Network.key(i, j)) ? 0 : 1);
  }
}
