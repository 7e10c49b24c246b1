package dev.edgewise.jobs.input;

import java.math.BigDecimal;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One row of a wide table. Its time is null where the file has none, and missing values are NaN.
 */
record Observation(
    long line, String series, @Nullable BigDecimal time, double[] values, boolean afterBlank) {
  BigDecimal at() {
    return Objects.requireNonNull(time);
  }

  Observation placed(String label, BigDecimal when) {
    return new Observation(line, label, when, values, afterBlank);
  }
}
