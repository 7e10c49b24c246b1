package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.series.Readings;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the columns that hold the time and the series, by the user's word or by their usual names.
 */
final class ColumnRoles {
  /** These names are the time, whatever their cells hold. */
  static final String[] TIME = {"time", "timestamp", "time_s", "datetime", "date", "t"};

  private static final String UNIT =
      "(ns|us|ms|s|secs?|seconds?|msec|milliseconds?|mins?|minutes?|h|hrs?|hours?|d|days?|weeks?|months?|years?)";

  /** These are the time if their cells rise, the finest unit last. */
  private static final Pattern TIMES =
      Pattern.compile(
          "(elapsed_?)?(time|t)_"
              + UNIT
              + "|times|time_?(point|stamp)s?|date_time|elapsed(_time)?|zeit|datum|temps|"
              + "ms|secs?|seconds?|minutes?|hours?|days?|weeks?|months?|quarters?|years?|period|wave");

  private static final Pattern COUNTS =
      Pattern.compile("(time_?)?step|frame|sample|tick|iteration|volume");
  private static final Pattern SERIES =
      Pattern.compile(
          "(series|subject|subj|participant|patient|person|individual|animal|trial|run|session|replicate|rep|repetition|"
              + "experiment|trajectory|realization|realisation|episode|epoch|sweep|block|recording|country|site|plot)_?(id|no|nr|num|number|index)?|id");

  private final Table table;

  ColumnRoles(Table table) {
    this.table = table;
  }

  /** A column that the user named. */
  int named(String name, String flag) {
    int column =
        table.headed()
            ? table.header().indexOf(name)
            : name.matches("\\d{1,6}") ? Integer.parseInt(name) - 1 : -1;
    String key = name.toLowerCase(Locale.ROOT).replaceAll("[ .-]", "_");
    column =
        column >= 0
            ? column
            : IntStream.range(0, table.header().size())
                .filter(c -> table.header().get(c).equalsIgnoreCase(name))
                .findFirst()
                .orElse(table.keys().indexOf(key));
    if (column < 0 || column >= table.header().size()) {
      throw table.fault(
          flag
              + ": there is no column "
              + name
              + (table.headed()
                  ? "; the header has " + Readings.few(table.header())
                  : ". Without a header, give its number from 1"));
    }
    return column;
  }

  /**
   * The column of the subject or the condition; −1 if none was named, or if each series is a
   * subject.
   */
  int member(@Nullable String name, String flag) {
    return name == null || (name.equals(Memberships.EACH_SERIES) && table.column(name) < 0)
        ? -1
        : named(name, flag);
  }

  private int[] matching(Pattern names, Set<Integer> taken) {
    return IntStream.range(0, table.keys().size())
        .filter(c -> !taken.contains(c) && names.matcher(table.keys().get(c)).matches())
        .toArray();
  }

  /**
   * The columns that spell the time together, such as a date and a time of day; none if there is no
   * time.
   */
  int[] time(Set<Integer> taken) {
    Function<String, Integer> find =
        key -> Arrays.stream(matching(Pattern.compile(key), taken)).findFirst().orElse(-1);
    for (String key : TIME) {
      if (find.apply(key) >= 0) {
        int time = table.column(key);
        int date = find.apply("date");
        return date >= 0
                && date != time
                && cells(time).allMatch(cell -> cell.matches("(?i)\\d{1,2}:\\d\\d.*|PT\\d.*"))
            ? new int[] {date, time}
            : new int[] {time};
      }
    }
    int year = find.apply("year");
    if (year >= 0 && find.apply("month|quarter") >= 0 && Preview.whole(table, year)) {
      return IntStream.of(
              year,
              find.apply("month|quarter"),
              find.apply("day"),
              find.apply("day") < 0 ? -1 : find.apply("hour"))
          .filter(c -> c >= 0)
          .toArray();
    }
    return IntStream.concat(
            Arrays.stream(matching(TIMES, taken)), Arrays.stream(matching(COUNTS, taken)))
        .filter(c -> Preview.rises(table, c))
        .limit(1)
        .toArray();
  }

  boolean counts(int column) {
    return COUNTS.matcher(table.keys().get(column)).matches();
  }

  /** The columns that tell the series apart together, such as a subject and a trial. */
  int[] series(int[] time, Set<Integer> taken) {
    int series = table.column("series");
    return series >= 0 && !taken.contains(series)
        ? new int[] {series}
        : Arrays.stream(matching(SERIES, taken)).filter(c -> labels(c, time)).toArray();
  }

  /** Words or whole numbers, which stay the same for some rows or set apart rows of one time. */
  private boolean labels(int column, int[] time) {
    List<Row> rows = table.preview();
    long changes =
        IntStream.range(1, rows.size())
            .filter(n -> !rows.get(n).cell(column).equals(rows.get(n - 1).cell(column)))
            .count();
    boolean repeated =
        time.length > 0
            && rows.stream()
                    .map(row -> Arrays.stream(time).mapToObj(row::cell).toList())
                    .distinct()
                    .count()
                < rows.size();
    return Preview.labels(table, column)
        && rows.stream().noneMatch(row -> row.cell(column).isEmpty())
        && (repeated || 2 * changes < rows.size());
  }

  /**
   * Whether a column that was not needed as the time or the series has such a name, and looks the
   * part.
   */
  boolean spare(int column) {
    String key = table.keys().get(column);
    double[] values = Preview.values(table, column);
    boolean even = Preview.evenSteps(values) && values[1] > values[0];
    return SERIES.matcher(key).matches()
        ? labels(column, new int[0]) || (Preview.whole(table, column) && even)
        : (TIMES.matcher(key).matches() || counts(column)) && (even || labels(column, new int[0]));
  }

  private Stream<String> cells(int column) {
    return table.preview().stream()
        .map(row -> row.cell(column))
        .filter(cell -> !Table.missing(cell));
  }

  /**
   * For rows in any order: the columns that may hold the series, and then those that hold the time.
   * A name that a node could have counts only if its values are evenly spaced.
   */
  int[] ordering(ReadOptions options, List<Row> rows) {
    Set<Integer> taken =
        Stream.concat(options.ignored().stream(), options.inputs().stream())
            .map(table.header()::indexOf)
            .collect(Collectors.toSet());
    IntStream series =
        options.seriesColumns().isEmpty()
            ? Arrays.stream(matching(SERIES, taken))
            : options.seriesColumns().stream().mapToInt(name -> named(name, "--series-column"));
    int[] times =
        options.timeColumn() != null
            ? new int[] {named(options.timeColumn(), "--time-column")}
            : matching(Pattern.compile(String.join("|", TIME)), taken);
    if (times.length == 0) {
      times =
          IntStream.concat(
                  Arrays.stream(matching(TIMES, taken)), Arrays.stream(matching(COUNTS, taken)))
              .filter(
                  c ->
                      Preview.evenSteps(
                          rows.stream()
                              .mapToDouble(row -> Table.glance(row.cell(c)))
                              .sorted()
                              .distinct()
                              .toArray()))
              .toArray();
    }
    return times.length == 0
        ? times
        : Stream.of(
                IntStream.of(member(options.subject(), "--subject")),
                series.filter(c -> Preview.labels(table, c)),
                Arrays.stream(times),
                IntStream.of(member(options.compare(), "--compare")))
            .flatMapToInt(columns -> columns)
            .filter(c -> c >= 0)
            .toArray();
  }
}
