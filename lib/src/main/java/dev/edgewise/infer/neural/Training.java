package dev.edgewise.infer.neural;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Problem;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that an engine needs in order to train one chain. */
public record Training(
    Problem problem,
    Architecture architecture,
    Objective objective,
    List<Batch> batches,
    Chain chain) {
  /**
   * An estimated offset is its uncoupled value plus this many times the largest weight times a
   * trained parameter, so that Adam moves it about as fast as it moves a weight.
   */
  private static final double OFFSET_GAIN = 3;

  public double offsetGain() {
    return OFFSET_GAIN * problem.maxWeight();
  }

  /**
   * 1 where an edge is allowed or on the diagonal, which the trace term sees to; null if all are.
   * Events say too little to hold a weight against that term, so their diagonal is 0.
   */
  public float @Nullable [] mask() {
    boolean cautious = problem.family().defaults().descent().cautious();
    if (problem.data().network(Dataset.Role.ALLOWED) == null && !cautious) {
      return null;
    }
    Network.Entries allowed =
        (i, j) -> problem.allows(i, j) && !(cautious && i == j && problem.hollow()) ? 1 : 0;
    return Network.of(problem.rows(), problem.columns(), allowed).denseFloats();
  }

  /** A⁰ as a dense matrix; empty if there is none. */
  public float[] reference() {
    Network reference = problem.data().network(Dataset.Role.REFERENCE);
    return reference == null ? new float[0] : reference.denseFloats();
  }
}
