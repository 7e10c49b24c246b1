package dev.edgewise;

import java.util.Arrays;
import org.apache.commons.numbers.arrays.Selection;

/** Order statistics that pass over missing values. Each is NaN if no value is left. */
public final class Quantiles {
  /** The deviation of a normal law over its median absolute deviation. */
  private static final double NORMAL_SCALE = 1.4826;

  private Quantiles() {}

  /** The value at or just below a share of the way through the sorted values. */
  public static double of(double[] values, double share) {
    double[] known = new double[values.length];
    int count = 0;
    for (double value : values) {
      known[count] = value;
      count += Double.isNaN(value) ? 0 : 1;
    }
    if (count == 0) {
      return Double.NaN;
    }
    int place = (int) (share * (count - 1));
    Selection.select(known, 0, count, place);
    return known[place];
  }

  public static double median(double[] values) {
    return of(values, 0.5);
  }

  /** The deviation about a centre, from the median distance, so that wild values do not count. */
  public static double robustDeviation(double[] values, double centre) {
    return NORMAL_SCALE
        * median(Arrays.stream(values).map(value -> Math.abs(value - centre)).toArray());
  }

  /**
   * With the values in each tail moved in to where it begins, unless that would leave them all
   * equal.
   */
  public static double[] tamed(double[] values, double tail) {
    double low = of(values, tail);
    double high = -of(Arrays.stream(values).map(x -> -x).toArray(), tail);
    return low < high
        ? Arrays.stream(values).map(x -> Math.max(low, Math.min(high, x))).toArray()
        : values;
  }
}
