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
 * @param written its time as the file has it; empty if the file has none
 */
record Observation(
    String unit,
    long line,
    String series,
    @Nullable BigDecimal time,
    String written,
    double[] values,
    boolean afterBlank,
    Membership membership) {
  BigDecimal at() {
    return Objects.requireNonNull(time);
  }

  /** Its time, for a message. */
  String when() {
    return written.isEmpty() ? at().toPlainString() : written;
  }

  String place() {
    return unit + " " + line;
  }

  Observation placed(String label, BigDecimal when) {
    return new Observation(unit, line, label, when, written, values, afterBlank, membership);
  }

  Observation with(Membership other) {
    return new Observation(unit, line, series, time, written, values, afterBlank, other);
  }

  Observation with(double[] others) {
    return new Observation(unit, line, series, time, written, others, afterBlank, membership);
  }

  /** With these columns alone; one that the row lacks is missing. */
  Observation of(int[] columns) {
    return with(
        Arrays.stream(columns)
            .mapToDouble(c -> c >= 0 && c < values.length ? values[c] : Double.NaN)
            .toArray());
  }
}
