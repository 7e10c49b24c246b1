package dev.edgewise.jobs.read.table;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Month;
import java.time.ZoneOffset;
import java.time.temporal.IsoFields;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads one date, time of day, duration or calendar period. A time without a zone is taken as UTC.
 */
public final class Timestamps {
  /** What a stamp counts: seconds since 1970, seconds, or periods since the year 0. */
  enum Kind {
    DATE,
    SPAN,
    WEEK,
    MONTH,
    QUARTER
  }

  record Stamp(Kind kind, BigDecimal value) {}

  private static final String MONTHS = "janfebmaraprmayjunjulaugsepoctnovdec";
  private static final String WORD =
      "(?<m>(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6})\\.?";
  private static final String YEAR = "(?<y>\\d{4}|\\d{2})";
  private static final String CLOCK =
      "(?<hour>\\d{1,6}):(?<minute>\\d{2})(?::(?<second>\\d{2}(?:[.,]\\d{1,12})?))?\\s*(?<half>[ap]m)?\\s*(?<zone>Z|UTC|GMT|[+-]\\d{2}(?::?\\d{2})?)?";
  private static final String THEN_CLOCK = "(?:(?:T|,? )\\s*" + CLOCK + ")?";
  private static final Pattern ELAPSED = pattern("(?:(?<d>-?\\d{1,6}) days?,? \\+?)?" + CLOCK);
  private static final Pattern DAYS = pattern("(?<d>-?\\d{1,6}) days");
  private static final List<Pattern> DATES =
      patterns(
          THEN_CLOCK,
          "(?<y>\\d{4})[-/.](?<m>\\d{1,2})[-/.](?<d>\\d{1,2})",
          "(?<y>\\d{4})(?<m>\\d\\d)(?<d>\\d\\d)(?=[T ])",
          "(?<d>\\d{1,2})\\.(?<m>\\d{1,2})\\." + YEAR,
          "(?<d>\\d{1,2})\\.?[- /]" + WORD + "[- /]" + YEAR,
          WORD + " (?<d>\\d{1,2}),? (?<y>\\d{4})");
  private static final Pattern DAY_FIRST =
      pattern("(?<d>\\d{1,2})[-/](?<m>\\d{1,2})[-/]" + YEAR + THEN_CLOCK);
  private static final Pattern MONTH_FIRST =
      pattern("(?<m>\\d{1,2})[-/](?<d>\\d{1,2})[-/]" + YEAR + THEN_CLOCK);
  private static final List<Pattern> MONTH =
      patterns(
          "",
          "(?<y>\\d{4})(?:[-/]|[- ]?M)(?<m>\\d{1,2})",
          "(?<m>\\d{1,2})[-/](?<y>\\d{4})",
          WORD + "[- /]?" + YEAR,
          "(?<y>\\d{4})[- /]" + WORD);
  private static final List<Pattern> QUARTER =
      patterns(
          "",
          "(?<y>\\d{4})[- /:]?Q(?<q>[1-4])",
          "Q(?<q>[1-4])[- /](?<y>\\d{4})",
          "(?<q>[1-4])Q[- ]?" + YEAR);
  private static final Pattern WEEK = pattern("(?<y>\\d{4})[- ]?W(?<w>\\d{1,2})");

  private static final Pattern ZONE =
      pattern(":\\d\\d\\s*(Z|UTC|GMT|[+-]\\d\\d)|\\.\\d+\\s*(Z|UTC|GMT|[+-]\\d\\d)");

  private Timestamps() {}

  private static Pattern pattern(String text) {
    return Pattern.compile(text, Pattern.CASE_INSENSITIVE);
  }

  private static List<Pattern> patterns(String ending, String... texts) {
    return Arrays.stream(texts).map(text -> pattern(text + ending)).toList();
  }

  /** Whether the text is a date whose form does not say if the day or the month comes first. */
  static boolean eitherWay(String text) {
    return DAY_FIRST.matcher(text).matches();
  }

  /** A time that names no zone, as text. */
  public static String local(Instant time) {
    return time.toString().replace("Z", "").replaceFirst("T00:00:00$", "").replace('T', ' ');
  }

  /** Whether a date names its zone. */
  static boolean zoned(String text) {
    return ZONE.matcher(text).find();
  }

