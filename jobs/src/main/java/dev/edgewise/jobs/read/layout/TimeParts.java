package dev.edgewise.jobs.read.layout;

import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** A time that is spread over several columns, such as a year, a month and a day. */
final class TimeParts {
  /** With the names of its columns, and the largest value that it has. */
  private enum Part {
    DATE("date|datum|fecha|day", 0),
    YEAR("year|yr|yy|yyyy", 9999),
    QUARTER("quarter|qtr", 4),
    MONTH("month|mon|mo|mm|mth", 12),
    WEEK("week|wk", 53),
    DAY_OF_YEAR("doy|day_?of_?year|yday|jday|julian_?day", 366),
    DAY("day|dy|dd", 1_000_000),
    CLOCK("time|time_of_day|clock|zeit|uhrzeit|hora|heure|hour|hhmm|hrmn", 2400),
    HOUR("hour|hr|hh|hour_ending", 24),
    MINUTE("minute|min|mn|mm|mi", 59),
    SECOND("second|sec|ss", 60),
    MILLISECOND("ms|msec|milliseconds?", 999);

    private final String names;
    private final int most;

    Part(String names, int most) {
      this.names = names;
      this.most = most;
    }

    /** Whether a column's first cells could be this part. */
    boolean suits(Table table, int column) {
      List<String> cells =
          table
              .preview(column)
              .filter(cell -> !table.absent(cell) && !Totals.WORD.matcher(cell).matches())
              .toList();
      return !cells.isEmpty()
          && (cells.stream().allMatch(this::suits) || (this == CLOCK && military(cells)));
    }

    private boolean suits(String cell) {
      double value = Table.glance(cell);
      return switch (this) {
        case DATE ->
            cell.matches("\\d{8}|.*T00:00:00Z")
                || (!Table.numeric(cell) && !Row.word(cell) && !cell.matches("(?i).*:.*|PT.*"));
        case CLOCK -> cell.matches("(?i)\\d{1,2}(:\\d\\d.*|\\.\\d\\d\\.\\d\\d)|PT\\d.*");
        default ->
            Table.numeric(cell)
                ? value >= 0 && value <= most && (this == SECOND || this == HOUR || value % 1 == 0)
                : this == QUARTER
                    ? cell.matches("(?i)q[1-4]")
                    : this == MONTH && !Row.word(cell + " 2000");
      };
    }

    /** Times such as 1330, in steps that divide an hour. */
    private static boolean military(List<String> cells) {
      if (!cells.stream().allMatch(cell -> cell.matches("([01]?\\d|2[0-4])?[0-5]?\\d"))) {
        return false;
      }
      int[] times = cells.stream().mapToInt(Integer::parseInt).toArray();
      int[] minutes = Arrays.stream(times).map(time -> time % 100).filter(m -> m > 0).toArray();
      return Arrays.stream(minutes).allMatch(minute -> minute < 60)
          && Arrays.stream(times).anyMatch(time -> time >= 100)
          && 60 % Arrays.stream(minutes).min().orElse(60) == 0;
    }
  }

  private final Table table;
  private final int[] candidates;

  /** Whether the user has said that all the candidates are parts. */
  private final boolean asked;

  private final Map<Part, Integer> columns = new EnumMap<>(Part.class);

  /** The century of short years from 50 on; zero until one is met. */
  private int shortYears;

  private TimeParts(Table table, int[] candidates, boolean asked) {
    this.table = table;
    this.candidates = candidates;
    this.asked = asked;
    boolean day = name(Part.DATE, true);
    if (!day) {
      boolean year = name(Part.YEAR, true);
      boolean month = name(Part.MONTH, year || table.keys().containsAll(List.of("month", "day")));
      if (year && !month) {
        day = !name(Part.QUARTER, true) && !name(Part.WEEK, false) && name(Part.DAY_OF_YEAR, false);
      }
      day = day || name(Part.DAY, month || !year) || columns.isEmpty();
    }
    if (day
        && (name(Part.CLOCK, true)
            || (name(Part.HOUR, columns.size() == 3 || columns.isEmpty())
                && name(Part.MINUTE, plainMinutes())
                && name(Part.SECOND, plainMinutes())))) {
      name(Part.MILLISECOND, false);
    }
  }

