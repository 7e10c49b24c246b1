package dev.edgewise.assess.posterior;

import dev.edgewise.numerics.Dense;
import java.util.Arrays;

/** The distribution of one weight: an atom at zero, and weighted non-zero draws. */
public final class EdgeMarginal {
  private static final int MODE_BINS = 40;

  /** Sums of equal weights reach a quantile exactly, and must not miss it by rounding. */
  private static final double ROUNDING = 1e-12;

  private final double[] values;

  /** The mass of the non-zero draws before each one; the last entry is all of it. */
  private final double[] before;

  private final double atom;

  /** The masses belong to the draws, and with the atom they sum to one. */
  public EdgeMarginal(float[] draws, double[] masses, double atom) {
    this.atom = atom;
    long[] keys = new long[draws.length];
    for (int n = 0; n < keys.length; n++) {
      // The bits of a float, flipped if it is negative, sort as the float does.
      int bits = Float.floatToRawIntBits(draws[n]);
      keys[n] = (long) (bits ^ (bits >> 31 & Integer.MAX_VALUE)) << 32 | n;
    }
    Arrays.sort(keys);
    values = new double[keys.length];
    before = new double[keys.length + 1];
    for (int n = 0; n < keys.length; n++) {
      values[n] = draws[(int) keys[n]];
      before[n + 1] = before[n] + masses[(int) keys[n]];
    }
  }

  /** The probability that the weight is not zero. */
  public double present() {
    return atom == 0 ? 1 : Math.min(1, before[values.length]);
  }

  private double mass(int draw) {
    return before[draw + 1] - before[draw];
  }

  public double mean() {
    double sum = 0;
    for (int n = 0; n < values.length; n++) {
      sum += mass(n) * values[n];
    }
    return sum;
  }

  public double deviation() {
    double mean = mean();
    double sum = atom * mean * mean;
    for (int n = 0; n < values.length; n++) {
      sum += mass(n) * (values[n] - mean) * (values[n] - mean);
    }
    return Math.sqrt(sum);
  }

  /** The smallest value at or below which this share of the mass lies. */
  public double quantile(double share) {
    for (int n = 0; n < values.length; n++) {
      double zero = values[n] > 0 ? atom : 0;
      if (zero > 0 && (n == 0 || values[n - 1] < 0) && before[n] + zero >= share - ROUNDING) {
        return 0;
      }
      if (before[n + 1] + zero >= share - ROUNDING) {
        return values[n];
      }
    }
    return 0;
  }

  /** The paper's p-value: the mass of the smaller tail at or beyond a reference weight. */
  public double tail(double reference) {
    double stored = (float) reference;
    double below = stored >= 0 ? atom : 0;
    double above = stored <= 0 ? atom : 0;
    for (int n = 0; n < values.length; n++) {
      below += values[n] <= stored ? mass(n) : 0;
      above += values[n] >= stored ? mass(n) : 0;
    }
    return Math.min(1, Math.min(below, above));
  }

  /**
   * Zero if the atom outweighs the densest half of the other draws. Otherwise the peak of a kernel
   * density around that half, which finds a narrow peak however long the tails are.
   */
  public double mode() {
    double half = before[values.length] / 2;
    if (atom >= half) {
      return 0;
    }
    double low = values[0];
    double high = values[values.length - 1];
    int last = 0;
    for (int first = 0; first < values.length; first++) {
      while (last < values.length && before[last + 1] - before[first] < half - ROUNDING) {
        last++;
      }
      if (last < values.length && values[last] - values[first] < high - low) {
        low = values[first];
        high = values[last];
      }
    }
    if (high <= low) {
      return low;
    }
    Histogram grid = new Histogram(low - 1.5 * (high - low), high + 1.5 * (high - low), MODE_BINS);
    // Half of a normal law spans 1.35 deviations. The kernel is 0.7 of one: wide, for a steady
    // peak.
    double[] density = Histogram.smoothed(binned(grid), 0.7 / 1.35 * MODE_BINS / 4);
    int peak = 1;
    for (int bin = 2; bin < MODE_BINS - 1; bin++) {
      peak = density[bin] > density[peak] ? bin : peak;
    }
    double bend = 2 * density[peak] - density[peak - 1] - density[peak + 1];
    double shift = bend > 0 ? (density[peak + 1] - density[peak - 1]) / (2 * bend) : 0;
    return Math.max(low, Math.min(high, grid.centre(peak) + shift * grid.width()));
  }

  /** Bins that span the central 99% of the non-zero mass, and a margin for smoothing. */
  public Histogram grid(int bins) {
    double total = before[values.length];
    int first = 0;
    int last = values.length - 1;
    while (first < last && before[first + 1] < 0.005 * total) {
      first++;
    }
    while (last > first && before[last] > 0.995 * total) {
      last--;
    }
    double margin = Math.max(0.05 * (values[last] - values[first]), 1e-6 * Math.abs(values[last]));
    double from = values[first] - margin;
    return new Histogram(values[0] > 0 ? Math.max(0, from) : from, values[last] + margin, bins);
  }

  /** The smoothed density of the non-zero part. It integrates to the mass on the grid. */
  public float[] density(Histogram grid, double smoothing) {
    double[] mass = Histogram.smoothed(binned(grid), smoothing);
    return Dense.floats(Dense.vector(mass.length, bin -> mass[bin] / grid.width()));
  }

  private double[] binned(Histogram grid) {
    double[] mass = new double[grid.bins()];
    for (int n = 0; n < values.length; n++) {
      if (values[n] >= grid.from() && values[n] <= grid.to()) {
        mass[grid.bin(values[n])] += mass(n);
      }
    }
    return mass;
  }
}
