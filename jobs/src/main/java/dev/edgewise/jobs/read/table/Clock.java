package dev.edgewise.jobs.read.table;

import dev.edgewise.data.Epoch;
import dev.edgewise.jobs.read.file.NamedInput;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * How a column of times becomes numbers. The column as a whole settles what no single cell can: the
 * order of day and month, and whether uneven steps are even ones on the calendar.
 *
 * @param reader the time of a cell; null if it is none
 * @param remark the unit of time and how it was found; empty for plain numbers
 * @param unit what the times count, as far as the column shows it
 */
public record Clock(
    Function<String, @Nullable BigDecimal> reader,
    String remark,
    String unit,
    Epoch.Calendar calendar) {
  static final long MONTH = Epoch.MONTH_SECONDS;

  private static final long DAY = 86_400;

  private static final int FEW_STAMPS = 40;
  private static final Pattern COMPACT =
      Pattern.compile("(1[89]|20)\\d\\d(0[1-9]|1[0-2])[0-3]\\d([0-2]\\d([0-5]\\d){0,2})?");
  private static final Pattern LABEL =
      Pattern.compile("(|\\D*?\\p{L}\\D*?)((?:^-)?\\d{1,15}(?:\\.\\d{1,15})?)(\\D*)");

  /**
   * What is known of a column before its cells are read.
   *
   * @param key its name, as in {@link Table#keys}
   * @param counts whether it may number the samples, and not time them
   * @param dt the user's time step, or NaN
   * @param dayFirst the user's word on dates such as 01/02/2024, or null
   */
  public record Column(String key, boolean counts, double dt, @Nullable Boolean dayFirst) {}

  private Clock(Function<String, @Nullable BigDecimal> reader, String remark) {
    this(reader, remark, "plain numbers", Epoch.Calendar.NUMBER);
  }

  /** One that counts some unit, with a remark that says what the times are. */
  private static Clock counting(
      String unit,
      Function<String, @Nullable BigDecimal> reader,
      String times,
      Epoch.Calendar calendar) {
    return new Clock(
        reader, times + ". Where a model has rates, they are per " + unit, unit + "s", calendar);
  }

  /** For a table that has no times of its own. */
  public static Clock plain() {
    return new Clock(Clock::number, "");
  }

  /** From the distinct cells of a column in their order, each with its first line. */
  public static Clock of(NamedInput table, Map<String, Long> cells, Column column) {
    String first = cells.keySet().iterator().next();
    Clock clock =
        Numbers.numeric(first)
            ? numbered(cells.keySet(), column)
            : Double.isNaN(Table.glance(first))
                ? labelled(first, cells.keySet(), column)
                : stamped(table, cells, column.dayFirst);
    cells.forEach((cell, line) -> clock.time(table, line, cell));
    return clock;
  }

  /** The time of a cell, which need not be of the table that set the clock. */
  public BigDecimal time(NamedInput table, long line, String cell) {
    BigDecimal time = reader.apply(cell);
    if (time == null) {
      throw table.fault(
          line,
          "the time %s is not a number or a timestamp such as 2024-02-01 13:45:00.25, or is not"
              + " written as the first one is",
          Table.quoted(cell));
    }
    return time.stripTrailingZeros();
  }

  public BigDecimal time(Table table, Row row, int column) {
    return time(table, row.line(), Objects.requireNonNullElse(table.time(row, column), ""));
  }

  /** For ages, which are the negatives of times. */
  public Clock backwards() {
    return new Clock(then(reader, BigDecimal::negate), remark, unit, calendar);
  }

  /**
   * Whether a cell is a date and time that names no zone, and so may be on a clock that is changed
   * in summer.
   */
  public boolean local(String cell) {
    return calendar == Epoch.Calendar.DATE && !Timestamps.zoned(cell);
  }

  /** Whether a cell is a number with a word before or after it, such as t3 or 12 h. */
  public static boolean label(String cell) {
    return LABEL.matcher(cell).matches();
  }

  private static Function<String, @Nullable BigDecimal> then(
      Function<String, @Nullable BigDecimal> reader, UnaryOperator<BigDecimal> change) {
    return reader.andThen(time -> time == null ? null : change.apply(time));
  }

  private static @Nullable BigDecimal number(String cell) {
    try {
      return Double.isFinite(Double.parseDouble(cell)) ? new BigDecimal(cell) : null;
    } catch (NumberFormatException e) {
      return null;
    }
  }

  private static Clock numbered(Set<String> cells, Column column) {
    boolean dated = column.key.matches("date|date_?time|datum");
    // Counts of seconds can look like such dates, but not for long.
    if ((dated || column.key.equals("day") || cells.size() > FEW_STAMPS)
        && cells.stream().allMatch(Clock::compactDate)) {
      return dates(cells, Clock::dashed, true, "");
    } else if ((dated
            || column.key.matches("month|period|yyyymm")
            || (cells.size() > FEW_STAMPS && !column.counts))
        && cells.stream().allMatch(cell -> cell.matches("(1[89]|20)\\d\\d(0[1-9]|1[0-2])"))) {
      return counting(
          "month",
          cell -> value(cell.replaceFirst("(....)(..)", "$1-$2"), Timestamps.Kind.MONTH, true),
          "the times are months",
          Epoch.Calendar.MONTH);
    }
    boolean serials =
        cells.stream().mapToDouble(Table::glance).allMatch(days -> days > 10_000 && days < 80_000);
    if (serials && dated) {
      UnaryOperator<String> spelt =
          cell -> Numbers.numeric(cell) ? Timestamps.fromSerial(Table.glance(cell)) : cell;
      return dates(cells, spelt, true, "the dates are a spreadsheet's serial numbers. ");
    } else if (serials && column.key.matches("time|timestamp")) {
      return new Clock(
          Clock::number,
          "the times could be a spreadsheet's serial dates, and then rates are per day. To have"
              + " them read as dates, name the column \"date\"");
    }
    return column.counts ? counted(cells, Clock::number, column, "") : plain();
  }

  private static boolean compactDate(String cell) {
    return COMPACT.matcher(cell).matches()
        && value(dashed(cell), Timestamps.Kind.DATE, true) != null;
  }

  /** 202402281345 as 2024-02-28 13:45. */
  private static String dashed(String cell) {
    return cell.replaceFirst("^(....)(..)(..)", "$1-$2-$3 ")
        .replaceFirst(" (..)$", " $100")
        .replaceFirst(" (..)(..)", " $1:$2:")
        .replaceFirst("[: ]$", "");
  }

  /** Numbers that count samples are multiplied by the user's step. */
  private static Clock counted(
      Set<String> cells,
      Function<String, @Nullable BigDecimal> number,
      Column column,
      String remark) {
    double[] counts = sorted(cells, number);
    if (Arrays.stream(counts).anyMatch(count -> count != Math.rint(count))
        || Preview.steps(counts).noneMatch(step -> step == 1)) {
      return new Clock(number, remark);
    } else if (Double.isNaN(column.dt)) {
      String advice = "For another unit, give the step with --dt";
      return new Clock(number, "the times count samples, so rates are per sample. " + advice);
    }
    BigDecimal step = BigDecimal.valueOf(column.dt);
    return new Clock(then(number, step::multiply), "");
  }

  private static Clock labelled(String first, Set<String> cells, Column column) {
    Matcher form = LABEL.matcher(first);
    if (!form.matches()) {
      return plain();
    }
    Function<String, @Nullable BigDecimal> number =
        cell -> {
          Matcher label = LABEL.matcher(cell);
          return label.matches()
                  && label.group(1).equalsIgnoreCase(form.group(1))
                  && singular(label.group(3)).equals(singular(form.group(3)))
              ? new BigDecimal(label.group(2))
              : null;
        };
    String remark = "the times are the numbers in labels such as " + Table.quoted(first);
    remark += ", and rates are in that unit";
    return form.group(3).isEmpty()
        ? counted(cells, number, column, remark)
        : new Clock(number, remark);
  }

  private static String singular(String unit) {
    return unit.strip().replaceFirst("(?<=...)s$", "");
  }

  private static @Nullable BigDecimal value(String cell, Timestamps.Kind kind, boolean dayFirst) {
    Timestamps.Stamp stamp = Timestamps.read(cell, dayFirst);
    return stamp != null && stamp.kind() == kind ? stamp.value() : null;
  }

  private static Clock stamped(NamedInput table, Map<String, Long> cells, @Nullable Boolean given) {
    String first = cells.keySet().iterator().next();
    if (Timestamps.eitherWay(first)) {
      boolean dayFirst = given != null ? given : dayFirst(table, cells);
      String remark = "the dates were read " + (dayFirst ? "day" : "month") + " first. ";
      return dates(cells.keySet(), cell -> cell, dayFirst, remark);
    }
    Timestamps.Kind kind = Objects.requireNonNull(Timestamps.read(first, true)).kind();
    String unit = kind == Timestamps.Kind.SPAN ? "second" : kind.name().toLowerCase(Locale.ROOT);
    return kind == Timestamps.Kind.DATE
        ? dates(cells.keySet(), cell -> cell, true, "")
        : counting(
            unit,
            cell -> value(cell, kind, true),
            "the times are counted in " + unit + "s",
            kind == Timestamps.Kind.SPAN
                ? Epoch.Calendar.NUMBER
                : Epoch.Calendar.valueOf(kind.name()));
  }

  /**
   * The order in which more cells are dates; failing that, the only one in which the steps are
   * even.
   */
  private static boolean dayFirst(NamedInput table, Map<String, Long> cells) {
    double[] byDay = sorted(cells.keySet(), cell -> value(cell, Timestamps.Kind.DATE, true));
    double[] byMonth = sorted(cells.keySet(), cell -> value(cell, Timestamps.Kind.DATE, false));
    if (byDay.length != byMonth.length || Arrays.equals(byDay, byMonth)) {
      return byDay.length >= byMonth.length;
    }
    if (regular(byDay) != regular(byMonth) && byDay.length > 12) {
      return regular(byDay);
    }
    var first = cells.entrySet().iterator().next();
    throw table.fault(
        first.getValue(),
        "%s could be day/month or month/day. Give --set Data.day_first=true or false, or write"
            + " dates as 2024-02-01",
        Table.quoted(first.getKey()));
  }

  private static double[] sorted(Set<String> cells, Function<String, @Nullable BigDecimal> reader) {
    return cells.stream()
        .map(reader)
        .filter(Objects::nonNull)
        .mapToDouble(BigDecimal::doubleValue)
        .sorted()
        .distinct()
        .toArray();
  }

  private static boolean regular(double[] times) {
    return even(times) || calendarStep(times) > 0;
  }

  private static boolean even(double[] times) {
    return Preview.steps(times).allMatch(step -> step == times[1] - times[0]);
  }

  /**
   * A month if the times are one to a month, a day if only summer time moves them, and else zero.
   */
  private static long calendarStep(double[] times) {
    if (even(times) || Preview.steps(times).anyMatch(step -> step < 0.9 * DAY)) {
      return 0;
    }
    double[] since = Arrays.stream(times).map(time -> time - times[0]).toArray();
    if (Preview.steps(times).allMatch(step -> step > 25 * DAY)
        && offBeat(since, MONTH).allMatch(off -> off < 5 * DAY)
        && !Arrays.stream(since)
            .allMatch(time -> time % (30 * DAY) == 0 || time % (28 * DAY) == 0)) {
      return MONTH;
    }
    double[] shifts = offBeat(since, DAY).distinct().sorted().toArray();
    return Arrays.equals(shifts, new double[] {0, 3600}) ? DAY : 0;
  }

  /** How far each time is from a whole number of periods. */
  private static DoubleStream offBeat(double[] times, long period) {
    return Arrays.stream(times).map(time -> Math.abs(Math.IEEEremainder(time, (double) period)));
  }

  private static Clock dates(
      Set<String> cells, UnaryOperator<String> spelt, boolean dayFirst, String before) {
    Function<String, @Nullable BigDecimal> exact =
        cell -> value(spelt.apply(cell), Timestamps.Kind.DATE, dayFirst);
    double[] times = sorted(cells, exact);
    long step = calendarStep(times);
    String remark =
        before
            + (before.isEmpty() ? "t" : "T")
            + "he times are dates, which are counted in seconds";
    if (step == 0) {
      return counting("second", exact, remark, Epoch.Calendar.DATE);
    }
    // Counted from 1970, so that files which start at different dates still agree.
    long start = Math.round(times[0] / (double) step);
    ToLongFunction<BigDecimal> steps =
        time -> Math.round((time.doubleValue() - times[0]) / (double) step);
    return counting(
        "second",
        then(exact, time -> BigDecimal.valueOf(step * (start + steps.applyAsLong(time)))),
        remark + ". Every " + (step == DAY ? "day" : "month") + " counts as " + step + " seconds",
        step == DAY ? Epoch.Calendar.DATE : Epoch.Calendar.MONTHLY_DATE);
  }
}