  /** Whether the minutes have a name that no measurement has, unlike min and mm. */
  private boolean plainMinutes() {
    return table.keys().stream().anyMatch(key -> key.matches("minute|mn|mi"))
        || Collections.frequency(table.keys(), "mm") > 1
        || table.keys().containsAll(List.of("dd", "hh"));
  }

  /**
   * Gives a part the first free column that has its name and suits it. Unless that is {@code sure},
   * the column must also count.
   */
  private boolean name(Part part, boolean sure) {
    Pattern names = Pattern.compile(part.names);
    for (int c : candidates) {
      if (!columns.containsValue(c)
          && names.matcher(table.keys().get(c)).matches()
          && part.suits(table, c)
          && (sure || asked || counts(c))) {
        columns.put(part, c);
        break;
      }
    }
    return columns.containsKey(part);
  }

  /**
   * Whether a column runs one way while the coarser parts stand still, which a measurement does
   * not.
   */
  private boolean counts(int column) {
    List<Row> rows = table.preview();
    DoubleStream.Builder signs = DoubleStream.builder();
    for (int n = 1; n < rows.size(); n++) {
      Row row = rows.get(n);
      Row above = rows.get(n - 1);
      if (columns.values().stream()
          .allMatch(c -> row.cell(c).isEmpty() || row.cell(c).equals(above.cell(c)))) {
        signs.add(Math.signum(Table.glance(row.cell(column)) - Table.glance(above.cell(column))));
      }
    }
    double[] steps = signs.build().toArray();
    return steps.length > 0
        && 10 * Math.abs(Arrays.stream(steps).sum())
            >= 7 * Arrays.stream(steps).map(Math::abs).sum();
  }

  /**
   * The free columns that spell a time together, the coarsest first; none unless there are several.
   */
  static int[] found(Table table, Set<Integer> taken) {
    int[] free = table.columns(c -> !taken.contains(c));
    Collection<Integer> columns = new TimeParts(table, free, false).columns.values();
    return columns.size() > 1 ? columns.stream().mapToInt(c -> c).toArray() : new int[0];
  }

  /**
   * The parts in some columns, by their names or else from the coarsest to the finest; null if they
   * are no date or time.
   */
  static @Nullable TimeParts given(Table table, int[] columns) {
    TimeParts parts = new TimeParts(table, columns, true);
    if (parts.columns.size() == columns.length) {
      return parts;
    }
    parts.columns.clear();
    boolean year =
        Part.YEAR.suits(table, columns[0])
            && Table.glance(table.preview().get(0).cell(columns[0])) > 1000;
    Deque<Part> order =
        new ArrayDeque<>(year ? List.of(Part.YEAR, Part.MONTH, Part.DAY) : List.of(Part.DATE));
    order.addAll(List.of(Part.HOUR, Part.MINUTE, Part.SECOND));
    for (int column : columns) {
      Part part =
          order.peek() == Part.HOUR && Part.CLOCK.suits(table, column) ? Part.CLOCK : order.poll();
      if (part == null || !part.suits(table, column) || new ColumnRoles(table).counts(column)) {
        return null;
      }
      parts.columns.put(part, column);
    }
    return parts;
  }

  /** A row's time as one cell would hold it; null if a part is missing. */
  @Nullable String spelt(Row row) {
    Map<Part, String> cells = new EnumMap<>(Part.class);
    for (Map.Entry<Part, Integer> column : columns.entrySet()) {
      String cell = table.time(row, column.getValue());
      if (cell == null) {
        return null;
      } else if (column.getKey().most > 0
          && Table.numeric(cell)
          && Table.glance(cell) > column.getKey().most) {
        throw table.fault(
            row.line(),
            "%s in %s is too large for a part of the time. Name the time's columns with"
                + " --time-column",
            Table.quoted(cell),
            table.title(column.getValue()));
      }
      cells.put(column.getKey(), Table.numeric(cell) ? cell.replaceFirst("\\.0+$", "") : cell);
    }
    return (date(cells) + " " + clock(cells)).strip();
  }

