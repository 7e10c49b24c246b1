package dev.edgewise.jobs.table;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Dates and clock times as seconds. A time without a zone is taken as UTC. */
final class Timestamps {
  private static final String CLOCK =
      "(?<hour>\\d{1,2}):(?<minute>\\d{2})(?::(?<second>\\d{2}(?:[.,]\\d{1,12})?))?\\s*(?<half>[AaPp][Mm])?\\s*(?<zone>Z|UTC|[+-]\\d{2}(?::?\\d{2})?)?";
  private static final Pattern CLOCK_ONLY = Pattern.compile(CLOCK);
  private static final List<Pattern> DATED =
      Stream.of(
              "(?<year>\\d{4})[-/](?<month>\\d{1,2})[-/](?<day>\\d{1,2})",
              "(?<day>\\d{1,2})\\.(?<month>\\d{1,2})\\.(?<year>\\d{4})")
          .map(date -> Pattern.compile(date + "(?:[T ]\\s*" + CLOCK + ")?"))
          .toList();
  private static final Pattern AMBIGUOUS = Pattern.compile("\\d{1,2}[/-]\\d{1,2}[/-]\\d{2,4}.*");

  private Timestamps() {}

  /** Whether the text is a date in which day and month could be either way round. */
  static boolean ambiguous(String text) {
    return AMBIGUOUS.matcher(text).matches();
  }

  /** Null if the text is not a time. */
  static @Nullable BigDecimal seconds(String text) {
    try {
      for (Pattern pattern : DATED) {
        Matcher date = pattern.matcher(text);
        if (date.matches()) {
          long day =
              LocalDate.of(field(date, "year"), field(date, "month"), field(date, "day"))
                  .toEpochDay();
          return BigDecimal.valueOf(day * 86_400)
              .add(date.group("hour") == null ? BigDecimal.ZERO : clock(date));
        }
      }
      Matcher clock = CLOCK_ONLY.matcher(text);
      return clock.matches() ? clock(clock) : null;
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static BigDecimal clock(Matcher time) {
    String half = time.group("half");
    int hour =
        half == null
            ? field(time, "hour")
            : field(time, "hour") % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0);
    String zone = time.group("zone");
    int offset = zone == null || zone.equals("UTC") ? 0 : ZoneOffset.of(zone).getTotalSeconds();
    String second = time.group("second");
    return BigDecimal.valueOf(3600L * hour + 60L * field(time, "minute") - offset)
        .add(second == null ? BigDecimal.ZERO : new BigDecimal(second.replace(',', '.')));
  }

  private static int field(Matcher matcher, String name) {
    return Integer.parseInt(matcher.group(name));
  }
}
