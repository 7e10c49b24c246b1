package dev.edgewise.targets.terms;

import dev.edgewise.RandomStream;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.List;

/**
 * Draws the paths of K hidden drivers, given all else. Each is an autoregression with unit shocks:
 *
 * <pre>fₖ(t + 1) = φₖ·fₖ(t) + shock,   rᵢ(t) = wᵢ(t)·Σₖ (lᵢₖ·fₖ(t + 1) + mᵢₖ·fₖ(t)) + noise</pre>
 *
 * <p>where r is what the rest leaves of target i. The whole path is normal, and its precision is a
 * band of width 2K.
 */
public final class DriverPaths {
  private static final double MOST_MEMORY = 0.999;

  /** The precision of a driver's first value in a series. */
  private static final double VAGUE = 0.1;

  /**
   * One target at a draw of its own terms.
   *
   * @param residuals what is left of it with the present paths
   * @param loadings l and m of each driver in turn
   */
  public record Target(double[] weights, double[] residuals, double[] loadings, double noise) {
    /**
     * From what the edges leave of it, which is overwritten. The last own terms are the drivers'
     * columns.
     */
    public static Target of(
        Nuisance own,
        double[] remainder,
        double[] weights,
        int drivers,
        double noise,
        RandomStream random) {
      double[] shaken =
          Dense.vector(remainder.length, t -> weights[t] == 0 ? 0 : noise * random.gaussian());
      SeriesKernels.create().add(remainder, -1, shaken);
      double[] drawn = own.coefficients(remainder)[0];
      SeriesKernels.create().add(own.removeFrom(remainder), 1, shaken);
      double[] loadings = Arrays.copyOfRange(drawn, drawn.length - 2 * drivers, drawn.length);
      return new Target(weights, remainder, loadings, noise);
    }
  }

  private final Timeline timeline;
  private final int count;
  private final int width;

  /**
   * By row and driver: the precision's entries from the diagonal leftwards, and its product with
   * the mean.
   */
  private final double[][] band;

  private final double[] shifted;

  private DriverPaths(Timeline timeline, int count) {
    this.timeline = timeline;
    this.count = count;
    width = 2 * count;
    band = new double[count * timeline.rows()][width];
    shifted = new double[band.length];
  }

  /** A draw of a path's φ. */
  public static double memory(double[] path, Timeline timeline, RandomStream random) {
    double squares = Double.MIN_NORMAL;
    double products = 0;
    for (int t = 0; t < timeline.length(); t++) {
      squares += path[timeline.row(t)] * path[timeline.row(t)];
      products += path[timeline.row(t)] * path[timeline.row(t) + 1];
    }
    return Math.max(
        -MOST_MEMORY,
        Math.min(MOST_MEMORY, products / squares + random.gaussian() / Math.sqrt(squares)));
  }

  /** New paths, by driver and row. */
  public static double[][] redrawn(
      double[][] paths, Timeline timeline, List<Target> targets, RandomStream random) {
    double[] memories = Dense.vector(paths.length, k -> memory(paths[k], timeline, random));
    return redrawn(paths, memories, timeline, targets, random);
  }

  /** The same with each driver's φ given. */
  public static double[][] redrawn(
      double[][] paths,
      double[] memories,
      Timeline timeline,
      List<Target> targets,
      RandomStream random) {
    DriverPaths next = new DriverPaths(timeline, paths.length);
    next.addPrior(memories);
    // A node that never changes says nothing.
    targets.stream().filter(target -> target.noise > 0).forEach(target -> next.add(target, paths));
    double[] drawn = next.draw(random);
    double[][] others = new double[paths.length][timeline.rows()];
    for (int n = 0; n < drawn.length; n++) {
      others[n % paths.length][n / paths.length] = drawn[n];
    }
    return others;
  }

  private void addPrior(double[] memories) {
    for (int k = 0; k < count; k++) {
      for (int s = 0; s < timeline.seriesCount(); s++) {
        band[count * (timeline.seriesStart(s) + s) + k][0] += VAGUE;
      }
      for (int t = 0; t < timeline.length(); t++) {
        int before = count * timeline.row(t) + k;
        band[before][0] += memories[k] * memories[k];
        band[before + count][0] += 1;
        band[before + count][count] -= memories[k];
      }
    }
  }

  private void add(Target target, double[][] paths) {
    double[] loadings = new double[width];
    Arrays.setAll(loadings, p -> target.loadings[2 * (p % count) + 1 - p / count] / target.noise);
    for (int t = 0; t < timeline.length(); t++) {
      int row = timeline.row(t);
      double weight = target.weights[t];
      double seen = target.residuals[t] / target.noise;
      for (int p = 0; p < width; p++) {
        seen += weight * loadings[p] * paths[p % count][row + p / count];
      }
      for (int p = 0; p < width; p++) {
        double own = weight * loadings[p];
        double[] entries = band[count * row + p];
        shifted[count * row + p] += own * seen;
        for (int q = 0; q <= p; q++) {
          entries[p - q] += own * weight * loadings[q];
        }
      }
    }
  }

  /** By Cholesky's factor of the band, in place. */
  private double[] draw(RandomStream random) {
    for (int a = 0; a < band.length; a++) {
      int first = Math.max(0, a - width + 1);
      for (int b = first; b <= a; b++) {
        double sum = band[a][a - b];
        for (int k = first; k < b; k++) {
          sum -= band[a][a - k] * band[b][b - k];
        }
        band[a][a - b] = a == b ? Math.sqrt(Math.max(sum, 1e-12 * band[a][0])) : sum / band[b][0];
        shifted[a] = a == b ? shifted[a] / band[a][0] : shifted[a] - band[a][a - b] * shifted[b];
      }
    }
    for (int a = band.length - 1; a >= 0; a--) {
      double sum = shifted[a] + random.gaussian();
      for (int b = a + 1; b < Math.min(band.length, a + width); b++) {
        sum -= band[b][b - a] * shifted[b];
      }
      shifted[a] = sum / band[a][0];
    }
    return shifted;
  }
}
