package dev.edgewise.jobs.array;

import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.table.Timestamps;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TimeZone;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;

/**
 * What attributes say of an array's numbers, under the CF conventions of NetCDF and those of NWB.
 */
final class Conventions {
  /** An attribute of our own: the bits in one stored number. */
  static final String BITS = "#bits";

  private static final Pattern SINCE =
      Pattern.compile(
          "(?i)\\s*([a-z]+?)s? since (-?\\d{1,4})-(\\d\\d?)-(\\d\\d?)(?:["
              + " T]+(\\d\\d?)(?::(\\d\\d?)(?::([\\d.]+))?)?)?\\s*(?:Z|UTC|GMT|([+-]?)(\\d\\d?)(?::?(\\d\\d))?)?\\s*");
  private static final Map<String, String> SECONDS =
      Map.of(
          "week",
          "604800",
          "day|d",
          "86400",
          "hour|hr|h",
          "3600",
          "minute|min",
          "60",
          "second|sec|s",
          "1",
          "millisecond|msec",
          "1e-3",
          "microsecond|usec",
          "1e-6",
          "nanosecond",
          "1e-9");

  /** What NetCDF stores where nothing was written, by the bits of the packed integers. */
  private static final Map<String, Double> UNWRITTEN = Map.of("16", -32767.0, "32", -2147483647.0);

  private Conventions() {}

  private static double[] numbers(StoredArray array, String... keys) {
    return Arrays.stream(keys)
        .flatMap(key -> Arrays.stream(array.attribute(key).split(" ")))
        .filter(Table::numeric)
        .mapToDouble(Table::glance)
        .toArray();
  }

  private static double first(StoredArray array, double usual, String... keys) {
    return Arrays.stream(numbers(array, keys)).findFirst().orElse(usual);
  }

  /** The stored numbers that mark a missing one. */
  static double[] fills(StoredArray array) {
    return numbers(array, "_FillValue", "missing_value");
  }

  /** Whether its numbers count from a date. */
  static boolean dated(StoredArray array) {
    return array.attribute("units").contains(" since ");
  }

  /**
   * With missing values as NaN, packed ones in their true units, and dates as such in their text.
   */
  static StoredArray applied(StoredArray array) {
    return array.words() || array.attributes().isEmpty()
        ? array
        : new StoredArray(
            array.name(),
            array.shape(),
            array.columnMajor(),
            false,
            () -> dates(array, unpacked(array, array.values().read())),
            array.dimensions(),
            array.attributes());
  }

  private static Values unpacked(StoredArray array, Values stored) {
    double[] fills =
        array.dimensions().isEmpty()
                || array.attributes().containsKey("_FillValue")
                || !array.attributes().containsKey("scale_factor")
            ? fills(array)
            : ArrayUtils.add(
                fills(array), UNWRITTEN.getOrDefault(array.attribute(BITS), Double.NaN));
    double span =
        array.attribute("_Unsigned").equalsIgnoreCase("true")
            ? Math.pow(2, first(array, 0, BITS))
            : 0;
    boolean nwb =
        array.attributes().containsKey("conversion")
            && array.attributes().containsKey("resolution");
    double scale = first(array, 1, nwb ? "conversion" : "scale_factor");
    double offset = first(array, 0, nwb ? "offset" : "add_offset");
    // Files give the valid range of packed numbers in either unit, so it is not used for those.
    double[] range = scale == 1 && offset == 0 && span == 0 ? numbers(array, "valid_range") : null;
    double least =
        range == null
            ? Double.NaN
            : range.length == 2 ? range[0] : first(array, Double.NaN, "valid_min");
    double most =
        range == null
            ? Double.NaN
            : range.length == 2 ? range[1] : first(array, Double.NaN, "valid_max");
    Values numbers =
        index -> {
          double value = stored.number(index);
          for (double fill : fills) {
            if (value == fill || value == (float) fill) {
              return Double.NaN;
            }
          }
          return (float) value < (float) least || (float) value > (float) most
              ? Double.NaN
              : (value < 0 ? value + span : value) * scale + offset;
        };
    return Values.of(
        numbers::number,
        index ->
            numbers.number(index) == stored.number(index)
                ? stored.text(index)
                : numbers.text(index));
  }

  /** Months and years, and the days of a calendar that is not ours, stay plain numbers. */
  private static Values dates(StoredArray array, Values counts) {
    Matcher since = SINCE.matcher(array.attribute("units"));
    String calendar = array.attribute("calendar").toLowerCase(Locale.ROOT);
    if (!since.matches() || !calendar.matches("|standard|gregorian|proleptic_gregorian")) {
      return counts;
    }
    IntUnaryOperator field =
        group -> since.group(group) == null ? 0 : (int) Double.parseDouble(since.group(group));
    // The standard calendar is Julian before 1582, and some files count from the year 1.
    Calendar start =
        new Calendar.Builder()
            .setCalendarType(calendar.startsWith("proleptic") ? "iso8601" : "gregory")
            .setTimeZone(TimeZone.getTimeZone("UTC"))
            .setDate(field.applyAsInt(2), field.applyAsInt(3) - 1, field.applyAsInt(4))
            .setTimeOfDay(field.applyAsInt(5), field.applyAsInt(6), 0)
            .build();
    long zone =
        ("-".equals(since.group(8)) ? -60L : 60L)
            * (60L * field.applyAsInt(9) + field.applyAsInt(10));
    BigDecimal origin =
        BigDecimal.valueOf(start.toInstant().getEpochSecond() - zone)
            .add(new BigDecimal(Objects.requireNonNullElse(since.group(7), "0")));
    return SECONDS.entrySet().stream()
        .filter(unit -> since.group(1).toLowerCase(Locale.ROOT).matches(unit.getKey()))
        .map(unit -> new BigDecimal(unit.getValue()))
        .map(unit -> Values.of(counts::number, index -> stamp(counts.text(index), unit, origin)))
        .findFirst()
        .orElse(counts);
  }

  /** A fraction of a day is rounded to the millisecond, since it is seldom exact. */
  private static String stamp(String count, BigDecimal unit, BigDecimal origin) {
    if (!Table.numeric(count) || count.equals(Long.toString(Long.MIN_VALUE))) {
      return "";
    }
    BigDecimal seconds =
        new BigDecimal(count)
            .multiply(unit)
            .add(origin)
            .setScale(unit.doubleValue() > 1 ? 3 : 9, RoundingMode.HALF_EVEN);
    return Timestamps.local(
        Instant.ofEpochSecond(
            seconds.longValue(), seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue()));
  }

  /**
   * The attributes of NumPy's datetime64 with a unit such as "ns"; none for a unit that has no
   * fixed length.
   */
  static Map<String, String> ofDatetime(String unit) {
    String word =
        Map.of(
                "W",
                "week",
                "D",
                "day",
                "h",
                "hour",
                "m",
                "minute",
                "s",
                "second",
                "ms",
                "millisecond",
                "us",
                "microsecond",
                "ns",
                "nanosecond")
            .get(unit);
    return word == null ? Map.of() : Map.of("units", word + "s since 1970-01-01");
  }
}
