package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.table.Preview;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Finds the layout of a table from the user's word, the names of its columns, and its first rows.
 */
public final class LayoutSearch {
  private static final String[] NODE = {
    "node", "variable", "channel", "gene", "species", "sensor", "name"
  };
  private static final String[] VALUE = {"value", "phase", "state"};

  /** Whole numbers under such a name are labels, and no measurements. */
  private static final Pattern LABEL =
      Pattern.compile(
          "(.*_)?(ids?|codes?|no|nr|num|number|index|idx|labels?)|(node|variable|channel|gene|species|sensor|name|neuron|unit|cluster|station|site|cell|sender|gauge|region|roi|electrode|device|detector|store|item)s?(id)?");

  /** From here on, an index may be of months such as 192607. */
  private static final int FIRST_MONTH = 180_001;

  private final Table table;
  private final ReadOptions options;
  private final ReadOptions.Columns given;
  private final ColumnRoles roles;
  private final Set<Integer> taken = new HashSet<>();
  private int[] series = {};
  private int[] time = {};
  private int[] values = {};
  private int node = -1;
  private boolean counts;

  public LayoutSearch(Table table, ReadOptions options) {
    this.table = table;
    this.options = options;
    given = options.columns();
    roles = new ColumnRoles(table);
  }

  private String key(int column) {
    return table.keys().get(column);
  }

  private String title(int column) {
    return table.header().get(column);
  }

  private int[] take(int... columns) {
    Arrays.stream(columns).forEach(taken::add);
    return columns;
  }

  private int[] rest() {
    return table.columns(c -> !taken.contains(c));
  }

  public SeriesLayout find() {
    take(roles.named(given.ignored(), "--ignore"));
    series = take(roles.named(given.series(), "--series-column"));
    int[] members =
        take(
            roles.member(given.subject(), "--subject"), roles.member(given.compare(), "--compare"));
    time = take(roles.named(given.time(), "--time-column"));
    values = take(roles.named(given.values(), "--value-column"));
    node = take(given.node() != null ? roles.named(given.node(), "--node-column") : usualNode())[0];
    if (node >= 0 && given.node() == null && values.length == 0) {
      values = take(table.column(VALUE));
    }
    findTime();
    if (given.series().isEmpty()) {
      findSeries();
    }
    counts = time.length == 1 && roles.counts(time[0]);
    if (time.length == 0) {
      findUnnamedTime();
    }
    SeriesLayout.Shape shape = options.transpose() ? SeriesLayout.Shape.WIDE : shape();
    boolean wide = shape == SeriesLayout.Shape.WIDE;
    series = Indices.joined(new int[] {members[0]}, series);
    values = wide && values.length == 0 ? rest() : values;
    int[] unused = wide ? new int[0] : open();
    return new SeriesLayout(
        shape, series, time, counts, node, values, unused, members[0], members[1]);
  }

  /**
   * That of a long table with the usual names. Names other than "node" count only if their cells
   * are words.
   */
  private int usualNode() {
    int column = table.keys().contains("value") ? table.column(NODE) : table.column("node");
    if (column < 0 || taken.contains(column) || table.column(VALUE) < 0) {
      return -1;
    }
    return key(column).equals("node") || !Table.numeric(table.preview().get(0).cell(column))
        ? column
        : -1;
  }

  private void findTime() {
    if (time.length == 0) {
      time = take(roles.time(taken, Double.isNaN(options.dt()) || rest().length <= 2));
    } else if (time.length > 1 && TimeParts.given(table, time) == null) {
      if (!roles.counts(time[time.length - 1]) && roles.timing(time[time.length - 1])) {
        throw table.fault(
            "--time-column: %s cannot be joined into a date or a time. If the first ones tell"
                + " series apart, give them as --series-column",
            titles(time));
      }
      // Counters, such as a day and a prompt: no step leads from one day to the next.
      series = ArrayUtils.addAll(series, Arrays.copyOf(time, time.length - 1));
      time = new int[] {time[time.length - 1]};
    }
  }

  private void findSeries() {
    boolean labelled =
        !table.headed()
            && !taken.contains(0)
            && table.header().size() > 3
            && Preview.startsWithLabel(table)
            && Preview.evenSteps(Preview.values(table, 1));
    int[] found = take(labelled ? new int[] {0} : roles.series(time, taken));
    series = Indices.joined(found, series, take(roles.diaryDay(time, taken)));
  }

  /**
   * Whatever its name: the first free column if it counts as a clock does, or any whose dates run
   * one way.
   */
  private void findUnnamedTime() {
    int[] rest = rest();
    time = take(Indices.first(rest, c -> c == rest[0] ? unnamedClock(c) : laterClock(c)));
    // Numbers that start so high are years.
    counts =
        time.length > 0
            && table.headed()
            && !(Double.isNaN(options.dt()) && Preview.values(table, time[0])[0] > 1000);
  }

  private boolean laterClock(int column) {
    return table.headed()
        && (title(column).isEmpty()
            ? unnamedClock(column)
            : Double.isNaN(options.dt())
                && Preview.dates(table, column)
                && Preview.runsOneWay(table, column));
  }

