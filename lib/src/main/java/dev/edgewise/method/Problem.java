package dev.edgewise.method;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.graph.Network;
import dev.edgewise.series.Dataset;
import dev.edgewise.series.Series;
import dev.edgewise.solver.Solver;
import java.util.function.Supplier;

/**
 * Data, the model that is fitted to them, and the networks that are allowed.
 *
 * @param maxWeight the largest weight; a signed model's smallest is its negative
 */
public record Problem(Solver solver, Dataset data, boolean directed, double maxWeight) {

  public Dynamics dynamics() {
    return solver.dynamics();
  }

  public int rows() {
    return data.rows();
  }

  public int columns() {
    return data.columns();
  }

  public double minWeight() {
    return dynamics().signed() ? -maxWeight : 0;
  }

  public Dimensions dimensions() {
    return new Dimensions(solver, rows(), columns(), data.transitions(solver.history()), directed);
  }

  public boolean bipartite() {
    return dynamics().drive() == Dynamics.Drive.ORIGINS;
  }

  /** Whether the diagonal stands for self-loops that the model does not have. */
  public boolean hollow() {
    return !bipartite() && !dynamics().selfLoops();
  }

  public boolean allows(int target, int source) {
    if (target == source && !bipartite()) {
      return dynamics().selfLoops();
    }
    Network allowed = data.network(Dataset.Role.ALLOWED);
    return allowed == null || allowed.get(target, source) != 0;
  }

  /** Whether one constant per node must be estimated along with the network. */
  public boolean estimatesOffsets() {
    return dynamics().drive() == Dynamics.Drive.OFFSET && data.series().get(0).drives() == null;
  }

  /** The offsets that would explain each node's mean velocity if it had no edges; else zeros. */
  public double[] uncoupledOffsets() {
    double[] offsets = new double[columns()];
    if (estimatesOffsets()) {
      double span =
          data.series().stream().mapToDouble(s -> s.times()[s.length() - 1] - s.times()[0]).sum();
      for (Series series : data.series()) {
        for (int i = 0; i < offsets.length; i++) {
          offsets[i] +=
              dynamics().friction()
                  * (series.states()[series.length() - 1][i] - series.states()[0][i])
                  / span;
        }
      }
    }
    return offsets;
  }

  /** ‖Â − A‖₁, or NaN where the truth is unknown. */
  public double error(Supplier<Network> estimate) {
    Network truth = data.network(Dataset.Role.TRUTH);
    return truth == null ? Double.NaN : truth.distance(estimate.get());
  }

  public Problem withData(Dataset other) {
    return new Problem(solver, other, directed, maxWeight);
  }
}
