package dev.edgewise.data;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.format.DateTimeFormatter;

/**
 * How a recording's file wrote its times, which a series counts from zero.
 *
 * @param origin the file's own value at that zero
 */
public record Epoch(double origin, Calendar calendar) implements Serializable {
  public static final Epoch NONE = new Epoch(0, Calendar.NUMBER);

  /** The mean month, in seconds. */
  public static final long MONTH_SECONDS = 2_629_746;

  /** What the values count. */
  public enum Calendar {
    NUMBER,
    /** Seconds since 1970. */
    DATE,
    /** The same, with all months equally long. */
    MONTHLY_DATE,
    /** Weeks since 1970. */
    WEEK,
    /** Months since the year 0, from 1. */
    MONTH,
    /** Likewise quarters. */
    QUARTER;

    /** A value as a number, or as ISO 8601 has it. */
    public String written(BigDecimal value) {
      long whole = Math.round(value.doubleValue());
      return switch (this) {
        case NUMBER -> value.stripTrailingZeros().toPlainString();
        case DATE ->
            Instant.ofEpochMilli(Math.round(1000 * value.doubleValue()))
                .toString()
                .replace("T00:00:00Z", "")
                .replace("Z", "");
        case MONTHLY_DATE ->
            LocalDate.EPOCH.plusMonths(Math.round(value.doubleValue() / MONTH_SECONDS)).toString();
        case WEEK ->
            LocalDate.ofEpochDay(7 * whole).format(DateTimeFormatter.ISO_WEEK_DATE).substring(0, 8);
        case MONTH -> YearMonth.of(0, 1).plusMonths(whole - 1).toString();
        case QUARTER -> (whole - 1) / 4 + "Q" + (1 + (whole - 1) % 4);
      };
    }
  }

  /** A time of a series, as the file would have it. */
  public String written(double time) {
    return calendar.written(
        BigDecimal.valueOf(origin).add(new BigDecimal(time, new MathContext(12))));
  }
}