  /**
   * A spreadsheet's count of days, as a timestamp. Its 15 digits hold a date to 10 microseconds.
   */
  static String fromSerial(double days) {
    long ticks = Math.round(days * 8_640_000_000L);
    long millis = Math.round(days * 86_400_000);
    Duration since =
        ParquetCells.span(Math.abs(ticks - 100 * millis) <= 1 ? 100 * millis : ticks, 5);
    return local(Instant.parse("1899-12-30T00:00:00Z").plus(since));
  }

  /** Null if the text is no time. */
  static @Nullable Stamp read(String text, boolean dayFirst) {
    try {
      Matcher found = match(DATES, text);
      found = found != null ? found : match(List.of(dayFirst ? DAY_FIRST : MONTH_FIRST), text);
      if (found != null) {
        long day = LocalDate.of(year(found), month(found), field(found, "d")).toEpochDay();
        BigDecimal time = found.group("hour") == null ? BigDecimal.ZERO : clock(found);
        return new Stamp(Kind.DATE, BigDecimal.valueOf(day * 86_400).add(time));
      }
      Stamp period = period(text);
      return period != null ? period : span(text);
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static @Nullable Stamp period(String text) {
    Matcher month = match(MONTH, text);
    Matcher quarter = match(QUARTER, text);
    Matcher week = WEEK.matcher(text);
    if (month != null) {
      int number = Month.of(month(month)).getValue();
      return new Stamp(Kind.MONTH, BigDecimal.valueOf(12L * year(month) + number));
    } else if (quarter != null) {
      return new Stamp(Kind.QUARTER, BigDecimal.valueOf(4L * year(quarter) + field(quarter, "q")));
    }
    if (!week.matches()) {
      return null;
    }
    LocalDate day =
        LocalDate.of(year(week), 1, 4).with(IsoFields.WEEK_OF_WEEK_BASED_YEAR, field(week, "w"));
    return new Stamp(Kind.WEEK, BigDecimal.valueOf(day.with(DayOfWeek.THURSDAY).toEpochDay() / 7));
  }

  private static @Nullable Stamp span(String text) {
    Matcher elapsed = ELAPSED.matcher(text);
    Matcher days = DAYS.matcher(text);
    if (elapsed.matches()) {
      long whole = elapsed.group("d") == null ? 0 : 86_400L * field(elapsed, "d");
      return new Stamp(Kind.SPAN, clock(elapsed).add(BigDecimal.valueOf(whole)));
    } else if (days.matches()) {
      return new Stamp(Kind.SPAN, BigDecimal.valueOf(86_400L * field(days, "d")));
    } else if (text.startsWith("PT")) {
      Duration span = Duration.parse(text);
      return new Stamp(
          Kind.SPAN,
          BigDecimal.valueOf(span.toSeconds()).add(BigDecimal.valueOf(span.toNanosPart(), 9)));
    }
    return null;
  }

  private static @Nullable Matcher match(List<Pattern> patterns, String text) {
    return patterns.stream()
        .map(pattern -> pattern.matcher(text))
        .filter(Matcher::matches)
        .findFirst()
        .orElse(null);
  }

  /** Two digits are a year from 1950 to 2049. */
  private static int year(Matcher date) {
    int year = field(date, "y");
    return date.group("y").length() > 2 ? year : year + (year < 50 ? 2000 : 1900);
  }

  private static int month(Matcher date) {
    String month = date.group("m").toLowerCase(Locale.ROOT);
    return month.length() < 3
        ? Integer.parseInt(month)
        : MONTHS.indexOf(month.substring(0, 3)) / 3 + 1;
  }

  private static BigDecimal clock(Matcher time) {
    String half = time.group("half");
    int hour =
        half == null
            ? field(time, "hour")
            : field(time, "hour") % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0);
    String zone = time.group("zone");
    int offset =
        zone == null || Character.isLetter(zone.charAt(0))
            ? 0
            : ZoneOffset.of(zone).getTotalSeconds();
    String second = time.group("second");
    return BigDecimal.valueOf(3600L * hour + 60L * field(time, "minute") - offset)
        .add(second == null ? BigDecimal.ZERO : new BigDecimal(second.replace(',', '.')));
  }

  private static int field(Matcher matcher, String name) {
    return Integer.parseInt(matcher.group(name));
  }
}
