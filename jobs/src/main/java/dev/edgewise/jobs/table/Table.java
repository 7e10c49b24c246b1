package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import java.io.Closeable;
import java.io.IOException;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A user's table, read a row at a time. It finds the header below any title, or that there is none,
 * and names the file and the line in every fault.
 */
public final class Table implements Closeable {
  private static final int SURVEYED_ROWS = 40;
  private static final Pattern UNNAMED = Pattern.compile("Unnamed: \\d+|__index_level_\\d+__");

  /** The decimal mark, where the numbers themselves do not show it. */
  public enum Decimal {
    AUTO,
    POINT,
    COMMA
  }

  private final String name;
  private final RowSource rows;
  private final Numbers numbers;
  private final Deque<Row> ahead = new ArrayDeque<>();
  private final List<String> header;
  private final boolean headed;
  private final long headerLine;
  private final boolean parquet;

  private Table(String name, RowSource rows, Decimal decimal, Set<String> expected, boolean parquet)
      throws IOException {
    this.name = name;
    this.rows = rows;
    this.parquet = parquet;
    numbers = new Numbers(decimal);
    List<Row> head = new ArrayList<>();
    for (Row row; head.size() < SURVEYED_ROWS && (row = rows.next()) != null; ) {
      head.add(row);
    }
    if (head.isEmpty()) {
      throw new InputException(name + ", line 1: the file is empty");
    }
    int named =
        IntStream.range(0, head.size())
            .filter(
                n ->
                    head.get(n).filled() > 1
                        && Arrays.stream(head.get(n).cells())
                            .anyMatch(cell -> expected.contains(key(cell))))
            .findFirst()
            .orElse(-1);
    int first = parquet ? 0 : firstOfTable(head, named);
    Row top = head.get(first);
    List<Row> below = head.subList(first + 1, head.size());
    headed = parquet || first == named || looksLikeHeader(top, below);
    headerLine = top.line();
    List<String> names =
        new ArrayList<>(
            headed
                ? Arrays.stream(top.cells(), 0, top.width())
                    .map(cell -> UNNAMED.matcher(cell).matches() ? "" : text(cell))
                    .toList()
                : Collections.nCopies(
                    head.stream().skip(first).mapToInt(Row::width).max().orElse(0), ""));
    // R leaves the column of row names out of the header.
    if (headed
        && !below.isEmpty()
        && IntStream.range(0, below.size())
            .allMatch(
                n ->
                    below.get(n).width() == top.width() + 1
                        && below.get(n).cells()[0].equals(Integer.toString(n + 1)))) {
      names.add(0, "");
    }
    header = List.copyOf(names);
    ahead.addAll(headed ? below : head.subList(first, head.size()));
  }

  /**
   * Opens a table.
   *
   * @param expected lower-case column names, any one of which marks the header row
   * @param transpose whether rows and columns are to change places
   */
  public static Table open(
      InputFiles files, String name, Decimal decimal, boolean transpose, Set<String> expected)
      throws IOException {
    Path path = files.path(name);
    boolean parquet = ParquetRows.holds(files.storage(), path);
    RowSource rows =
        parquet
            ? new ParquetRows(files.storage(), path, name)
            : new DelimitedRows(new TextFile(files.storage(), path, name, Limits.FILE_BYTES), name);
    try {
      return new Table(
          name, transpose ? new TransposedRows(rows, name) : rows, decimal, expected, parquet);
    } catch (InputException e) {
      rows.close();
      throw e;
    }
  }

  /**
   * Skips a title: leading rows that are narrower than the table, and do not hold numbers alone.
   */
  private static int firstOfTable(List<Row> head, int named) {
    int width = head.get(head.size() - 1).width();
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

  static String trimmed(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && padding(cell.charAt(from))) {
      from++;
    }
    while (to > from && padding(cell.charAt(to - 1))) {
      to--;
    }
    return cell.substring(from, to);
  }

  private static boolean padding(char c) {
    return c <= ' ' || (c > 127 && (Character.isSpaceChar(c) || c == 0xFEFF || c == 0x200B));
  }

  /** A name with its accents composed, and without the quote that guards it in a spreadsheet. */
  private static String text(String cell) {
    return Normalizer.normalize(CsvWriter.unguarded(cell), Normalizer.Form.NFC);
  }

  /** A header in lower case, without a unit in brackets, and with underscores for spaces. */
  private static String key(String cell) {
    return cell.toLowerCase(Locale.ROOT)
        .replaceFirst("\\s*[(\\[][^()\\[\\]]*[)\\]]$", "")
        .replace(' ', '_');
  }

  public String name() {
    return name;
  }

