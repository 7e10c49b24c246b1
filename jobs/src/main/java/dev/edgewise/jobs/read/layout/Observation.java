package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Membership;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.FilenameUtils;
import org.jspecify.annotations.Nullable;

/**
 * One row of a wide table. Its time is null where the file has none, and missing values are NaN.
 *
 * @param unit what stands before its number in a message: line or row, and the file if there are
 *     several
 * @param written its time as the file has it; empty if the file has none
 */
public record Observation(
    String unit,
    long line,
    String series,
    @Nullable BigDecimal time,
    String written,
    double[] values,
    boolean afterBlank,
    Membership membership) {
  /** One that follows no blank line, and has no time so far. */
  Observation(String unit, long line, String series, double[] values, Membership membership) {
    this(unit, line, series, null, "", values, false, membership);
  }

  public BigDecimal at() {
    return Objects.requireNonNull(time);
  }

  /** Its series and its time, as a key. */
  public List<Object> moment() {
    return List.of(series, at());
  }

  /** Its time, for a message. */
  public String when() {
    return written.isEmpty() ? at().toPlainString() : written;
  }

  public String place() {
    return unit + " " + line;
  }

  Observation placed(String label, BigDecimal when) {
    return new Observation(unit, line, label, when, written, values, afterBlank, membership);
  }

  Observation timed(BigDecimal when, String text) {
    return new Observation(unit, line, series, when, text, values, afterBlank, membership);
  }

  /** As a row of one file among several. */
  Observation from(String file, String label) {
    String place = FilenameUtils.getName(file) + ", " + unit;
    return new Observation(place, line, label, time, written, values, false, membership);
  }

  Observation with(Membership other) {
    return new Observation(unit, line, series, time, written, values, afterBlank, other);
  }

  Observation with(double[] others) {
    return new Observation(unit, line, series, time, written, others, afterBlank, membership);
  }

  /** With these columns alone; one that the row lacks is missing. */
  Observation of(int[] columns) {
    double[] taken = new double[columns.length];
    Arrays.setAll(
        taken,
        n -> columns[n] >= 0 && columns[n] < values.length ? values[columns[n]] : Double.NaN);
    return with(taken);
  }

  /** With the other row's readings too; null if the two have a reading of the same node. */
  @Nullable Observation plus(Observation other) {
    double[] both = values.clone();
    for (int i = 0; i < both.length; i++) {
      if (!Double.isNaN(other.values[i])) {
        if (!Double.isNaN(both[i])) {
          return null;
        }
        both[i] = other.values[i];
      }
    }
    return with(both);
  }
}
