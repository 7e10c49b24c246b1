package dev.edgewise.jobs.read.layout;

import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.jobs.read.time.SummerTime;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The times of a table's rows. They are kept as text until the whole column can say what they mean.
 */
final class TimeColumn {
  /** The words of a time that counts backwards from the present. */
  private static final Pattern AGE =
      Pattern.compile(
          "(?i)(?<!\\p{L})(k?(yr?s?|a)?bp|b2k|ago|before.present|[km]ya|bce?|age.*\\b(ka|kyr|ma|myr))(?!\\p{L})");

  private final Table table;
  private final boolean backwards;
  private final int[] columns;
  private final @Nullable TimeParts parts;
  private final Clock.Column known;
  private final Map<String, Long> lines = new LinkedHashMap<>();
  private final List<String> cells = new ArrayList<>();
  private final List<String> groups = new ArrayList<>();
  private final Map<String, BigDecimal> values = new HashMap<>();
  private Clock clock = Clock.plain();
  private int @Nullable [] shifts;

  /** With {@code counts}, whole numbers in the column number the samples. */
  TimeColumn(Table table, int[] columns, boolean counts, ReadOptions options) {
    this.table = table;
    this.columns = columns;
    backwards =
        Objects.requireNonNullElse(
            options.backwards(),
            columns.length == 1 && AGE.matcher(table.header().get(columns[0])).find());
    parts = columns.length > 1 ? TimeParts.given(table, columns) : null;
    String key = columns.length == 0 ? "" : table.keys().get(columns[0]);
    known = new Clock.Column(key, counts, options.dt(), options.dayFirst());
  }

  /** For the layout of a file whose times come from the user. */
  static String steps(ReadOptions options) {
    return "every " + options.dt() + ", from --dt";
  }

  /** The time of a row in such a file. */
  static BigDecimal stepped(double dt, int row) {
    return BigDecimal.valueOf(dt).multiply(BigDecimal.valueOf(row)).stripTrailingZeros();
  }

  boolean present() {
    return columns.length > 0;
  }

  /**
   * Keeps the next row's time, if it has one.
   *
   * @param group the rows among which no time should repeat
   */
  boolean add(Row row, Supplier<String> group) {
    String text = parts != null ? parts.spelt(row) : present() ? table.time(row, columns[0]) : null;
    if (text != null) {
      lines.putIfAbsent(text, row.line());
      String last = cells.isEmpty() ? null : cells.get(cells.size() - 1);
      cells.add(last != null && last.equals(text) ? last : text);
      groups.add(group.get());
    }
    return text != null;
  }

  /**
   * Call it after the last row. Times in groups are readings of a regular clock, which may have
   * been changed for the summer.
   */
  void settle(boolean grouped) {
    if (lines.isEmpty()) {
      return;
    }
    clock = Clock.of(table, lines, known);
    if (backwards) {
      clock = clock.backwards();
      table.note(
          "the time was taken for an age, so the oldest row comes first and times are negative. If"
              + " it runs forwards, give --set Data.age=false");
    }
    if (!clock.remark().isEmpty()) {
      table.note(clock.remark());
    }
    if (grouped && clock.local(cells.get(0))) {
      long[] seconds = IntStream.range(0, cells.size()).mapToLong(n -> at(n).longValue()).toArray();
      int[] found = new SummerTime(seconds, groups).shifts();
      shifts = found;
      if (found != null) {
        IntStream changes = IntStream.range(1, found.length).filter(n -> found[n] != found[n - 1]);
        table.note(
            "the times were taken as local, with a change of the clocks at %s. If they are not, add"
                + " a zone to them, such as Z",
            cells.get(changes.findFirst().orElse(0)));
      }
    }
  }

  Clock clock() {
    return clock;
  }

  /** The time that was kept in this place, as the file wrote it. */
  String written(int place) {
    return cells.get(place);
  }

  BigDecimal at(int place) {
    Function<String, BigDecimal> read =
        cell -> clock.time(table, lines.getOrDefault(cell, 0L), cell);
    BigDecimal time =
        2 * lines.size() <= cells.size()
            ? values.computeIfAbsent(cells.get(place), read)
            : read.apply(cells.get(place));
    return shifts == null ? time : time.add(BigDecimal.valueOf(shifts[place])).stripTrailingZeros();
  }
}
