package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.data.Network;
import dev.edgewise.simulate.Solver;
import java.io.Serializable;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * What it takes, besides a fit's estimate, to predict the next state.
 *
 * @param solver with whatever was chosen from the data
 * @param offsets the estimated drive; empty if the data give it
 * @param standIn the weights to use in place of the estimate, for a model without equations
 */
public record Predictor(Solver solver, double[] offsets, @Nullable Network standIn)
    implements Serializable {
  /** Unless it is to be {@code whole}, it has only its solver. */
  public static Predictor of(Fit fit, boolean whole) {
    return new Predictor(
        fit.prepared().solver(),
        whole && fit.problem().estimatesOffsets() ? fit.offsets() : new double[0],
        whole && fit.prepared().unitless() ? fit.predictor() : null);
  }

  /** Target, source, weight, target and so on. */
  public static double[] listed(@Nullable Network network) {
    DoubleStream.Builder listed = DoubleStream.builder();
    if (network != null) {
      network.forEach((i, j, weight) -> listed.add(i).add(j).add(weight));
    }
    return listed.build().toArray();
  }
}
