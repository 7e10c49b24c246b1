package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.jobs.read.table.Timestamps;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Calendar;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TimeZone;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * What attributes say of an array's numbers, under the CF conventions of NetCDF and those of NWB.
 */
final class Conventions {
  /** An attribute of our own: the bits in one stored number. */
  static final String BITS = "#bits";

  /**
   * Ends an attribute of our own, which says that the attribute named before it, or with no name
   * the array, is of a floating type.
   */
  static final String FLOATING = "#floating";

  /** The meanings of the quality flags under which a reading does not count. */
  private static final Pattern BAD =
      Pattern.compile("(?i)(bad|fail(ed)?|missing|invalid)(_(data|value))?");

  private static final Pattern SINCE =
      Pattern.compile(
          "(?i)\\s*([a-z]+?)s? since (-?\\d{1,4})-(\\d\\d?)-(\\d\\d?)(?:["
              + " T]+(\\d\\d?)(?::(\\d\\d?)(?::([\\d.]+))?)?)?\\s*(?:Z|UTC|GMT|([+-]?)(\\d\\d?)(?::?(\\d\\d))?)?\\s*");

  /** A unit of time: NumPy's code for it, its names in NetCDF, and its length. */
  private record Unit(String code, String names, String seconds) {}

  private static final List<Unit> UNITS =
      List.of(
          new Unit("W", "week", "604800"),
          new Unit("D", "day|d", "86400"),
          new Unit("h", "hour|hr|h", "3600"),
          new Unit("m", "minute|min", "60"),
          new Unit("s", "second|sec|s", "1"),
          new Unit("ms", "millisecond|msec", "1e-3"),
          new Unit("us", "microsecond|usec", "1e-6"),
          new Unit("ns", "nanosecond", "1e-9"));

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
  static StoredArray applied(StoredArray array, Contents contents) {
    return array.words() || array.attributes().isEmpty()
        ? array
        : array.with(array.name(), () -> dates(array.attributes(), unpacked(array, contents)));
  }

  /** The elements that an ancillary variable flags as bad. */
  private static BitSet flagged(StoredArray array, Contents contents) throws IOException {
    BitSet flagged = new BitSet();
    for (String name : array.attribute("ancillary_variables").split(" ", -1)) {
      StoredArray flags = contents.find(array.parent() + name);
      if (flags != null
          && Arrays.equals(flags.shape(), array.shape())
          && flags.attribute("ancillary_variables").isEmpty()) {
        String[] meanings = flags.attribute("flag_meanings").strip().split("\\s+", -1);
        double[] codes = numbers(flags, "flag_values");
        double[] bad =
            IntStream.range(0, Math.min(codes.length, meanings.length))
                .filter(n -> BAD.matcher(meanings[n]).matches())
                .mapToDouble(n -> codes[n])
                .toArray();
        Values values = flags.values().read();
        IntStream.range(0, (int) array.size())
            .filter(n -> ArrayUtils.contains(bad, values.number(n)))
            .forEach(flagged::set);
      }
    }
    return flagged;
  }

  /**
   * The least and the most that a stored number may be; NaN where there is no limit. Floating
   * limits on packed integers break the convention, may be in either unit, and are not used.
   */
  private static double[] validRange(StoredArray array, boolean packed, double span) {
    Stream<String> keys = Stream.of("valid_range", "valid_min", "valid_max");
    if (packed && !array.has(FLOATING) && keys.anyMatch(key -> array.has(key + FLOATING))) {
      return new double[] {Double.NaN, Double.NaN};
    }
    double[] range = numbers(array, "valid_range");
    double[] ends = {first(array, Double.NaN, "valid_min"), first(array, Double.NaN, "valid_max")};
    return Arrays.stream(range.length == 2 ? range : ends)
        .map(end -> end < 0 ? end + span : end)
        .toArray();
  }

  private static Values unpacked(StoredArray array, Contents contents) throws IOException {
    Values stored = array.values().read();
    BitSet flagged = flagged(array, contents);
    boolean unfilled =
        !array.dimensions().isEmpty() && !array.has("_FillValue") && array.has("scale_factor");
    double unwritten = UNWRITTEN.getOrDefault(array.attribute(BITS), Double.NaN);
    double[] fills = unfilled ? ArrayUtils.add(fills(array), unwritten) : fills(array);
    double span =
        array.attribute("_Unsigned").equalsIgnoreCase("true")
            ? Math.pow(2, first(array, 0, BITS))
            : 0;
    boolean nwb = array.has("conversion") && Stream.of("resolution", "unit").anyMatch(array::has);
    double scale = first(array, 1, nwb ? "conversion" : "scale_factor");
    double offset = first(array, 0, nwb ? "offset" : "add_offset");
    double[] range = validRange(array, scale != 1 || offset != 0, span);
    double[] gains =
        array.leaf().equals("data") && array.shape().length > 1
            ? contents.numbers(array.parent() + "channel_conversion")
            : new double[0];
    int perChannel = Arrays.stream(array.shape()).skip(2).reduce(1, Math::multiplyExact);
    if (gains.length > 0 && gains.length != array.shape()[1]) {
      throw contents.fault("channel_conversion has " + gains.length + " gains for " + array);
    }
    Values numbers =
        index -> {
          double value = stored.number(index);
          for (double fill : fills) {
            if (value == fill || value == (float) fill) {
              return Double.NaN;
            }
          }
          value += value < 0 ? span : 0;
          double gain = gains.length == 0 ? 1 : gains[index / perChannel % gains.length];
          boolean invalid = (float) value < (float) range[0] || (float) value > (float) range[1];
          return invalid || flagged.get(index) ? Double.NaN : value * scale * gain + offset;
        };
    return Values.of(
        numbers::number, n -> (numbers.number(n) == stored.number(n) ? stored : numbers).text(n));
  }

  /** Months and years, and the days of a calendar that is not ours, stay plain numbers. */
  static Values dates(Map<String, String> attributes, Values counts) {
    Matcher since = SINCE.matcher(attributes.getOrDefault("units", ""));
    String calendar = attributes.getOrDefault("calendar", "").toLowerCase(Locale.ROOT);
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
    return UNITS.stream()
        .filter(unit -> since.group(1).toLowerCase(Locale.ROOT).matches(unit.names))
        .map(unit -> new BigDecimal(unit.seconds))
        .map(unit -> Values.of(counts::number, index -> stamp(counts.text(index), unit, origin)))
        .findFirst()
        .orElse(counts);
  }

  /** A fraction of a day is rounded to the millisecond, since it is seldom exact. */
  private static String stamp(String count, BigDecimal unit, BigDecimal origin) {
    if (!Table.numeric(count) || count.equals(Long.toString(Long.MIN_VALUE))) {
      return "";
    }
    BigDecimal exact = new BigDecimal(count).multiply(unit).add(origin);
    BigDecimal seconds = exact.setScale(unit.doubleValue() > 1 ? 3 : 9, RoundingMode.HALF_EVEN);
    long nanos = seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue();
    return Timestamps.local(Instant.ofEpochSecond(seconds.longValue(), nanos));
  }

  /**
   * The attributes of NumPy's datetime64 with a unit such as "ns"; none for a unit that has no
   * fixed length.
   */
  static Map<String, String> ofDatetime(@Nullable String code) {
    for (Unit unit : UNITS) {
      if (unit.code.equals(code)) {
        return Map.of("units", StringUtils.substringBefore(unit.names, "|") + "s since 1970-01-01");
      }
    }
    return Map.of();
  }
}
