package dev.edgewise.jobs.read.table;

import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The column names of a table, found below any title.
 *
 * @param names empty for an unnamed column, and for all if there is no header
 * @param from the first of the table's rows that is part of the header
 * @param to its first row of data; the same if there is no header
 */
record Header(List<String> names, int from, int to) {
  private static final Pattern UNNAMED =
      Pattern.compile("Unnamed: \\d+(_level_\\d+)?|__index_level_\\d+__");
  private static final Pattern UNIT = Pattern.compile("\\s*[(\\[][^()\\[\\]]*[)\\]]$");

  private static final int COLUMNS_LOOKED_AT = 100;

  boolean present() {
    return to > from;
  }

  /**
   * Any one of the expected keys marks the header's row.
   *
   * @param given the user's word on whether a first row of numbers is the header
   */
  static Header of(List<Row> head, Set<String> expected, boolean known, @Nullable Boolean given) {
    Row usual = head.get(Math.max(head.size() / 2, head.size() - 10));
    List<Row> last = head.subList(head.size() / 2, head.size());
    IntPredicate filled = c -> last.stream().anyMatch(row -> !row.cell(c).isEmpty());
    long width = Indices.where(usual.cells().length, filled).length;
    int start = known ? 0 : afterPreamble(head, last, width);
    int named = known ? 0 : named(head, start, expected, width);
    int first = firstOfTable(head, start, named, width);
    Row top = head.get(first);
    List<Row> below = head.subList(first + 1, head.size());
    if (first != named && !(given != null ? given : looksLikeHeader(top, below))) {
      int columns = head.stream().skip(first).mapToInt(Row::width).max().orElse(0);
      return new Header(Collections.nCopies(columns, ""), first, first);
    }
    List<String> names = new ArrayList<>(names(top, top.width()));
    if (lacksRowNames(top, below)) {
      names.add(0, "");
      return new Header(List.copyOf(names), first, first + 1);
    }
    Header single = new Header(List.copyOf(names), first, first + 1);
    return known ? single : new StackedHeader(head, single).joined();
  }

  /** R leaves the column of row names out of the header. */
  private static boolean lacksRowNames(Row top, List<Row> below) {
    Stream<String> names = below.stream().map(row -> row.cell(0)).filter(cell -> !cell.isEmpty());
    return top.filled() == top.cells().length
        && below.stream().allMatch(row -> row.cells().length == top.cells().length + 1)
        && below.stream().anyMatch(row -> row.width() > top.width())
        && names.filter(cell -> !Numbers.numeric(cell) || cell.matches("\\d+")).distinct().count()
            == below.size();
  }

  static List<String> names(Row row, int width) {
    return IntStream.range(0, width)
        .mapToObj(row::cell)
        .map(cell -> UNNAMED.matcher(cell).matches() ? "" : Table.text(cell))
        .toList();
  }

  /**
   * The first of the rows of names that stand directly on the readings, whatever lies above them; 0
   * if there are none. The last rows show which columns hold numbers or times.
   */
  private static int afterPreamble(List<Row> head, List<Row> last, long width) {
    int looked = Math.min(last.get(0).width(), COLUMNS_LOOKED_AT);
    int[] valued = Indices.where(looked, c -> Row.valued(last.get(0).cell(c)));
    IntPredicate readings =
        n ->
            head.get(n).cells().length >= width
                && Arrays.stream(valued).noneMatch(c -> Row.word(head.get(n).cell(c)));
    int body =
        IntStream.range(0, head.size())
            .filter(n -> IntStream.range(n, Math.min(head.size(), n + 2)).allMatch(readings))
            .findFirst()
            .orElse(0);
    int top = body;
    while (top > 0
        && (top == body || !head.get(top).afterBlank())
        && head.get(top - 1).filled() >= Math.max(2, width - 1)
        && head.get(top - 1).all(Header::name)) {
      top--;
    }
    return head.subList(top, body).stream().anyMatch(Row::heading) ? top : 0;
  }

  /**
   * Whether a cell could name a column: it is no date, no fraction, and no key such as "Height:".
   */
  private static boolean name(String cell) {
    return !cell.endsWith(":") && (cell.matches("\\d+") || !Row.valued(cell));
  }

