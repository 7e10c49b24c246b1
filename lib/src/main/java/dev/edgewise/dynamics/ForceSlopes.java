package dev.edgewise.dynamics;

import dev.edgewise.data.Network;

/** How each node's force depends on its own state and on those of its sources. For one thread. */
public final class ForceSlopes {
  private final Network network;
  private final Expansion.Values values;
  private final Expansion.Values slopes;
  private final Expansion.Values bends;

  public ForceSlopes(Terms model, Network network) {
    this.network = network;
    FactorTable table = new FactorTable(network.rows());
    values = Expansion.of(model).values(table, 0);
    slopes = Expansion.of(model).values(table, 1);
    bends = Expansion.of(model).values(table, 2);
  }

  /** Moves to the state that the other methods speak of. */
  public void at(double[] state) {
    values.at().accept(state);
  }

  /** The force on a node. */
  public double force(int node, double[] drive) {
    return values.force(network, node, drive, values);
  }

  /** ∂forceᵢ/∂xᵢ. */
  public double own(int node, double[] drive) {
    return slopes.force(network, node, drive, values)
        + network.get(node, node) * pair(slopes, node, node);
  }

  /**
   * The variance that errors in the other nodes' states give a node's force, to second order. Each
   * source's share is multiplied by its entry of {@code weights}.
   */
  public double inherited(int node, double[] variances, double[] weights) {
    double sum = 0;
    for (int at = network.rowStart()[node]; at < network.rowStart()[node + 1]; at++) {
      int source = network.sources()[at];
      if (source != node && variances[source] > 0) {
        double slope = network.weights()[at] * pair(slopes, node, source);
        double bend = network.weights()[at] * pair(bends, node, source);
        sum +=
            weights[source]
                * variances[source]
                * (slope * slope + bend * bend * variances[source] / 2);
      }
    }
    return sum;
  }

  private double pair(Expansion.Values ofSource, int target, int source) {
    double sum = 0;
    for (int p = 0; p < values.targets().length; p++) {
      sum += values.targets()[p][target] * ofSource.sources()[p][source];
    }
    return sum;
  }
}
