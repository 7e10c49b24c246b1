package dev.edgewise.jobs.parquet;

import dev.edgewise.jobs.fs.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.column.statistics.IntStatistics;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopStreams;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file that {@link TableWriter} wrote, a row group at a time. Columns are found by name,
 * and one that the file lacks is null, so that a later release can add columns.
 */
public final class TableReader<T> implements Closeable {
  private final Schema<T> schema;
  private final ParquetFileReader file;
  private final FSDataInputStream stream;
  private final MessageType type;
  private final Map<String, ColumnReader> readers = new HashMap<>();
  private double[] scratch = new double[1024];
  private long left;
  private @Nullable T ahead;

  public TableReader(Storage storage, Path path, Schema<T> schema) throws IOException {
    this.schema = schema;
    long length = storage.of(path).getFileStatus(path).getLen();
    stream = storage.of(path).open(path);
    file =
        ParquetFileReader.open(
            new InputFile() {
              @Override
              public long getLength() {
                return length;
              }

              @Override
              public SeekableInputStream newStream() {
                return HadoopStreams.wrap(stream);
              }

              @Override
              public String toString() {
                return Storage.shown(path);
              }
            },
            HadoopReadOptions.builder(storage.configuration(path)).build());
    type = file.getFileMetaData().getSchema();
  }

  public static <T> void forEach(Storage storage, Path path, Schema<T> schema, Consumer<T> action)
      throws IOException {
    try (TableReader<T> reader = new TableReader<>(storage, path, schema)) {
      for (T row = reader.next(); row != null; row = reader.next()) {
        action.accept(row);
      }
    }
  }

  /** Reads only the row groups whose first column, of whole numbers, may hold one of some keys. */
  public static <T> void forEachNear(
      Storage storage, Path path, Schema<T> schema, Set<Integer> keys, Consumer<T> action)
      throws IOException {
    try (TableReader<T> reader = new TableReader<>(storage, path, schema)) {
      for (var group : reader.file.getRowGroups()) {
        if (group.getColumns().get(0).getStatistics() instanceof IntStatistics range
            && range.hasNonNullValue()
            && keys.stream().noneMatch(key -> range.getMin() <= key && key <= range.getMax())) {
          reader.file.skipNextRowGroup();
        } else {
          for (long row = 0; row < group.getRowCount(); row++) {
            action.accept(Objects.requireNonNull(reader.next()));
          }
        }
      }
    }
  }

  /** The next row, or null after the last. */
  public @Nullable T next() throws IOException {
    T row = peek();
    ahead = null;
    return row;
  }

  /** The same, without taking it. */
  public @Nullable T peek() throws IOException {
    if (ahead == null) {
      ahead = read();
    }
    return ahead;
  }

  private @Nullable T read() throws IOException {
    if (left == 0) {
      PageReadStore pages = file.readNextRowGroup();
      if (pages == null) {
        return null;
      }
      // Hundreds of files may be read side by side, and each would hold a connection.
      if (stream.hasCapability(StreamCapabilities.UNBUFFER)) {
        stream.unbuffer();
      }
      left = pages.getRowCount();
      ColumnReadStoreImpl store =
          new ColumnReadStoreImpl(
              pages,
              new DummyRecordConverter(type).getRootConverter(),
              type,
              file.getFileMetaData().getCreatedBy());
      for (ColumnDescriptor column : type.getColumns()) {
        readers.put(column.getPath()[0], store.getColumnReader(column));
      }
    }
    left--;
    Object[] values = new Object[schema.columns().size()];
    for (int c = 0; c < values.length; c++) {
      Column column = schema.columns().get(c);
      ColumnReader reader = readers.get(column.name());
      if (reader == null || reader.getCurrentDefinitionLevel() == 0) {
        values[c] = column.type() == double.class ? Double.NaN : null;
        if (reader != null) {
          reader.consume();
        }
      } else if (column.type() == byte[].class) {
        values[c] = reader.getBinary().getBytes();
        reader.consume();
      } else {
        values[c] = column.type().isArray() ? array(reader, column.type()) : scalar(reader);
      }
    }
    return schema.fromValues().apply(values);
  }

  private static Object scalar(ColumnReader reader) {
    Object value =
        switch (reader.getDescriptor().getPrimitiveType().getPrimitiveTypeName()) {
          case INT32 -> reader.getInteger();
          case INT64 -> reader.getLong();
          case DOUBLE -> reader.getDouble();
          case BOOLEAN -> reader.getBoolean();
          default -> reader.getBinary().toStringUsingUTF8();
        };
    reader.consume();
    return value;
  }

  private Object array(ColumnReader reader, Class<?> kind) {
    int size = 0;
    // Past the last value the repetition level reads zero, as it does at the start of a row.
    do {
      if (size == scratch.length) {
        scratch = Arrays.copyOf(scratch, 2 * size);
      }
      if (reader.getCurrentDefinitionLevel() == 2) {
        scratch[size++] =
            kind == float[].class
                ? reader.getFloat()
                : kind == int[].class ? (double) reader.getInteger() : reader.getDouble();
      }
      reader.consume();
    } while (reader.getCurrentRepetitionLevel() == 1);
    if (kind == float[].class) {
      float[] floats = new float[size];
      for (int i = 0; i < size; i++) {
        floats[i] = (float) scratch[i];
      }
      return floats;
    }
    if (kind == int[].class) {
      int[] ints = new int[size];
      Arrays.setAll(ints, i -> (int) scratch[i]);
      return ints;
    }
    return Arrays.copyOf(scratch, size);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  /** The columns of a file, for rows that are to be copied as they are. */
  public static Schema<Object[]> schemaOf(Storage storage, Path path) throws IOException {
    try (TableReader<Object[]> reader = new TableReader<>(storage, path, Schema.of(List.of()))) {
      return Schema.of(reader.type.getColumns().stream().map(Column::of).toList());
    }
  }
}
