package dev.edgewise.forecast;

import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows of one series in a {@link StepModel}'s coordinates, known or simulated.
 *
 * @param readings by row and node
 * @param states the same without the sensors' noise, as far as the readings up to that row tell
 * @param drives by row, or null where the model infers them
 * @param first the time at which the series' first step ended
 */
record Track(
    double[] times,
    double[][] readings,
    double[][] states,
    double @Nullable [][] drives,
    double first) {
  /** Its last rows, and room for some more at even steps. */
  Track extended(int kept, int steps, double step) {
    int last = times.length - 1;
    int[] rows = IntStream.rangeClosed(Math.max(0, times.length - kept), last + steps).toArray();
    UnaryOperator<double[][]> copied =
        all -> Dense.rows(rows.length, n -> all[Math.min(rows[n], last)].clone());
    return new Track(
        Arrays.stream(rows)
            .mapToDouble(t -> t <= last ? times[t] : times[last] + (t - last) * step)
            .toArray(),
        copied.apply(readings),
        copied.apply(states),
        drives == null ? null : copied.apply(drives),
        first);
  }

  double step(int t) {
    return times[t + 1] - times[t];
  }
}
