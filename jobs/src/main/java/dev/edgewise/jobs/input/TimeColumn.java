package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Clock;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The times of a table's rows. They are kept as text until the whole column can say what they mean.
 */
final class TimeColumn {
  private final Table table;
  private final int[] columns;
  private final Clock.Column known;
  private final Map<String, Long> lines = new LinkedHashMap<>();

  /** With {@code counts}, whole numbers in the column number the samples. */
  TimeColumn(Table table, int[] columns, boolean counts, ReadOptions options) {
    this.table = table;
    this.columns = columns;
    known =
        new Clock.Column(
            columns.length == 0 ? "" : table.keys().get(columns[0]),
            counts,
            options.dt(),
            options.dayFirst());
  }

  boolean present() {
    return columns.length > 0;
  }

  /** The row's time as text; null if it has none. */
  @Nullable String read(Row row) {
    String text = spelt(table, row, columns);
    if (text != null) {
      lines.putIfAbsent(text, row.line());
    }
    return text;
  }

  /** The cells of one or several columns as one time. */
  static @Nullable String spelt(Table table, Row row, int[] columns) {
    List<String> parts =
        Arrays.stream(columns)
            .mapToObj(column -> table.time(row, column))
            .filter(Objects::nonNull)
            .toList();
    if (parts.isEmpty() || parts.size() < columns.length) {
      return null;
    }
    if (parts.size() == 1) {
      return parts.get(0);
    }
    if (table.keys().get(columns[0]).equals("date")) {
      double clock = Table.glance(parts.get(1));
      return parts.get(0).replace("T00:00:00Z", "")
          + " "
          + (parts.get(1).startsWith("PT") && clock >= 0 && clock < 86_400
              ? LocalTime.ofNanoOfDay(Math.round(clock * 1e9))
              : parts.get(1));
    }
    List<String> whole = parts.stream().map(part -> part.replaceFirst("\\.0+$", "")).toList();
    if (table.keys().get(columns[1]).equals("quarter")) {
      return whole.get(0) + "Q" + whole.get(1).replaceFirst("^[Qq]", "");
    }
    String date =
        parts.size() > 2 && !Table.numeric(parts.get(1))
            ? whole.get(2) + "-" + whole.get(1) + "-" + whole.get(0)
            : String.join("-", whole.subList(0, Math.min(3, whole.size())));
    return parts.size() < 4 ? date : date + " " + whole.get(3) + ":00";
  }

  /** Call it after the last row. */
  Clock clock(Consumer<String> notes) {
    Clock clock = lines.isEmpty() ? Clock.plain() : Clock.of(table, lines, known);
    if (!clock.remark().isEmpty()) {
      notes.accept(table.name() + ": " + clock.remark());
    }
    return clock;
  }
}
