package dev.edgewise.jobs.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The column names of a table, found below any title.
 *
 * @param names empty for an unnamed column, and for all if there is no header
 * @param present whether the table has a header
 * @param row which of the table's first rows is the header, or else the first row of data
 */
record Header(List<String> names, boolean present, int row) {
  private static final Pattern UNNAMED = Pattern.compile("Unnamed: \\d+|__index_level_\\d+__");
  private static final Pattern UNIT = Pattern.compile("\\s*[(\\[][^()\\[\\]]*[)\\]]$");

  /** Any one of the expected keys marks the header's row. */
  static Header of(List<Row> head, Set<String> expected, RowSource source) {
    int named =
        source.named()
            ? 0
            : IntStream.range(0, head.size())
                .filter(
                    n ->
                        (head.get(n).filled() > 1
                                || head.stream().allMatch(row -> row.width() <= 1))
                            && Arrays.stream(head.get(n).cells())
                                .anyMatch(cell -> expected.contains(key(cell))))
                .findFirst()
                .orElse(-1);
    int first = firstOfTable(head, named);
    Row top = head.get(first);
    List<Row> below = head.subList(first + 1, head.size());
    if (first != named && !looksLikeHeader(top, below)) {
      return new Header(
          Collections.nCopies(head.stream().skip(first).mapToInt(Row::width).max().orElse(0), ""),
          false,
          first);
    }
    List<String> names =
        new ArrayList<>(
            Arrays.stream(top.cells(), 0, top.width())
                .map(cell -> UNNAMED.matcher(cell).matches() ? "" : Table.text(cell))
                .toList());
    // R leaves the column of row names out of the header.
    if (!below.isEmpty()
        && IntStream.range(0, below.size())
            .allMatch(
                n ->
                    below.get(n).width() == top.width() + 1
                        && below.get(n).cells()[0].equals(Integer.toString(n + 1)))) {
      names.add(0, "");
    }
    return new Header(List.copyOf(names), true, first);
  }

  /**
   * Skips a title: leading rows that are narrower than the table, and do not hold numbers alone.
   */
  private static int firstOfTable(List<Row> head, int named) {
    List<Row> last = head.subList(head.size() / 2, head.size());
    long width =
        IntStream.range(0, head.get(head.size() - 1).width())
            .filter(c -> last.stream().anyMatch(row -> !row.cell(c).isEmpty()))
            .count();
    int first = 0;
    while (first < head.size() - 1
        && first != named
        && !Arrays.stream(head.get(first).cells())
            .allMatch(cell -> cell.isEmpty() || Numbers.numeric(cell))
        && (head.get(first).filled() < Math.max(2, width - 1)
            || (first < named
                && Arrays.stream(head.get(first).cells()).noneMatch(Numbers::numeric)))) {
      first++;
    }
    return first;
  }

  private static boolean looksLikeHeader(Row top, List<Row> below) {
    int[] numeric =
        IntStream.range(0, top.width())
            .filter(
                c ->
                    below.stream()
                        .anyMatch(row -> c < row.cells().length && Numbers.numeric(row.cells()[c])))
            .toArray();
    long words =
        Arrays.stream(numeric)
            .filter(c -> !Numbers.numeric(top.cells()[c]) && !Numbers.missing(top.cells()[c]))
            .count();
    if (2 * words >= numeric.length) {
      return true;
    }
    // The names 0, 1, 2... that pandas gives to the columns of an array.
    List<String> labels =
        Arrays.stream(top.cells()).dropWhile(cell -> !Numbers.numeric(cell)).toList();
    int from = labels.indexOf("0") == 0 ? 0 : 1;
    return labels.size() > 1
        && IntStream.range(0, labels.size())
            .allMatch(c -> labels.get(c).equals(Integer.toString(from + c)))
        && below.stream().anyMatch(row -> !row.cells()[row.width() - 1].matches("-?\\d+"));
  }

  /**
   * A name in lower case, without a unit in brackets, and with underscores for spaces, dots and
   * hyphens.
   */
  static String key(String cell) {
    return UNIT.matcher(cell.toLowerCase(Locale.ROOT))
        .replaceFirst("")
        .replace(' ', '_')
        .replace('.', '_')
        .replace('-', '_');
  }
}
