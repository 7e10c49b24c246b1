package dev.edgewise.jobs.ml;

import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.api.java.UDF5;
import org.jspecify.annotations.Nullable;

/** One step of the solver from an observation. It is null where an input that it needs is. */
final class NextState implements UDF5<Vector, Vector, Vector, Double, Double, Vector> {
  private static final long serialVersionUID = 1L;
  private final Solver solver;
  private final Network network;

  /** Null if each row brings its own drive. */
  private final double @Nullable [] offsets;

  /** Each task has its own copy of this object. */
  private transient @Nullable Stepper stepper;

  NextState(Solver solver, Network network, @Nullable List<Double> offsets) {
    this.solver = solver;
    this.network = network;
    this.offsets =
        offsets == null
            ? null
            : Arrays.copyOf(
                offsets.stream().mapToDouble(x -> x).toArray(),
                Math.max(offsets.size(), network.columns()));
  }

  /** The difference of two states; of two angles, the shorter way round. */
  static double difference(double to, double from, boolean periodic) {
    return periodic ? Math.IEEEremainder(to - from, 2 * Math.PI) : to - from;
  }

  @Override
  @SuppressWarnings("NullAway") // Spark takes null for a missing value.
  public synchronized @Nullable Vector call(
      @Nullable Vector state,
      @Nullable Vector previous,
      @Nullable Vector drive,
      @Nullable Double behind,
      @Nullable Double ahead) {
    Double dt = ahead == null ? behind : ahead;
    double[] input = offsets != null ? offsets : drive == null ? null : drive.toArray();
    if (state == null
        || dt == null
        || input == null
        || (solver.history() > 0 && (previous == null || behind == null))) {
      return null;
    }
    if (state.size() != network.rows() || (offsets == null && input.length != network.columns())) {
      throw new IllegalArgumentException(
          "The model has %s nodes and %s drives, but a row has %s and %s"
              .formatted(network.rows(), network.columns(), state.size(), input.length));
    }
    double[] next = state.toArray().clone();
    double[] velocity = new double[next.length];
    stepper = stepper == null ? Stepper.on(solver, network) : stepper;
    if (solver.history() > 0) {
      boolean periodic = solver.dynamics().periodic();
      double[] before = new double[next.length];
      Arrays.setAll(before, i -> next[i] - difference(next[i], previous.apply(i), periodic));
      Series two = new Series("", new double[] {0, behind}, new double[][] {before, next}, null);
      stepper.launch(two, 1, input, velocity);
    }
    stepper.advance(next, velocity, input, dt);
    return Vectors.dense(next);
  }
}
