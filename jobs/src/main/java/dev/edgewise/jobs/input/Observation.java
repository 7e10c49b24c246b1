package dev.edgewise.jobs.input;

import dev.edgewise.series.Membership;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One row of a wide table. Its time is null where the file has none, and missing values are NaN.
 *
 * @param unit what stands before its number in a message: line or row, and the file if there are
 *     several
 */
record Observation(
    String unit,
    long line,
    String series,
    @Nullable BigDecimal time,
    double[] values,
    boolean afterBlank,
    Membership membership) {
  BigDecimal at() {
    return Objects.requireNonNull(time);
  }

  String place() {
    return unit + " " + line;
  }

  Observation placed(String label, BigDecimal when) {
    return new Observation(unit, line, label, when, values, afterBlank, membership);
  }

  Observation with(Membership other) {
    return new Observation(unit, line, series, time, values, afterBlank, other);
  }

  /** With these columns alone; one that the row lacks is missing. */
  Observation of(int[] columns) {
    return new Observation(
        unit,
        line,
        series,
        time,
        Arrays.stream(columns)
            .mapToDouble(c -> c >= 0 && c < values.length ? values[c] : Double.NaN)
            .toArray(),
        afterBlank,
        membership);
  }
}
