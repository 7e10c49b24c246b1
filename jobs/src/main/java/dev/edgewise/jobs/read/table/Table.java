package dev.edgewise.jobs.read.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.CsvWriter;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.file.TablePart;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.numerics.Indices;
import java.io.Closeable;
import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A user's table, read a row at a time. It finds the header below any title, or that there is none,
 * and names the file and the line in every fault.
 */
public final class Table implements Closeable, NamedInput {
  private static final int PREVIEWED_ROWS = 40;

  /** The header is looked for within these limits. */
  private static final int SURVEYED_ROWS = 200;

  private static final int SURVEYED_CELLS = 20_000;

  /** The most lines in the title of a second table. */
  private static final int TITLE_ROWS = 5;

  private final RowSource rows;
  private final Numbers numbers;
  private final List<Row> ahead = new ArrayList<>();
  private final List<String> header;
  private final boolean headed;
  private final long headerLine;
  private final List<String> keys;

  private final Set<String> marks;

  /** The marks of missing numbers that have been met. */
  private final Set<String> met = new HashSet<>();

  /** Whether the rows hold numbers, so that one of words alone is none of them. */
  private final boolean numeric;

  private @Nullable Consumer<String> notes;

  /** The first line of a second table; 0 until one is met. */
  private long second;

  private boolean secondNoted;

  private Table(RowSource rows, TextForm form, Set<String> expected, @Nullable Boolean given)
      throws IOException {
    this.rows = rows;

    marks = Set.copyOf(form.missing());

    List<Row> head = new ArrayList<>();
    long cells = 0;
    for (Row row;
        (head.size() < PREVIEWED_ROWS
                || (head.size() < SURVEYED_ROWS && cells < SURVEYED_CELLS && !rows.named))
            && (row = rows.next()) != null; ) {
      head.add(row);
      cells += row.cells().length;
    }
    if (head.isEmpty()) {
      throw NamedInput.of(name()).fault(1, "the file is empty");
    }
    Header found = Header.of(head, expected, rows.named, given);
    TextForm.Decimal decimal =
        form.decimal() == TextForm.Decimal.AUTO && !rows.named
            ? Numbers.shown(head.subList(found.to(), head.size()))
            : form.decimal();
    numbers = new Numbers(decimal);
    if (decimal == TextForm.Decimal.COMMA) {
      rows.layout.add(Layout.Part.FORMAT, "decimal commas");
    }
    header = found.names();
    keys = header.stream().map(Header::key).toList();
    headed = found.present();
    headerLine = head.get(found.from()).line();
    ahead.addAll(head.subList(found.to(), head.size()));
    numeric = !rows.named && ahead.stream().limit(TITLE_ROWS).anyMatch(Row::hasNumber);
    for (int n = 1; n < Math.min(PREVIEWED_ROWS, ahead.size()); n++) {
      endAtSecondTable(n);
    }
    if (!rows.named) {
      String last = found.to() > found.from() + 1 ? " to " + head.get(found.to() - 1).line() : "";
      rows.layout.add(Layout.Part.HEADER, headed ? unit() + " " + headerLine + last : "none");
    }
  }

  /** Opens a table. Any one of the expected lower-case column names marks its header. */
  public static Table open(InputFiles files, String name, TextForm form, Set<String> expected)
      throws IOException {
    return open(new InputFile(files, name, form, note -> {}), expected, Selection.WHOLE);
  }

  /** The same for a sheet of a workbook, or with rows and columns changing places. */
  public static Table open(InputFile file, Set<String> expected, Selection selection)
      throws IOException {
    Storage storage = file.storage();
    RowSource rows =
        switch (file.format()) {
          case FOLDER, PARQUET ->
              new ParquetRows(
                  storage, file.path(), Folders.parts(storage, file.path()), file.name());
          case WORKBOOK -> WorkbookRows.open(file, selection.sheet());
          case TEXT -> new DelimitedRows(file.text(Limits.FILE_BYTES), file.name());
          default ->
              throw file.fault(
                  "this holds arrays, and a table with named columns is needed here. Save it as"
                      + " CSV, Parquet or .xlsx");
        };
    return of(rows, file.form(), expected, selection);
  }

  private static Table of(RowSource rows, TextForm form, Set<String> expected, Selection selection)
      throws IOException {
    try {
      RowSource upright =
          selection.transpose() ? new TransposedRows(rows, selection.names()) : rows;
      return new Table(upright, form, expected, selection.header());
    } catch (InputException e) {
      rows.close();
      throw e;
    }
  }

