package dev.edgewise.jobs.read.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.NamedInput;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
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

  private final LocalCopy copy;
  private final Map<String, String> formats = new HashMap<>();
  private final Iterator<org.dhatim.fastexcel.reader.Row> rows;
  private final boolean awaitsCalculation;

  /** The days that the workbook's dates start after the usual ones. */
  private final int lateDays;

  /** The first formula whose result is zero or empty, and whether any has another. */
  private @Nullable Cell blank;

  private boolean calculated;
  private long line;

  private WorkbookRows(LocalCopy copy, String name, @Nullable String wanted) throws IOException {
    super(name, "row", new Layout().add(Layout.Part.FORMAT, Format.WORKBOOK.title()));
    ragged = true;
    this.copy = copy;
    WorkbookParts parts = new WorkbookParts(copy, name);
    awaitsCalculation = parts.awaitsCalculation();
    ReadableWorkbook workbook =
        copy.held(new ReadableWorkbook(parts.readable(), new ReadingOptions(true, true)));
    lateDays = workbook.isDate1904() ? 1462 : 0;
    Sheet sheet = sheet(workbook, wanted);
    layout.add(Layout.Part.SHEET, sheet.getName());
    var stream = sheet.openStream();
    copy.held(stream::close);
    rows = stream.iterator();
  }

  static WorkbookRows open(InputFile file, @Nullable String sheet) throws IOException {
    LocalCopy copy = new LocalCopy(file.storage(), file.path());
    try {
      return Format.WORKBOOK.guarded(file.name(), () -> new WorkbookRows(copy, file.name(), sheet));
    } catch (InputException e) {
      copy.close();
      throw e;
    }
  }

  /** Without a sheet's name, the only visible sheet that holds numbers. */
  private Sheet sheet(ReadableWorkbook workbook, @Nullable String wanted) throws IOException {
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
      List<Sheet> choices = fitting.isEmpty() ? all : fitting;
      throw input.fault(
          "%s. Give --sheet with one of: %s",
          wanted != null
              ? "there is no sheet " + wanted
              : "it is not clear which sheet holds the data",
          choices.stream().map(Sheet::getName).collect(Collectors.joining(", ")));
    }
    return fitting.get(0);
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
    return Format.WORKBOOK.guarded(input.name(), this::following).orElse(null);
  }

  private Optional<Row> following() {
    while (rows.hasNext()) {
      var read = rows.next();
      String[] cells = read.stream().map(this::text).toArray(String[]::new);
      Row row = new Row(read.getRowNum(), cells, line > 0 && read.getRowNum() > line + 1);
      if (row.width() > 0) {
        line = row.line();
        return Optional.of(row);
      }
    }
    if (blank != null && !calculated && awaitsCalculation) {
      throw uncalculated(blank);
    }
    return Optional.empty();
  }

  private InputException uncalculated(Cell cell) {
    NamedInput place = NamedInput.of(input.name() + ", cell " + cell.getAddress());
    return place.fault(
        "the formula has never been calculated. Open the workbook in a spreadsheet, recalculate it"
            + " and save it");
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
    String written = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    String format = formats.computeIfAbsent(written, WorkbookRows::undecorated);
    boolean clock = format.contains("h") || format.contains("s");
    if (format.contains("y")
        || format.contains("d")
        || (!clock && format.contains("m"))
        || regionalDate(cell.getDataFormatId())) {
      return Timestamps.fromSerial(number.doubleValue() + lateDays);
    }
    return clock
        ? Duration.ofNanos(1000 * Math.round(number.doubleValue() * 86_400e6)).toString()
        : cell.getRawValue();
  }

  private static String undecorated(String format) {
    return DECORATION
        .matcher(format.toLowerCase(Locale.ROOT))
        .replaceAll("")
        .replace("general", "");
  }

  /** The built-in date formats of East Asian editions, which a workbook does not spell out. */
  private static boolean regionalDate(@Nullable Integer id) {
    return id != null && ((id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58));
  }

  @Override
  public void close() throws IOException {
    copy.close();
  }
}
