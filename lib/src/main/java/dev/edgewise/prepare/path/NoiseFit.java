package dev.edgewise.prepare.path;

import dev.edgewise.model.likelihood.PooledVariances;
import java.util.function.BiFunction;

/**
 * Fits each node's two variances by maximum likelihood, in MacKay's fixed-point steps, and shrinks
 * them towards those of the other nodes as far as the nodes turn out to be alike.
 */
final class NoiseFit {
  private static final int MOST_PASSES = 8;

  /** A step that changes the log likelihood of a node by less than about this is the last. */
  private static final double SETTLED = 0.05;

  private NoiseFit() {}

  /**
   * Refilters the tracks until their noise suits them.
   *
   * @param fitted the number of parameters that each node's reference path has used up
   * @param flags revises a node's marks, given its smoothed track
   */
  static void refine(
      NodeTrack[] tracks,
      double[] fitted,
      NodeNoise floor,
      boolean equal,
      BiFunction<Integer, Smoother, NodeNoise> flags) {
    boolean moving = true;
    for (int pass = 0; pass < MOST_PASSES && moving; pass++) {
      NodeNoise[] marked = new NodeNoise[tracks.length];
      // Counts, then sums of squares: of the process noise, then of the measurement noise.
      double[][] sums = new double[4][tracks.length];
      for (int i = 0; i < tracks.length; i++) {
        Smoother smoother = new Smoother(tracks[i]);
        marked[i] = flags.apply(i, smoother);
        // Fitted terms are smooth, so they take up mostly the noise of the process.
        double count = smoother.processCount;
        sums[0][i] = count * count / (count + fitted[i] + 1e-9);
        sums[1][i] = smoother.processSquares * marked[i].process();
        sums[2][i] = smoother.measurementCount;
        sums[3][i] = smoother.measurementSquares * marked[i].measurement();
      }
      double[] process = PooledVariances.of(sums[0], sums[1], equal);
      double[] measurement = PooledVariances.of(sums[2], sums[3], equal);
      double gain = 0;
      moving = false;
      for (int i = 0; i < tracks.length; i++) {
        NodeNoise old = tracks[i].noise();
        boolean exact = old.measurement() == 0;
        NodeNoise next =
            marked[i].with(
                bounded(process[i], old.process(), floor.process()),
                exact ? 0 : bounded(measurement[i], old.measurement(), floor.measurement()));
        gain += sums[0][i] * Math.pow(Math.log(next.process() / old.process()), 2);
        gain +=
            exact ? 0 : sums[2][i] * Math.pow(Math.log(next.measurement() / old.measurement()), 2);
        moving |= !marked[i].equals(old);
        tracks[i].refilter(next);
      }
      moving |= gain / 4 > SETTLED * tracks.length;
    }
  }

  private static double bounded(double variance, double old, double floor) {
    return Double.isFinite(variance) ? Math.max(floor, variance) : old;
  }
}