  /** The column names; empty for an unnamed column, and for all if there is no header. */
  public List<String> header() {
    return header;
  }

  public boolean headed() {
    return headed;
  }

  /** The first rows that have not been taken yet. */
  public List<Row> preview() {
    return List.copyOf(ahead);
  }

  /** The column with the first of these lower-case names that any has, or −1. */
  public int column(String... names) {
    for (String wanted : names) {
      int[] found =
          IntStream.range(0, header.size())
              .filter(c -> key(header.get(c)).equals(wanted))
              .toArray();
      if (found.length > 1) {
        throw fault("the column " + wanted + " appears twice");
      }
      if (found.length == 1) {
        return found[0];
      }
    }
    return -1;
  }

  /** As {@link #column}, but it must exist. Without a header it is the one at {@code position}. */
  public int required(int position, String... names) {
    int column = headed ? column(names) : position;
    if (column < 0 || column >= header.size()) {
      throw fault(
          "there is no column "
              + names[0]
              + (headed
                  ? "; the header has "
                      + String.join(", ", header.subList(0, Math.min(8, header.size())))
                  : ""));
    }
    return column;
  }

  /** The next row, with a cell for each column; null after the last. */
  public @Nullable Row next() throws IOException {
    Row row = ahead.isEmpty() ? rows.next() : ahead.poll();
    if (row == null) {
      numbers.requireConsistent(this);
      return null;
    }
    if (row.cells().length < header.size() || row.width() > header.size()) {
      throw fault(
          row.line(),
          "the row has "
              + row.cells().length
              + " cells where the table has "
              + header.size()
              + " columns");
    }
    if (headed
        && IntStream.range(0, header.size()).allMatch(c -> header.get(c).equals(row.cells()[c]))) {
      // The header again, where files were joined end to end.
      Row after = next();
      return after == null ? null : new Row(after.line(), after.cells(), true);
    }
    return row;
  }

  /** The cell's name; it must not be empty. */
  public String label(Row row, int column) {
    if (row.cells()[column].isEmpty()) {
      throw fault(row.line(), "the cell in " + title(column) + " is empty");
    }
    return text(row.cells()[column]);
  }

  /** The cell's number, or NaN if it is empty or marked as missing. */
  public double numberOrMissing(Row row, int column) {
    String cell = row.cells()[column];
    if (Numbers.missing(cell)) {
      return Double.NaN;
    }
    String plain = numbers.plain(cell, row.line());
    double value = plain == null ? Double.NaN : Double.parseDouble(plain);
    if (!Double.isFinite(value)) {
      throw fault(row.line(), quoted(cell) + " in " + title(column) + " is not a finite number");
    }
    return value;
  }

  public double number(Row row, int column) {
    double value = numberOrMissing(row, column);
    if (Double.isNaN(value)) {
      throw fault(row.line(), "the number in " + title(column) + " is missing");
    }
    return value;
  }

  /** The cell's exact time, as a number or in seconds from a timestamp; null if it is missing. */
  public @Nullable BigDecimal time(Row row, int column) {
    String cell = row.cells()[column];
    if (Numbers.missing(cell)) {
      return null;
    }
    String plain = numbers.plain(cell, row.line());
    BigDecimal time =
        plain != null && Double.isFinite(Double.parseDouble(plain))
            ? new BigDecimal(plain)
            : Timestamps.seconds(cell);
    if (time == null) {
      throw fault(
          row.line(),
          quoted(cell)
              + " in "
              + title(column)
              + (Timestamps.ambiguous(cell)
                  ? " could be day/month or month/day. Write dates as 2024-02-01"
                  : " is neither a number nor a timestamp such as 2024-02-01 13:45:00.25"));
    }
    return time.stripTrailingZeros();
  }

  /** The cell as a time without any side effect or fault; NaN if it is none. */
  public static double glance(String cell) {
    String plain = new Numbers(Decimal.AUTO).plain(cell, 0);
    BigDecimal stamp = Timestamps.seconds(cell);
    return plain != null
        ? Double.parseDouble(plain)
        : stamp == null ? Double.NaN : stamp.doubleValue();
  }

  private String title(int column) {
    return "column "
        + (header.get(column).isEmpty() ? Integer.toString(column + 1) : header.get(column));
  }

  private static String quoted(String cell) {
    return "\"" + (cell.length() > 40 ? cell.substring(0, 40) + "..." : cell) + "\"";
  }

  /** A fault in the header. */
  public InputException fault(String cause) {
    return fault(headerLine, cause);
  }

  public InputException fault(long line, String cause) {
    return new InputException(
        name + (!parquet ? ", line " + line : line > 0 ? ", row " + line : "") + ": " + cause);
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