  /**
   * The row with an expected key; −1 if none. A narrow one, such as "Time, 12:30" above the table,
   * yields to a wide one.
   */
  private static int named(List<Row> head, int start, Set<String> expected, long width) {
    int found = -1;
    for (int n = start; n < head.size(); n++) {
      Row row = head.get(n);
      if (row.filled() > 1 || head.stream().allMatch(other -> other.width() <= 1)) {
        Set<String> keys =
            Arrays.stream(row.cells())
                .filter(cell -> !Numbers.numeric(cell))
                .map(Header::key)
                .collect(Collectors.toSet());
        boolean marked =
            !Collections.disjoint(keys, expected) || keys.containsAll(Set.of("year", "month"));
        if (marked && row.width() >= width - 1) {
          return n;
        }
        boolean names = row.afterBlank() && row.filled() >= width && row.all(Row::word);
        if (found < 0 ? marked : names) {
          found = n;
        }
      }
    }
    return found;
  }

  /**
   * Skips a title: leading rows that are above the named one or narrower than the table, and do not
   * hold numbers alone.
   */
  private static int firstOfTable(List<Row> head, int start, int named, long width) {
    int first = start;
    while (first < head.size() - 1
        && first != named
        && !head.get(first).all(cell -> cell.isEmpty() || Numbers.numeric(cell))
        && (first < named
            || (head.get(first).filled() < Math.max(2, width - 1)
                && !sparse(head.get(first), width)))) {
      first++;
    }
    return first;
  }

  /** Whether a row is one of data, with most of its cells empty. */
  private static boolean sparse(Row row, long width) {
    return row.cells().length >= width && row.filled() > 1 && row.all(cell -> !Row.word(cell));
  }

  private static boolean looksLikeHeader(Row top, List<Row> below) {
    IntPredicate numbers = c -> below.stream().anyMatch(row -> Numbers.numeric(row.cell(c)));
    int[] numeric = Indices.where(top.width(), numbers);
    IntPredicate word = c -> !Numbers.numeric(top.cell(c)) && !Numbers.missing(top.cell(c));
    return 2 * Indices.where(numeric, word).length >= numeric.length
        || numbersAsNames(top, below, numeric);
  }

  /** Whole numbers that all differ are names if they could not be readings of their columns. */
  private static boolean numbersAsNames(Row top, List<Row> below, int[] numeric) {
    int[] columns = Arrays.stream(numeric).filter(c -> Numbers.numeric(top.cell(c))).toArray();
    List<String> labels = top.cells(columns);
    if (labels.size() < 2
        || Set.copyOf(labels).size() < labels.size()
        || !labels.stream().allMatch(label -> label.matches("\\d{1,18}"))) {
      return false;
    }
    // The corner is a word or empty, above times.
    if (!Row.valued(top.cell(0))
        && !Clock.label(top.cell(0))
        && below.stream().limit(5).allMatch(row -> Row.valued(row.cell(0)))) {
      return true;
    }
    long[] numbers = labels.stream().mapToLong(Long::parseLong).toArray();
    int fractional = 0;
    int far = 0;
    for (int c : columns) {
      DoubleStream cells = below.stream().mapToDouble(row -> Table.glance(row.cell(c)));
      double[] values = cells.filter(Double::isFinite).toArray();
      DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
      double label = Double.parseDouble(top.cell(c));
      double outside = Math.max(label - range.getMax(), range.getMin() - label);
      fractional += Arrays.stream(values).anyMatch(x -> x != Math.rint(x)) ? 1 : 0;
      far += values.length > 9 && outside > 2 * (range.getMax() - range.getMin()) ? 1 : 0;
    }
    boolean counted =
        numbers[0] <= 1
            && IntStream.range(0, numbers.length).allMatch(n -> numbers[n] == numbers[0] + n);

    // They all differ.
    boolean rising = numbers.length >= 6 && ArrayUtils.isSorted(numbers);
    return 2 * far > columns.length
        || (counted && below.stream().anyMatch(row -> !row.cell(row.width() - 1).matches("-?\\d+")))
        || (rising && fractional == columns.length);
  }

  /**
   * A name in lower case, without a unit in brackets, and with underscores for spaces, dots and
   * hyphens.
   */
  static String key(String cell) {
    String lower = StringUtils.stripStart(cell, "#%").toLowerCase(Locale.ROOT);
    return StringUtils.replaceChars(UNIT.matcher(lower).replaceFirst(""), " .-", "___");
  }
}
