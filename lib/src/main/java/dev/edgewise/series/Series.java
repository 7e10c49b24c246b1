package dev.edgewise.series;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One unbroken run of observations.
 *
 * @param states one row per time, one column per node
 * @param drives the known input at each time (frequencies, powers, origin sizes), or null where it
 *     is unknown. Rows may be one shared array
 */
public record Series(String label, double[] times, double[][] states, double @Nullable [][] drives)
    implements Serializable {

  public int length() {
    return times.length;
  }

  /** The time from observation t to the next. */
  public double step(int t) {
    return times[t + 1] - times[t];
  }

  /** The observations from {@code from} up to but excluding {@code to}. */
  public Series slice(int from, int to) {
    return new Series(
        label,
        Arrays.copyOfRange(times, from, to),
        Arrays.copyOfRange(states, from, to),
        drives == null ? null : Arrays.copyOfRange(drives, from, to));
  }

  /** The drive at observation t, or the given one where the data have none. */
  public double[] drive(int t, double[] otherwise) {
    return drives == null ? otherwise : drives[t];
  }
}
