package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a user's Parquet file or folder as text, header first. Folders named key=value add a
 * column, and timestamps become seconds.
 */
final class ParquetRows implements RowSource {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  private final Storage storage;
  private final String name;
  private final Path root;
  private final Iterator<FileStatus> files;
  private final List<String> header = new ArrayList<>();
  private final Map<String, String> partition = new LinkedHashMap<>();
  private @Nullable ParquetFileReader file;
  private @Nullable RecordReader<Group> records;
  private long left;
  private long line = -1;
  private long values;

  ParquetRows(Storage storage, Path root, String name) throws IOException {
    this.storage = storage;
    this.name = name;
    this.root = storage.of(root).getFileStatus(root).getPath();
    files = InputFiles.leaves(storage, root).iterator();
  }

  static boolean holds(Storage storage, Path path) throws IOException {
    if (storage.of(path).getFileStatus(path).isDirectory()) {
      return true;
    }
    try (InputStream in = storage.open(path)) {
      return Arrays.equals(in.readNBytes(4), "PAR1".getBytes(StandardCharsets.US_ASCII));
    } catch (FileNotFoundException e) {
      return false;
    }
  }

  @Override
  public @Nullable Row next() {
    try {
      if (line < 0) {
        line = 0;
        return openNext() ? new Row(0, header.toArray(String[]::new), false) : null;
      }
      while (left == 0) {
        PageReadStore pages = file == null ? null : file.readNextRowGroup();
        if (file != null && pages != null) {
          MessageType type = file.getFileMetaData().getSchema();
          records =
              new ColumnIOFactory()
                  .getColumnIO(type)
                  .getRecordReader(pages, new GroupRecordConverter(type));
          left = pages.getRowCount();
        } else if (!openNext()) {
          return null;
        }
      }
      left--;
      Group group = Objects.requireNonNull(records).read();
      return new Row(
          ++line,
          header.stream()
              .map(
                  column ->
                      partition.containsKey(column)
                          ? partition.get(column)
                          : cell(group, group.getType().getFieldIndex(column)))
              .toArray(String[]::new),
          false);
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new InputException(
          name
              + ": not readable as Parquet; it may be damaged or hold other files ("
              + String.valueOf(e.getMessage()).lines().findFirst().orElse("")
              + ")",
          e);
    }
  }

  private boolean openNext() throws IOException {
    close();
    if (!files.hasNext()) {
      return false;
    }
    FileStatus status = files.next();
    file = ParquetFileReader.open(HadoopInputFile.fromStatus(status, storage.configuration()));
    partition.clear();
    for (Path folder = status.getPath().getParent();
        folder != null && folder.depth() > root.depth();
        folder = folder.getParent()) {
      String[] pair = folder.getName().split("=", 2);
      if (pair.length == 2) {
        partition.put(
            pair[0], URLDecoder.decode(pair[1].replace("+", "%2B"), StandardCharsets.UTF_8));
      }
    }
    Set<String> columns = new LinkedHashSet<>(partition.keySet());
    for (Type field : file.getFileMetaData().getSchema().getFields()) {
      if (!field.isPrimitive() || field.isRepetition(Type.Repetition.REPEATED)) {
        throw new InputException(
            name
                + ": the column "
                + field.getName()
                + " is nested. Give each node a column, or use series, time, node and value");
      }
      columns.add(field.getName());
    }
    values += file.getRecordCount() * columns.size();
    if (values > 4 * Limits.VALUES) {
      throw new InputException(
          name + ": the table is over the limit of " + Limits.VALUES + " values");
    }
    if (header.isEmpty()) {
      header.addAll(columns);
    } else if (!columns.equals(Set.copyOf(header))) {
      throw new InputException(
          name + ": " + status.getPath().getName() + " has other columns than the first file");
    }
    return true;
  }

  private static String cell(Group group, int field) {
    if (group.getFieldRepetitionCount(field) == 0) {
      return "";
    }
    PrimitiveType type = group.getType().getType(field).asPrimitiveType();
    LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
    if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      boolean bytes = type.getPrimitiveTypeName().javaType == Binary.class;
      return new BigDecimal(
              bytes
                  ? new BigInteger(group.getBinary(field, 0).getBytes())
                  : new BigInteger(group.getValueToString(field, 0)),
              decimal.getScale())
          .toPlainString();
    }
    if (logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
      return seconds(group, field, stamp.getUnit());
    }
    if (logical instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation clock) {
      return seconds(group, field, clock.getUnit());
    }
    if (logical instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
      return LocalDate.ofEpochDay(group.getInteger(field, 0)).toString();
    }
    if (type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.INT96) {
      NanoTime time = NanoTime.fromBinary(group.getInt96(field, 0));
      return BigDecimal.valueOf((time.getJulianDay() - JULIAN_DAY_OF_1970) * 86_400)
          .add(BigDecimal.valueOf(time.getTimeOfDayNanos(), 9))
          .toPlainString();
    }
    return Table.trimmed(group.getValueToString(field, 0));
  }

  private static String seconds(Group group, int field, LogicalTypeAnnotation.TimeUnit unit) {
    int digits =
        switch (unit) {
          case MILLIS -> 3;
          case MICROS -> 6;
          case NANOS -> 9;
        };
    return new BigDecimal(group.getValueToString(field, 0)).movePointLeft(digits).toPlainString();
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
      file = null;
    }
  }
}
