package dev.edgewise.path;

import dev.edgewise.Quantiles;
import dev.edgewise.series.Dataset;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Fits each node's two variances by maximum likelihood, in MacKay's fixed-point steps, and shrinks
 * them towards those of the other nodes as far as the nodes turn out to be alike.
 */
final class NoiseFit {
  private static final int MOST_PASSES = 8;

  /** A step that changes the log likelihood of a node by less than about this is the last. */
  private static final double SETTLED = 0.05;

  /** The variance of the nodes' log variances is taken to be at least this. */
  private static final double LEAST_SPREAD = 1e-4;

  private NoiseFit() {}

  /**
   * Refilters the tracks until their noise suits them.
   *
   * @param fitted the number of parameters that each node's reference path has used up
   * @param flags revises the marks on a smoothed track
   */
  static void refine(
      NodeTrack[] tracks,
      double[] fitted,
      NodeNoise floor,
      boolean equal,
      BiFunction<NodeTrack, Smoother, NodeNoise> flags) {
    boolean moving = true;
    for (int pass = 0; pass < MOST_PASSES && moving; pass++) {
      NodeNoise[] marked = new NodeNoise[tracks.length];
      // Counts, then sums of squares: of the process noise, then of the measurement noise.
      double[][] sums = new double[4][tracks.length];
      for (int i = 0; i < tracks.length; i++) {
        Smoother smoother = new Smoother(tracks[i]);
        marked[i] = flags.apply(tracks[i], smoother);
        // Fitted terms are smooth, so they take up mostly the noise of the process.
        sums[0][i] =
            smoother.processCount
                * smoother.processCount
                / (smoother.processCount + fitted[i] + 1e-9);
        sums[1][i] = smoother.processSquares * marked[i].process();
        sums[2][i] = smoother.measurementCount;
        sums[3][i] = smoother.measurementSquares * marked[i].measurement();
      }
      double[] process = shrunk(sums[0], sums[1], equal);
      double[] measurement = shrunk(sums[2], sums[3], equal);
      double gain = 0;
      moving = false;
      for (int i = 0; i < tracks.length; i++) {
        NodeNoise old = tracks[i].noise();
        NodeNoise next =
            marked[i].with(
                bounded(process[i], old.process(), floor.process()),
                old.measurement() == 0
                    ? 0
                    : bounded(measurement[i], old.measurement(), floor.measurement()));
        gain +=
            sums[0][i] * Math.pow(Math.log(next.process() / old.process()), 2)
                + (old.measurement() == 0
                    ? 0
                    : sums[2][i] * Math.pow(Math.log(next.measurement() / old.measurement()), 2));
        moving |= !marked[i].equals(old);
        tracks[i].refilter(next);
      }
      moving |= gain / 4 > SETTLED * tracks.length;
    }
  }

  private static double bounded(double variance, double old, double floor) {
    return Double.isFinite(variance) ? Math.max(floor, variance) : old;
  }

  /** Empirical Bayes: the prior counts for as many observations as the nodes' own spread allows. */
  private static double[] shrunk(double[] counts, double[] squares, boolean equal) {
    int[] known =
        IntStream.range(0, counts.length).filter(i -> counts[i] > 1e-6 && squares[i] > 0).toArray();
    double pooled =
        Arrays.stream(known).mapToDouble(i -> squares[i]).sum()
            / Arrays.stream(known).mapToDouble(i -> counts[i]).sum();
    double[] logs =
        Arrays.stream(known).mapToDouble(i -> Math.log(squares[i] / counts[i])).toArray();
    double centre = Dataset.mean(logs);
    double chance =
        Quantiles.median(Arrays.stream(known).mapToDouble(i -> 3 / counts[i]).toArray());
    double spread =
        Dataset.mean(Arrays.stream(logs).map(log -> (log - centre) * (log - centre)).toArray())
            - chance;
    double strength = 2 / (equal ? 1e-12 : Math.max(LEAST_SPREAD, spread));
    // Where nodes differ by orders of magnitude, the pooled variance would swamp the small ones.
    return IntStream.range(0, counts.length)
        .mapToDouble(
            i ->
                counts[i] > 1e-6 && squares[i] > 0 && spread > 1 && !equal
                    ? Math.exp(
                        (counts[i] * Math.log(squares[i] / counts[i]) + strength * centre)
                            / (counts[i] + strength))
                    : (squares[i] + strength * pooled) / (counts[i] + strength))
        .toArray();
  }
}
