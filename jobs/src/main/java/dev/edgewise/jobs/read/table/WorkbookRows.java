package dev.edgewise.jobs.read.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one sheet of an .xlsx workbook as text. A cell formatted as a date or a time becomes
 * one.
 */
final class WorkbookRows extends RowSource {
  private static final int SURVEYED_ROWS = 40;

  /** The parts of a number format that are mere text, colours or locales. */
  private static final Pattern DECORATION =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]");

  private final String name;
  private final LocalCopy copy;
  private final Map<String, String> formats = new HashMap<>();
  private @Nullable ReadableWorkbook workbook;
  private Stream<org.dhatim.fastexcel.reader.Row> stream = Stream.empty();
  private Iterator<org.dhatim.fastexcel.reader.Row> rows = Collections.emptyIterator();

  private @Nullable WorkbookParts parts;

  /** The first formula whose result is zero or empty, and whether any has another. */
  private @Nullable Cell blank;

  private boolean calculated;
  private long line;

  private WorkbookRows(LocalCopy copy, String name) {
    super("row", new Layout().add(Layout.Part.FORMAT, Format.WORKBOOK.title()));
    ragged = true;
    this.copy = copy;
    this.name = name;
  }

  /** Without a sheet's name, the only visible sheet that holds numbers. */
  static WorkbookRows open(Storage storage, Path path, String name, @Nullable String sheet)
      throws IOException {
    WorkbookRows opened = new WorkbookRows(new LocalCopy(storage, path), name);
    try {
      return Format.WORKBOOK.guarded(name, () -> opened.at(sheet));
    } catch (InputException e) {
      opened.close();
      throw e;
    }
  }

  private WorkbookRows at(@Nullable String wanted) throws IOException {
    parts = new WorkbookParts(copy.file(), name);
    workbook = new ReadableWorkbook(parts.readable(), new ReadingOptions(true, true));
    List<Sheet> all = workbook.getSheets().toList();
    List<Sheet> fitting = new ArrayList<>();
    for (Sheet sheet : all) {
      if (wanted != null
          ? sheet.getName().equalsIgnoreCase(wanted)
          : all.size() == 1 || holdsNumbers(sheet)) {
        fitting.add(sheet);
      }
    }
    if (fitting.size() != 1) {
      throw new InputException(
          name
              + (wanted != null
                  ? ": there is no sheet " + wanted
                  : ": it is not clear which sheet holds the data")
              + ". Give --sheet with one of: "
              + (fitting.isEmpty() ? all : fitting)
                  .stream().map(Sheet::getName).collect(Collectors.joining(", ")));
    }
    layout.add(Layout.Part.SHEET, fitting.get(0).getName());
    stream = fitting.get(0).openStream();
    rows = stream.iterator();
    return this;
  }

  private static boolean holdsNumbers(Sheet sheet) throws IOException {
    Predicate<Cell> numeric =
        cell -> cell != null && Numbers.numeric(String.valueOf(cell.getRawValue()));
    try (var head = sheet.openStream()) {
      return sheet.getVisibility() == SheetVisibility.VISIBLE
          && head.limit(SURVEYED_ROWS)
                  .filter(row -> row.stream().filter(numeric).count() > 1)
                  .count()
              > 1;
    }
  }

  @Override
  public @Nullable Row next() {
    return Format.WORKBOOK.guarded(name, this::following).orElse(null);
  }

  private Optional<Row> following() {
    while (rows.hasNext()) {
      var read = rows.next();
      Row row =
          new Row(
              read.getRowNum(),
              read.stream().map(this::text).toArray(String[]::new),
              line > 0 && read.getRowNum() > line + 1);
      if (row.width() > 0) {
        line = row.line();
        return Optional.of(row);
      }
    }
    if (blank != null && !calculated && Objects.requireNonNull(parts).awaitsCalculation()) {
      throw uncalculated(blank);
    }
    return Optional.empty();
  }

  private InputException uncalculated(Cell cell) {
    return new InputException(
        name
            + ", cell "
            + cell.getAddress()
            + ": the formula has never been calculated. Open the workbook in a spreadsheet,"
            + " recalculate it and save it");
  }

  private String text(@Nullable Cell cell) {
    if (cell == null || cell.getType() == CellType.ERROR) {
      return "";
    }
    if (cell.getFormula() != null && !cell.getFormula().isEmpty()) {
      if (cell.getRawValue() == null) {
        throw uncalculated(cell);
      }
      // Libraries that write formulas store zero or nothing as their results.
      calculated |= !cell.getRawValue().matches("0?");
      blank = blank == null ? cell : blank;
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return Table.trimmed(Objects.toString(cell.getValue(), ""));
    }
    String format =
        formats.computeIfAbsent(
            Objects.requireNonNullElse(cell.getDataFormatString(), ""),
            written ->
                DECORATION
                    .matcher(written.toLowerCase(Locale.ROOT))
                    .replaceAll("")
                    .replace("general", ""));
    boolean clock = format.contains("h") || format.contains("s");
    if (format.contains("y")
        || format.contains("d")
        || (!clock && format.contains("m"))
        || regionalDate(cell.getDataFormatId())) {
      return Timestamps.fromSerial(
          number.doubleValue() + (Objects.requireNonNull(workbook).isDate1904() ? 1462 : 0));
    }
    return clock
        ? Duration.ofNanos(1000 * Math.round(number.doubleValue() * 86_400e6)).toString()
        : cell.getRawValue();
  }

  /** The built-in date formats of East Asian editions, which a workbook does not spell out. */
  private static boolean regionalDate(@Nullable Integer id) {
    return id != null && ((id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58));
  }

  @Override
  public void close() throws IOException {
    try (copy) {
      stream.close();
      if (workbook != null) {
        workbook.close();
      }
      if (parts != null) {
        parts.close();
      }
    }
  }
}