  private static String two(Map<Part, String> cells, Part part) {
    return cells.getOrDefault(part, "0").replaceFirst("^\\d(\\.|$)", "0$0");
  }

  private static String clock(Map<Part, String> cells) {
    String clock = cells.getOrDefault(Part.CLOCK, "");
    double seconds =
        clock.startsWith("PT")
            ? Table.glance(clock)
            : cells.getOrDefault(Part.HOUR, "").contains(".")
                ? Math.rint(3600 * Table.glance(two(cells, Part.HOUR)))
                : -1;
    if (seconds >= 0 && seconds < 86_400) {
      clock =
          LocalTime.ofNanoOfDay(Math.round(seconds * 1e9)).format(DateTimeFormatter.ISO_LOCAL_TIME);
    } else if (cells.containsKey(Part.HOUR)) {
      clock =
          two(cells, Part.HOUR)
              + ":"
              + two(cells, Part.MINUTE)
              + (cells.containsKey(Part.SECOND) ? ":" + two(cells, Part.SECOND) : "");
    } else if (clock.matches("\\d{1,4}")) {
      clock = StringUtils.leftPad(clock, 4, '0').replaceFirst("..", "$0:");
    }
    String millis = cells.get(Part.MILLISECOND);
    return clock.replaceFirst("^(\\d+)\\.(\\d\\d)\\.", "$1:$2:")
        + (millis == null ? "" : "." + StringUtils.leftPad(millis, 3, '0'));
  }

  private String date(Map<Part, String> cells) {
    String day = cells.getOrDefault(Part.DAY_OF_YEAR, cells.get(Part.DAY));
    if (!cells.containsKey(Part.YEAR) && !cells.containsKey(Part.MONTH)) {
      return day != null
          ? day + " days"
          : cells.getOrDefault(Part.DATE, "").replace("T00:00:00Z", "");
    }
    String year = year(cells.getOrDefault(Part.YEAR, "2001"));
    String month = two(cells, Part.MONTH);
    if (cells.containsKey(Part.MONTH)) {
      return day == null
          ? year + "-" + month
          : Table.numeric(month)
              ? year + "-" + month + "-" + two(cells, Part.DAY)
              : day + "-" + month + "-" + year;
    }
    String week = cells.get(Part.WEEK);
    if (day == null) {
      return week != null
          ? year + "-W" + two(cells, Part.WEEK)
          : year + "Q" + cells.getOrDefault(Part.QUARTER, "").replaceFirst("^[Qq]", "");
    } else if (!(year + " " + day + " " + Objects.requireNonNullElse(week, "1"))
        .matches("\\d{4} \\d{1,3} \\d\\d?")) {
      return year + " " + day;
    }
    LocalDate first = LocalDate.of(Integer.parseInt(year), 1, 1);
    return (week == null
            ? first
            : first.plusDays(3).with(DayOfWeek.MONDAY).plusWeeks(Integer.parseInt(week) - 1L))
        .plusDays(Integer.parseInt(day) - 1L)
        .toString();
  }

  /**
   * Short years that start below 50 count from 2000, as a simulation's do. Others are from 1950 to
   * 2049.
   */
  private String year(String cell) {
    if (!cell.matches("\\d{1,3}")) {
      return cell;
    }
    shortYears = shortYears == 0 ? (Integer.parseInt(cell) < 50 ? 2000 : 1900) : shortYears;
    return Integer.toString(
        Integer.parseInt(cell) + (Integer.parseInt(cell) < 50 ? 2000 : shortYears));
  }
}
