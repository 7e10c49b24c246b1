package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.table.Preview;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Finds the columns that hold the time and the series, by the user's word or by their usual names.
 */
public final class ColumnRoles {
  /** These names are the time, whatever their cells hold. */
  public static final List<String> TIME =
      List.of("time", "timestamp", "time_s", "datetime", "date", "t");

  private static final String UNIT =
      "(ns|us|ms|s|secs?|seconds?|msec|milliseconds?|mins?|minutes?|h|hrs?|hours?|d|days?|weeks?|months?|years?)";

  private static final String NUMBER = "_?(id|no|nr|num|number|index)?";

  /** A diary has several prompts on each day. */
  private static final String DAY = "(study_?)?day" + NUMBER;

  private static final String PROMPT = "(beep|prompt|ping|occasion|notification)" + NUMBER;

  /** These are the time if their cells rise, the finest unit last. */
  private static final Pattern TIMES =
      Pattern.compile(
          "(elapsed_?)?(time|t)_"
              + UNIT
              + "|times|time_?(point|stamp)s?|date_time|elapsed(_time)?|zeit|datum|temps|"
              + "ms|secs?|seconds?|minutes?|hours?|days?|"
              + DAY
              + "|weeks?|months?|quarters?|years?|period|wave|yyyymm(dd)?");

  /** These may be measurements too, as a reaction time is. */
  private static final Pattern LOOSE_TIMES =
      Pattern.compile(
          ".*_(times?|timestamps?|date|datetime)(_"
              + UNIT
              + ")?|(time|timestamp|date|datetime)_.*|spiketimes?|onsets?");

  private static final Pattern COUNTS =
      Pattern.compile("(time_?)?step|frame|sample|tick|iteration|volume|" + PROMPT);
  private static final Pattern SERIES =
      Pattern.compile(
          "(series|subject|subj|participant|patient|person|individual|animal|trial|run|session|replicate|rep|repetition|"
              + "experiment|trajectory|realization|realisation|episode|epoch|sweep|block|recording|country|site|plot|user|respondent)"
              + NUMBER
              + "|p{0,2}id");

  private final Table table;

  public ColumnRoles(Table table) {
    this.table = table;
  }

  /** The columns that the user named. A name may hold a comma itself. */
  public int[] named(List<String> names, String flag) {
    for (int c = 0; names.size() > 1 && c < table.header().size(); c++) {
      if (List.of(table.header().get(c).split("\\s*,\\s*", -1)).equals(names)) {
        return new int[] {c};
      }
    }
    return names.stream().mapToInt(name -> named(name, flag)).toArray();
  }