  /** One file of a Parquet table, with the columns that its folders add. */
  public static Table ofPart(Storage storage, Path root, TablePart part, String name, TextForm form)
      throws IOException {
    return of(new ParquetRows(storage, root, List.of(part), name), form, Set.of(), Selection.WHOLE);
  }

  /** From rows in memory. The unit is what one is called in a message. */
  public static Table of(
      String name, String unit, List<String> header, Stream<Row> rows, TextForm form, Layout layout)
      throws IOException {
    return new Table(new HeldRows(name, unit, header, rows, layout), form, Set.of(), null);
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
  static String text(String cell) {
    return Normalizer.normalize(CsvWriter.unguarded(cell), Normalizer.Form.NFC);
  }

  @Override
  public String name() {
    return rows.input.name();
  }

  @Override
  public Consumer<String> notes() {
    return notes == null ? note -> {} : notes;
  }

  /** The column names; empty for an unnamed column, and for all if there is no header. */
  public List<String> header() {
    return header;
  }

  /** The column names in lower case, without units, and with underscores between words. */
  public List<String> keys() {
    return keys;
  }

  /**
   * Sends on what the user should know of how the file is taken. Without a taker, a second table is
   * a fault.
   */
  public void notesTo(Consumer<String> taker) {
    notes = taker;
    rows.notes.forEach(taker);
  }

  /** Whether the rows come from several files, whose order their table does not promise. */
  public boolean unordered() {
    return rows.unordered;
  }

  /** How the file has been taken so far. */
  public Layout layout() {
    return rows.layout;
  }

  @Override
  public String unit() {
    return rows.input.unit();
  }

  public boolean headed() {
    return headed;
  }

  /** The first rows that have not been taken yet. */
  public List<Row> preview() {
    return ahead.stream().limit(PREVIEWED_ROWS).toList();
  }

  /** The first cells of a column that have not been taken yet. */
  public Stream<String> preview(int column) {
    return ahead.stream().limit(PREVIEWED_ROWS).map(row -> row.cell(column));
  }

  public int[] columns(IntPredicate which) {
    return Indices.where(header.size(), which);
  }

  /** The column with the first of these lower-case names that any has, or −1. */
  public int column(String... names) {
    for (String wanted : names) {
      int[] found = columns(c -> keys.get(c).equals(wanted));
      if (found.length > 1) {
        throw fault("the column " + wanted + " appears twice");
      }
      if (found.length == 1) {
        return found[0];
      }
    }
    return -1;
  }

  /**
   * As {@link #column}; but without a header it is the one at {@code position}, if there is one.
   */
  public int optional(int position, String... names) {
    return headed ? column(names) : position < header.size() ? position : -1;
  }

  /** The same for a column that must exist. */
  public int required(int position, String... names) {
    int column = optional(position, names);
    if (column < 0) {
      String known = String.join(", ", header.subList(0, Math.min(8, header.size())));
      throw fault("there is no column " + names[0] + (headed ? "; the header has " + known : ""));
    }
    return column;
  }

  /** Drops the first row of the preview. */
  public void skip() {
    ahead.remove(0);
  }

  /** The next row, with a cell for each column; null after the last. */
  public @Nullable Row next() throws IOException {
    Row row = nextOfAnyWidth();
    return row == null ? null : whole(row);
  }

  /** The row, which must have a cell for each column. */
  public Row whole(Row row) throws IOException {
    if (!fits(row)) {
      boolean cut = row.cells().length < header.size() && peek(0) == null;
      String cause =
          "the row has " + row.cells().length + " cells where the table has " + header.size();
      throw fault(row.line(), cause + " columns" + (cut ? ". The file may be cut short" : ""));
    }
    return row;
  }

  /** Whether a row has a cell for each column, and no more. */
  public boolean fits(Row row) {
    return row.cells().length >= header.size() && row.width() <= header.size();
  }

  /** The next row, which may not fit; null after the last. */
  public @Nullable Row nextOfAnyWidth() throws IOException {
    endAtSecondTable(0);
    if (peek(0) == null) {
      numbers.requireConsistent(this);
      if (second > 0 && notes == null) {
        throw fault(second, "a second table starts here. Save each in a file of its own");
      } else if (second > 0 && !secondNoted) {
        secondNoted = true;
        String advice = "To read it, save it in a file of its own";
        notes().accept(place(second) + ": a second table starts here, and was left out. " + advice);
      }
      return null;
    }
    Row row = ahead.remove(0);
    if (rows.ragged && row.cells().length < header.size()) {
      row = row.with(columns(c -> true));
    }
    if (repeatsHeader(row)) {
      // The header again, where files were joined end to end.
      Row after = nextOfAnyWidth();
      return after == null ? null : new Row(after.line(), after.cells(), true);
    }
    return row;
  }

  private boolean repeatsHeader(Row row) {
    return headed
        && fits(row)
        && Arrays.asList(row.cells()).subList(0, header.size()).equals(header);
  }

  /** A row that has not been taken yet; null past the end. */
  private @Nullable Row peek(int place) throws IOException {
    for (Row row; second == 0 && ahead.size() <= place && (row = rows.next()) != null; ) {
      ahead.add(row);
    }
    return place < ahead.size() ? ahead.get(place) : null;
  }

  /**
   * A second table is a row of names above numbers, after a title, or after a blank line if the
   * names are new.
   */
  private void endAtSecondTable(int place) throws IOException {
    Row first = peek(place);
    if (!numeric || first == null || !(first.afterBlank() || first.width() == 1)) {
      return;
    }
    int at = place;
    Row names = first;
    while (names != null && at < place + TITLE_ROWS && names.filled() == 1 && !names.hasNumber()) {
      names = peek(++at);
    }
    Row below = peek(at + 1);
    if (names != null
        && below != null
        && names.heading()
        && below.hasNumber()
        && (at > place || !repeatsHeader(names))) {
      second = first.line();
      ahead.subList(place, ahead.size()).clear();
    }
  }

  /** The cell's name; it must not be empty. */
  public String label(Row row, int column) {
    if (row.cells()[column].isEmpty()) {
      throw fault(row.line(), "the cell in " + title(column) + " is empty");
    }
    return text(row.cells()[column]);
  }

  /** The cell's number; NaN if it is missing, and infinite if it is anything else. */
  public double numberIfAny(Row row, int column) {
    String cell = row.cells()[column];
    if (absent(cell)) {
      if (met.add(cell)) {
        rows.layout.add(Layout.Part.MISSING_MARKS, cell.isEmpty() ? "empty" : quoted(cell));
      }
      return Double.NaN;
    }
    String plain = numbers.plain(cell, row.line());
    return plain == null ? Double.POSITIVE_INFINITY : Double.parseDouble(plain);
  }

  /** The cell's number, or NaN if it is empty or marked as missing. */
  public double numberOrMissing(Row row, int column) {
    double value = numberIfAny(row, column);
    if (Double.isInfinite(value)) {
      throw fault(row.line(), notANumber(row, column));
    }
    return value;
  }

  public String notANumber(Row row, int column) {
    return quoted(row.cells()[column]) + " in " + title(column) + " is not a finite number";
  }

  public double number(Row row, int column) {
    double value = numberOrMissing(row, column);
    if (Double.isNaN(value)) {
      throw fault(row.line(), "the number in " + title(column) + " is missing");
    }
    return value;
  }

  /** The cell for a {@link Clock}, with a number written plainly; null if it is missing. */
  public @Nullable String time(Row row, int column) {
    String cell = row.cells()[column];
    return absent(cell) ? null : Objects.requireNonNullElse(numbers.plain(cell, row.line()), cell);
  }

  /** Whether a cell has a usual mark of a missing value, or one that the user gave. */
  public boolean absent(String cell) {
    return Numbers.missing(cell) || (!marks.isEmpty() && marks.contains(cell));
  }

  public static boolean missing(String cell) {
    return Numbers.missing(cell);
  }

  /** Fewer words mark a missing label than a missing number: "none" may well be a condition. */
  public static boolean missingLabel(String cell) {
    return cell.matches("|NA|(?i:nan|n/a|null|#n/a|<na>)");
  }

  public static boolean numeric(String cell) {
    return Numbers.numeric(cell);
  }

  /** The cell as a number or a time, without any side effect or fault; NaN if it is neither. */
  public static double glance(String cell) {
    String plain = new Numbers(TextForm.Decimal.AUTO).plain(cell, 0);
    if (plain != null) {
      return Double.parseDouble(plain);
    }
    Timestamps.Stamp stamp = Timestamps.read(cell, true);
    stamp = stamp != null ? stamp : Timestamps.read(cell, false);
    return stamp == null ? Double.NaN : stamp.value().doubleValue();
  }

  public String title(int column) {
    return "column "
        + (header.get(column).isEmpty() ? Integer.toString(column + 1) : header.get(column));
  }

  public static String quoted(String cell) {
    return "\"" + (cell.length() > 40 ? cell.substring(0, 40) + "..." : cell) + "\"";
  }

  /** A fault in the header. */
  @Override
  public InputException fault(String cause) {
    return fault(headerLine, cause);
  }

  /** Notes that a row is no part of the data. */
  public void noteSkipped(Row row, String kind) {
    notes().accept(place(row.line()) + " was taken for " + kind + ", and skipped");
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
