package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.io.InputStream;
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
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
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
final class WorkbookRows implements RowSource {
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
  private long line;

  private WorkbookRows(LocalCopy copy, String name) {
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
    requireSize();
    workbook = new ReadableWorkbook(copy.file(), new ReadingOptions(true, true));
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
    stream = fitting.get(0).openStream();
    rows = stream.iterator();
    return this;
  }

  /** The sizes that an archive declares may be false, so its parts are unpacked and counted. */
  private void requireSize() throws IOException {
    try (ZipFile zip = new ZipFile(copy.file())) {
      long total = 0;
      long stored = copy.file().length();
      byte[] buffer = new byte[1 << 16];
      for (ZipEntry part : zip.stream().toList()) {
        try (InputStream in = zip.getInputStream(part)) {
          for (int count; (count = in.read(buffer)) > 0; ) {
            total += count;
            Limits.requireSize(name, stored, total, Limits.FILE_BYTES);
          }
        }
      }
    }
  }

  private static boolean holdsNumbers(Sheet sheet) throws IOException {
    try (var head = sheet.openStream()) {
      return sheet.getVisibility() == SheetVisibility.VISIBLE
          && head.limit(SURVEYED_ROWS)
                  .filter(
                      row ->
                          row.stream()
                                  .filter(
                                      cell ->
                                          cell != null
                                              && Numbers.numeric(
                                                  String.valueOf(cell.getRawValue())))
                                  .count()
                              > 1)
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
    return Optional.empty();
  }

  private String text(@Nullable Cell cell) {
    if (cell == null || cell.getType() == CellType.ERROR) {
      return "";
    }
    if (cell.getValue() == null && cell.getFormula() != null && !"".equals(cell.getFormula())) {
      throw new InputException(
          name
              + ", cell "
              + cell.getAddress()
              + ": the formula has never been calculated. Open the workbook in a spreadsheet and"
              + " save it");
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
        ? Duration.ofMillis(Math.round(number.doubleValue() * 86_400_000)).toString()
        : cell.getRawValue();
  }

  /** The built-in date formats of East Asian editions, which a workbook does not spell out. */
  private static boolean regionalDate(@Nullable Integer id) {
    return id != null && ((id >= 27 && id <= 31) || id == 36 || (id >= 50 && id <= 58));
  }

  @Override
  public String unit() {
    return "row";
  }

  @Override
  public boolean ragged() {
    return true;
  }

  @Override
  public void close() throws IOException {
    try (copy) {
      stream.close();
      if (workbook != null) {
        workbook.close();
      }
    }
  }
}