  /** Whether a column is the time, although its name does not say so. */
  private boolean unnamedClock(int column) {
    double[] numbers = Preview.values(table, column);
    if (Preview.stamps(table, column)) {
      // Labels such as s1 are times only along the top of a transposed table.
      return (options.transpose() && !Preview.compound(table, column))
          || Arrays.stream(numbers).noneMatch(Double::isNaN);
    } else if (options.listed()) {
      return false;
    } else if (options.transpose() && table.headed()) {
      return Preview.evenSteps(numbers)
          || (Preview.rises(table, column)
              && (Double.isNaN(options.dt())
                  || Preview.whole(table, column)
                  || title(column).isEmpty()));
    }
    boolean named = table.headed() && !title(column).isEmpty();
    if (named && Double.isNaN(options.dt()) && !LABEL.matcher(key(column)).matches()) {
      return numbers.length > 9
          && Preview.evenSteps(numbers)
          && !given.inputs().contains(title(column));
    }
    double limit = Double.isNaN(options.dt()) ? FIRST_MONTH : 1e8;
    boolean index = Arrays.stream(numbers).allMatch(x -> x == Math.rint(x) && x < limit);
    return Preview.evenSteps(numbers) && (!table.headed() || (!named && !index));
  }

  /** The free columns, without an index and the inputs. */
  private int[] open() {
    IntPredicate aside =
        c ->
            title(c).isEmpty()
                || given.inputs().contains(title(c))
                || key(c).matches("index|level_0");
    return table.headed() ? Indices.where(rest(), aside.negate()) : rest();
  }

  private boolean words(int column) {
    Predicate<String> word = cell -> !table.absent(cell) && Double.isInfinite(options.word(cell));
    return table.preview(column).noneMatch(Table::numeric) && table.preview(column).anyMatch(word);
  }

  private boolean namesNodes(int column) {
    return Preview.labels(table, column)
        && (words(column)
            ? !Preview.dates(table, column) && !WideTable.nearlyNumbers(table, column)
            : LABEL.matcher(key(column)).matches());
  }

  /**
   * A table that would have only one node if it were wide is long, and one that would have none is
   * a list.
   */
  private SeriesLayout.Shape shape() {
    int[] open = open();
    int[] labels = Indices.where(open, this::namesNodes);
    int[] numbers = Indices.where(open, c -> !words(c) && !namesNodes(c) && !roles.spare(c));
    boolean wanted = node >= 0 || values.length > 0 || options.listed();
    if (options.join() && labels.length == 0 && node < 0) {
      // The file names the node.
      time = options.listed() && time.length == 0 && numbers.length == 1 ? take(numbers) : time;
      return options.listed() ? SeriesLayout.Shape.EVENTS : SeriesLayout.Shape.WIDE;
    }
    if (labels.length == 0
        && node < 0
        && given.series().isEmpty()
        && (wanted || numbers.length <= 1)) {
      labels =
          Indices.where(series, c -> !key(c).equals("series") && !given.time().contains(title(c)));
    }
    if (labels.length == 0
        && node < 0
        && (options.listed()
            || (open.length == 1 && time.length == 1 && Preview.uneven(table, time[0])))) {
      labels = Indices.where(open, c -> Preview.labels(table, c) && Preview.repeats(table, c));
    }
    if (!wanted
        && (labels.length == 0
            || numbers.length > 1
            || (time.length == 0 && !eventTimes(numbers)))) {
      return SeriesLayout.Shape.WIDE;
    }
    node = node >= 0 ? node : take(only(labels))[0];
    series = ArrayUtils.removeElement(series, node);
    numbers = ArrayUtils.removeElement(numbers, node);
    if (time.length == 0 && values.length == 0 && numbers.length == 1) {
      time = take(numbers);
      numbers = new int[0];
    }
    if (values.length == 0 && !options.listed() && numbers.length > 1) {
      throw table.fault(
          "it is not clear which column holds the values. Give --value-column with one or more of:"
              + " %s. For a list of events, give --model hawkes, or --ignore them",
          titles(numbers));
    }
    values = values.length > 0 || options.listed() ? values : take(numbers);
    return values.length == 0 ? SeriesLayout.Shape.EVENTS : SeriesLayout.Shape.LONG;
  }

  /** Whether the only column of numbers has the name of a time. */
  private boolean eventTimes(int[] numbers) {
    return numbers.length == 1 && roles.timing(numbers[0]);
  }

  private int only(int[] labels) {
    int[] usual = Indices.where(labels, c -> LABEL.matcher(key(c)).matches());
    if (usual.length > 1) {
      String units = "node|neuron|unit|cluster|channel";
      usual = Indices.where(usual, c -> options.listed() && key(c).matches(units));
    }
    // A column "unit" of words, beside one of values, holds their unit.
    if (labels.length == 1
        || (usual.length == 1 && (options.listed() || !key(usual[0]).matches("units?")))) {
      return labels.length == 1 ? labels[0] : usual[0];
    }
    throw table.fault(
        "%s is not clear which column names the node. Give --node-column with one of: %s%s",
        options.listed()
            ? "the model hawkes needs a list of events, and it"
            : "the table seems to have a row for each node and time, but it",
        titles(labels.length == 0 ? open() : labels),
        options.listed() ? ". For counts in bins, use --model poisson" : "");
  }

  private String titles(int[] columns) {
    IntFunction<String> name = c -> table.headed() ? title(c) : Integer.toString(c + 1);
    return Readings.few(Arrays.stream(columns).mapToObj(name).toList());
  }
}
