package dev.edgewise.jobs.cli;

import java.util.function.LongSupplier;

/**
 * Times a fixed mix of arithmetic and copying. The same run can take three times as long on one
 * cloud machine as on another, so no constant can forecast both.
 *
 * <p>The work lies in the JVM's own routines, which are as fast under the quick compiler that the
 * launcher gives {@code check} as under the full one. Its sine and logarithm are not.
 */
final class CoreSpeed {
  /** Of a round, on the core that the methods' costs describe. See bench/forecast.py. */
  private static final double USUAL_ROUND_NANOS = 53_000;

  private static final long WARM_UP_NANOS = 50_000_000;
  private static final long TIMED_NANOS = 200_000_000;

  private final double[] values = new double[1 << 11];
  private final double[] copies = new double[1 << 17];

  private CoreSpeed() {}

  /** How many times as long as on that core work takes on this one, by a clock in nanoseconds. */
  static double slowness(LongSupplier clock) {
    CoreSpeed probe = new CoreSpeed();
    probe.nanosPerRound(clock, WARM_UP_NANOS);
    return probe.nanosPerRound(clock, TIMED_NANOS) / USUAL_ROUND_NANOS;
  }

  private double nanosPerRound(LongSupplier clock, long atLeast) {
    long start = clock.getAsLong();
    long elapsed = 0;
    int rounds = 0;
    for (; elapsed < atLeast; elapsed = clock.getAsLong() - start) {
      round();
      rounds++;
    }
    return (double) elapsed / rounds;
  }

  private void round() {
    for (int k = 0; k < values.length; k++) {
      values[k] = Math.pow(2 + k + values[k], 0.3);
    }
    for (int at = 0; at < copies.length; at += values.length) {
      System.arraycopy(values, 0, copies, at, values.length);
    }
  }
}
