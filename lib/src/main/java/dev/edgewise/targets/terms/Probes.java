package dev.edgewise.targets.terms;

import dev.edgewise.RandomStream;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The factors of a regression at a few of its points, from which the size of any regressor can be
 * estimated.
 */
final class Probes {
  /**
   * What one source shows there.
   *
   * @param gain makes up for probes at which it happens to vary more, or less, than usual
   */
  record Source(double[] factors, double[] products, float gain) {}

  private static final int PROBES = 32;

  private final int rank;
  private final int[] probes;

  Probes(int rank, int points) {
    this.rank = rank;
    int count = Math.min(PROBES, points);
    // Jittered, or they could fall into step with the series.
    RandomStream random = new RandomStream(0, "probes");
    probes =
        IntStream.range(0, count)
            .map(n -> (int) ((n + random.uniform()) * points / count))
            .toArray();
  }

  int count() {
    return probes.length;
  }

  Source source(double[][] own) {
    double whole =
        Arrays.stream(own).mapToDouble(factor -> variance(factor, 0, factor.length)).sum();
    // A source that is seldom active may be still at all the probes, and is then probed where it is
    // not.
    double[][] probe = spread(probed(own, 0)) > 0.01 * whole ? own : atPeak(own);
    double[] seen = probed(probe, 0);
    return new Source(seen, probed(probe, 1), (float) (spread(seen) / (whole + Double.MIN_NORMAL)));
  }

  /**
   * The factors at the probes; or, with {@code mixed} above zero, their products in pairs, with
   * those of two different ones weighted by it.
   */
  double[] probed(double[][] own, int mixed) {
    double[] values = new double[(mixed == 0 ? rank : rank * (rank + 1) / 2) * probes.length];
    int at = 0;
    for (int p = 0; p < rank; p++) {
      for (int q = mixed == 0 ? p : 0; q <= p; q++) {
        for (int m : probes) {
          values[at++] = mixed == 0 ? own[p][m] : own[p][m] * own[q][m] * (p == q ? 1 : mixed);
        }
      }
    }
    return values;
  }

  private double spread(double[] probed) {
    return Dense.sum(rank, p -> variance(probed, p * probes.length, (p + 1) * probes.length));
  }

  /** The factors turned round a circle, so that the first probe meets the point least like it. */
  private double[][] atPeak(double[][] own) {
    double[] lead = own[0];
    int peak = Dense.argMax(lead.length, m -> Math.abs(lead[m] - lead[probes[0]]));
    int shift = Math.floorMod(peak - probes[0], lead.length);
    return Dense.rows(own.length, p -> Timeline.rotated(own[p], shift));
  }

  private static double variance(double[] values, int from, int to) {
    double sum = 0;
    double squares = 0;
    for (int m = from; m < to; m++) {
      double value = values[m] - values[from];
      sum += value;
      squares += value * value;
    }
    return (squares - sum * sum / (to - from)) / (to - from);
  }
}