  /** A column that the user named. */
  public int named(String name, String flag) {
    int column =
        table.headed()
            ? table.header().indexOf(name)
            : name.matches("\\d{1,6}") ? Integer.parseInt(name) - 1 : -1;
    if (column < 0) {
      int[] alike = table.columns(c -> table.header().get(c).equalsIgnoreCase(name));
      String key = name.toLowerCase(Locale.ROOT).replaceAll("[ .-]", "_");
      column = alike.length > 0 ? alike[0] : table.keys().indexOf(key);
    }
    // A column without a name has only its number.
    int[] unnamed =
        table.columns(c -> table.header().get(c).isEmpty() && name.equals("" + (c + 1)));
    column = column < 0 && unnamed.length > 0 ? unnamed[0] : column;
    if (column < 0 || column >= table.header().size()) {
      String remedy =
          table.headed()
              ? "; the header has " + Readings.few(table.header())
              : ". Without a header, give its number from 1";
      throw table.fault(flag + ": there is no column " + name + remedy);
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
    return table.columns(c -> !taken.contains(c) && names.matcher(table.keys().get(c)).matches());
  }

  /**
   * The columns that spell the time together, such as a date and a time of day; none if there is no
   * time. Names such as spike_time count only if {@code loosely}.
   */
  int[] time(Set<Integer> taken, boolean loosely) {
    int[] parts = TimeParts.found(table, taken);
    int[] prompt = prompt(taken);
    for (String key : TIME) {
      int time = table.column(key);
      if (time >= 0 && !taken.contains(time)) {
        return ArrayUtils.contains(parts, time)
            ? parts
            : key.equals("date") && prompt.length > 0 && Preview.repeats(table, time)
                ? prompt
                : new int[] {time};
      }
    }
    if (parts.length > 0 || prompt.length > 0) {
      return parts.length > 0 ? parts : prompt;
    }
    int[] loose = loosely ? matching(LOOSE_TIMES, taken) : new int[0];
    int[] possible = Indices.joined(matching(TIMES, taken), matching(COUNTS, taken), loose);
    return Indices.first(possible, c -> Preview.rises(table, c));
  }

  private int[] prompt(Set<Integer> taken) {
    int[] named = matching(Pattern.compile(PROMPT), taken);
    return Indices.first(named, c -> Preview.whole(table, c) && !Preview.stamps(table, c));
  }

  /** The day of a diary, across whose nights there is no step; none in any other table. */
  int[] diaryDay(int[] time, Set<Integer> taken) {
    int[] days = matching(Pattern.compile(DAY + "|date"), taken);
    boolean diary = prompt(Set.of()).length > 0 && time.length > 0;
    return Indices.first(days, c -> diary && Preview.labels(table, c));
  }

  /** Whether a column has any name that a time has. */
  boolean timing(int column) {
    String key = table.keys().get(column);
    return TIMES.matcher(key).matches() || LOOSE_TIMES.matcher(key).matches();
  }

  /** The columns of a sheet of samples that have the names of series, or else of times. */
  int[] byName(boolean series) {
    return matching(
        series ? SERIES : Pattern.compile(String.join("|", TIME) + "|" + TIMES.pattern()),
        Set.of(0));
  }

  boolean counts(int column) {
    return COUNTS.matcher(table.keys().get(column)).matches();
  }

  /** The columns that tell the series apart together, such as a subject and a trial. */
  public int[] series(int[] time, Set<Integer> taken) {
    int series = table.column("series");
    return series >= 0 && !taken.contains(series)
        ? new int[] {series}
        : Indices.where(matching(SERIES, taken), c -> labels(c, time));
  }

  /** Words or whole numbers, which stay the same for some rows or set apart rows of one time. */
  private boolean labels(int column, int[] time) {
    List<Row> rows = table.preview();
    int changes = SeriesSplitter.stretches(rows, row -> row.cell(column)).size() - 1;
    boolean repeated =
        time.length > 0
            && rows.stream().map(row -> row.cells(time)).distinct().count() < rows.size();
    return Preview.labels(table, column)
        && (table.preview(column).noneMatch(String::isEmpty) || Preview.merged(table, column))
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
    if (SERIES.matcher(key).matches()) {
      return labels(column, new int[0]) || (Preview.whole(table, column) && even);
    } else if (TIMES.matcher(key).matches() || counts(column)) {
      return even || labels(column, new int[0]);
    }
    boolean rising = values.length > 9 && ArrayUtils.isSorted(values) && values[1] > values[0];
    return rising && LOOSE_TIMES.matcher(key).matches() && key.matches(".*(date|timestamp).*");
  }

  /**
   * For rows in any order: the columns that may hold the series, and then those that hold the time.
   * A name that a node could have counts only if its values are evenly spaced.
   */
  public int[] ordering(ReadOptions.Columns options, List<Row> rows) {
    Set<Integer> taken =
        Stream.concat(options.ignored().stream(), options.inputs().stream())
            .map(table.header()::indexOf)
            .collect(Collectors.toSet());
    int[] series =
        options.series().isEmpty()
            ? matching(SERIES, taken)
            : named(options.series(), "--series-column");
    int[] times = named(options.time(), "--time-column");
    if (times.length == 0) {
      int[] named = matching(Pattern.compile(String.join("|", TIME)), taken);
      times = Indices.joined(TimeParts.found(table, taken), named);
    }
    if (times.length == 0) {
      int[] possible = Indices.joined(matching(TIMES, taken), matching(COUNTS, taken));
      times = Indices.where(possible, c -> evenlySpaced(rows, c));
    }
    if (times.length == 0) {
      return times;
    }
    int[] subject = {member(options.subject(), "--subject")};
    int[] labels = Indices.where(series, c -> Preview.labels(table, c));
    return Indices.joined(
        subject, labels, times, new int[] {member(options.compare(), "--compare")});
  }

  private static boolean evenlySpaced(List<Row> rows, int column) {
    DoubleStream values = rows.stream().mapToDouble(row -> Table.glance(row.cell(column)));
    return Preview.evenSteps(values.sorted().distinct().toArray());
  }
}
