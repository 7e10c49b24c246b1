package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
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
    CLOCK("time|time_of_day|clock|zeit|uhrzeit|hora|heure|hour", 0),
    HOUR("hour|hr|hh|hour_ending", 24),
    MINUTE("minute|min|mn|mm|mi", 59),
    SECOND("second|sec|ss", 60);

    private final String names;
    private final int most;

    Part(String names, int most) {
      this.names = names;
      this.most = most;
    }

    /** Whether a column's first cells could be this part. */
    boolean suits(Table table, int column) {
      List<String> cells =
          table.preview().stream()
              .map(row -> row.cell(column))
              .filter(cell -> !table.absent(cell) && !Totals.WORD.matcher(cell).matches())
              .toList();
      return !cells.isEmpty()
          && cells.stream()
              .allMatch(
                  cell ->
                      switch (this) {
                        case DATE ->
                            cell.matches("\\d{8}")
                                || (!Table.numeric(cell)
                                    && !Row.word(cell)
                                    && !cell.matches("(?i).*:.*|PT.*"))
                                || cell.endsWith("T00:00:00Z");
                        case CLOCK -> cell.matches("(?i)\\d{1,2}:\\d\\d.*|PT\\d.*");
                        default ->
                            Table.numeric(cell)
                                ? Table.glance(cell) >= 0
                                    && Table.glance(cell) <= most
                                    && (this == SECOND || Table.glance(cell) % 1 == 0)
                                : this == QUARTER
                                    ? cell.matches("(?i)q[1-4]")
                                    : this == MONTH && !Row.word(cell + " 2000");
                      });
    }
  }

  private final Table table;
  private final Map<Part, Integer> columns = new EnumMap<>(Part.class);

  private TimeParts(Table table) {
    this.table = table;
  }

  /** Gives a part the first free column that has its name and suits it. */
  private boolean name(Part part, int[] candidates) {
    Arrays.stream(candidates)
        .filter(
            c ->
                !columns.containsValue(c)
                    && table.keys().get(c).matches(part.names)
                    && part.suits(table, c))
        .limit(1)
        .forEach(c -> columns.put(part, c));
    return columns.containsKey(part);
  }

  /**
   * A finer part counts only under the next coarser one, since "min" and "hour" may be
   * measurements.
   */
  private static TimeParts named(Table table, int[] candidates) {
    TimeParts parts = new TimeParts(table);
    boolean day;
    if (parts.name(Part.DATE, candidates)) {
      day = true;
    } else if (parts.name(Part.YEAR, candidates)) {
      day =
          parts.name(Part.MONTH, candidates)
              ? parts.name(Part.DAY, candidates)
              : parts.name(Part.DAY_OF_YEAR, candidates) || parts.name(Part.DAY, candidates);
      if (parts.columns.size() == 1 && !parts.name(Part.QUARTER, candidates)) {
        parts.name(Part.WEEK, candidates);
      }
    } else {
      parts.name(Part.DAY, candidates);
      day = Arrays.stream(candidates).noneMatch(c -> table.keys().get(c).matches(Part.MONTH.names));
    }
    int[] coarse = parts.all();
    boolean repeated =
        table.preview().stream()
                .map(row -> Arrays.stream(coarse).mapToObj(row::cell).toList())
                .distinct()
                .count()
            < table.preview().size();
    if (day
        && !parts.name(Part.CLOCK, candidates)
        && repeated
        && parts.name(Part.HOUR, candidates)
        && parts.name(Part.MINUTE, candidates)) {
      parts.name(Part.SECOND, candidates);
    }
    return parts;
  }

  private int[] all() {
    return columns.values().stream().mapToInt(c -> c).toArray();
  }

  /** The free columns that spell a time together; none unless there are several. */
  static int[] found(Table table, Set<Integer> taken) {
    int[] columns =
        named(
                table,
                IntStream.range(0, table.header().size())
                    .filter(c -> !taken.contains(c) && table.keys().get(c).length() < 16)
                    .toArray())
            .all();
    return columns.length > 1 ? columns : new int[0];
  }

  /**
   * The parts in some columns, by their names or else from the coarsest to the finest; null if they
   * are no date or time.
   */
  static @Nullable TimeParts given(Table table, int[] columns) {
    TimeParts parts = named(table, columns);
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
      } else if (column.getKey().most > 0 && Table.glance(cell) > column.getKey().most) {
        throw table.fault(
            row.line(),
            Table.quoted(cell)
                + " in "
                + table.title(column.getValue())
                + " is too large for a part of the time. Name the time's columns with"
                + " --time-column");
      }
      cells.put(column.getKey(), cell.replaceFirst("\\.0+$", ""));
    }
    Function<Part, String> two =
        part -> cells.getOrDefault(part, "0").replaceFirst("^\\d(\\.|$)", "0$0");
    String clock =
        cells.containsKey(Part.HOUR)
            ? two.apply(Part.HOUR)
                + ":"
                + two.apply(Part.MINUTE)
                + (cells.containsKey(Part.SECOND) ? ":" + two.apply(Part.SECOND) : "")
            : cells.getOrDefault(Part.CLOCK, "");
    if (clock.startsWith("PT") && Table.glance(clock) >= 0 && Table.glance(clock) < 86_400) {
      clock = LocalTime.ofNanoOfDay(Math.round(Table.glance(clock) * 1e9)).toString();
    }
    return (date(cells, two) + " " + clock).strip();
  }

  private static String date(Map<Part, String> cells, Function<Part, String> two) {
    String year = cells.get(Part.YEAR);
    String day = cells.getOrDefault(Part.DAY_OF_YEAR, cells.get(Part.DAY));
    if (year == null) {
      return day != null
          ? day + " days"
          : cells.getOrDefault(Part.DATE, "").replace("T00:00:00Z", "");
    }
    year =
        year.matches("\\d\\d?")
            ? (Integer.parseInt(year) < 50 ? "20" : "19") + two.apply(Part.YEAR)
            : year;
    String month = two.apply(Part.MONTH);
    if (cells.containsKey(Part.MONTH)) {
      return day == null
          ? year + "-" + month
          : Table.numeric(month)
              ? year + "-" + month + "-" + two.apply(Part.DAY)
              : day + "-" + month + "-" + year;
    } else if (day != null) {
      return (year + " " + day).matches("\\d{4} \\d{1,3}")
          ? LocalDate.of(Integer.parseInt(year), 1, 1)
              .plusDays(Integer.parseInt(day) - 1L)
              .toString()
          : year + " " + day;
    }
    return cells.containsKey(Part.WEEK)
        ? year + "-W" + two.apply(Part.WEEK)
        : year + "Q" + cells.getOrDefault(Part.QUARTER, "").replaceFirst("^[Qq]", "");
  }
}
