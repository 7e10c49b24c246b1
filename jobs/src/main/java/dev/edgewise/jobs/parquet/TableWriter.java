package dev.edgewise.jobs.parquet;

import dev.edgewise.jobs.fs.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.lang.reflect.Array;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.ColumnWriteStore;
import org.apache.parquet.column.ColumnWriter;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.hadoop.CodecFactory;
import org.apache.parquet.hadoop.ColumnChunkPageWriteStore;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.hadoop.util.HadoopOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Writes one Parquet file. It feeds Parquet's column writers directly: going through its record
 * assembly costs several times more for each weight of a sample.
 */
public final class TableWriter<T> implements RowSink<T>, Closeable {
  private static final long ROW_GROUP_BYTES = 16L << 20;
  private static final long LEAST_GROUP_BYTES = 256L << 10;

  private record RowGroup(
      ColumnChunkPageWriteStore pages, ColumnWriteStore store, List<ColumnWriter> columns) {}

  private final Schema<T> schema;
  private final MessageType type;
  private final ParquetProperties properties;
  private final CodecFactory codecs;
  private final ParquetFileWriter file;
  private RowGroup group;
  private long rows;
  private @Nullable Object lastKey;

  public TableWriter(Storage storage, Path path, Schema<T> schema) throws IOException {
    this.schema = schema;
    type = schema.messageType();
    ParquetProperties.Builder builder =
        ParquetProperties.builder().withMinRowCountForPageSizeCheck(10);
    for (var column : type.getColumns()) {
      String name = String.join(".", column.getPath());
      PrimitiveTypeName primitive = column.getPrimitiveType().getPrimitiveTypeName();
      builder.withDictionaryEncoding(
          name, primitive != PrimitiveTypeName.FLOAT && primitive != PrimitiveTypeName.DOUBLE);
    }
    ParquetRelease.dropArrayStatistics(builder, type);
    properties = builder.build();
    codecs = new CodecFactory(storage.configuration(path), properties.getPageSizeThreshold());
    file = start(storage, path, type);
    group = newGroup();
  }

  private static ParquetFileWriter start(Storage storage, Path path, MessageType type)
      throws IOException {
    HadoopOutputFile out = HadoopOutputFile.fromPath(path, storage.configuration(path));
    ParquetFileWriter file =
        new ParquetFileWriter(
            out, type, ParquetFileWriter.Mode.OVERWRITE, ROW_GROUP_BYTES, 0, 64, 64, true);
    file.start();
    return file;
  }

  /** Writes the rows of a table. */
  public interface Rows<T> {
    void writeTo(TableWriter<T> table) throws IOException;
  }

  /** Writes a whole table so that it appears complete or not at all. */
  public static <T> void publish(Storage storage, Path path, Schema<T> schema, Rows<T> rows)
      throws IOException {
    Path draft = Storage.draft(path);
    try (TableWriter<T> writer = new TableWriter<>(storage, draft, schema)) {
      rows.writeTo(writer);
    }
    storage.reveal(draft, path);
  }

  public static <T> void publish(Storage storage, Path path, Schema<T> schema, List<T> rows)
      throws IOException {
    publish(storage, path, schema, table -> table.writeAll(rows));
  }

  /** Joins files of one schema without decoding them. */
  public static void concatenate(Storage storage, List<Path> parts, Path path, Schema<?> schema)
      throws IOException {
    ParquetFileWriter file = start(storage, path, schema.messageType());
    try (Closeable stream = ParquetRelease.stream(file)) {
      for (Path part : parts) {
        file.appendFile(HadoopInputFile.fromPath(part, storage.configuration(part)));
      }
      file.end(Map.of());
    } catch (FSError e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private RowGroup newGroup() {
    var snappy = codecs.getCompressor(CompressionCodecName.SNAPPY);
    var pages = new ColumnChunkPageWriteStore(snappy, type, properties.getAllocator(), 64, true);
    ColumnWriteStore store = properties.newColumnWriteStore(type, pages);
    return new RowGroup(
        pages, store, type.getColumns().stream().map(store::getColumnWriter).toList());
  }

  @Override
  public void write(T row) throws IOException {
    Object[] values = schema.toValues().apply(row);
    // A reader of one point can then skip the others' row groups.
    if (!Objects.equals(values[0], lastKey)
        && group.store.getBufferedSize() > LEAST_GROUP_BYTES
        && type.getFieldName(0).equals("point")) {
      flush();
      group = newGroup();
    }
    lastKey = values[0];
    for (int c = 0; c < values.length; c++) {
      write(group.columns.get(c), values[c]);
    }
    group.store.endRecord();
    if (++rows % 64 == 0 && group.store.getBufferedSize() > ROW_GROUP_BYTES) {
      flush();
      group = newGroup();
    }
  }

  // The two integers are Parquet's repetition and definition levels.
  private static void write(ColumnWriter column, @Nullable Object value) {
    if (value == null || (value instanceof Double number && number.isNaN())) {
      column.writeNull(0, 0);
    } else if (value instanceof Double number) {
      column.write(number.doubleValue(), 0, 1);
    } else if (value instanceof Integer number) {
      column.write(number.intValue(), 0, 1);
    } else if (value instanceof Long number) {
      column.write(number.longValue(), 0, 1);
    } else if (value instanceof String text) {
      column.write(Binary.fromString(text), 0, 1);
    } else if (value instanceof byte[] bytes) {
      column.write(Binary.fromConstantByteArray(bytes), 0, 1);
    } else if (value instanceof Boolean truth) {
      column.write(truth.booleanValue(), 0, 1);
    } else if (Array.getLength(value) == 0) {
      column.writeNull(0, 1);
    } else if (value instanceof float[] array) {
      for (int i = 0; i < array.length; i++) {
        column.write(array[i], Math.min(i, 1), 2);
      }
    } else if (value instanceof int[] array) {
      for (int i = 0; i < array.length; i++) {
        column.write(array[i], Math.min(i, 1), 2);
      }
    } else {
      double[] array = (double[]) value;
      for (int i = 0; i < array.length; i++) {
        column.write(array[i], Math.min(i, 1), 2);
      }
    }
  }

  private void flush() throws IOException {
    try {
      if (rows > 0) {
        file.startBlock(rows);
        group.store.flush();
        group.pages.flushToFileWriter(file);
        file.endBlock();
      }
      rows = 0;
      group.store.close();
    } catch (FSError e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public void close() throws IOException {
    try (Closeable stream = ParquetRelease.stream(file)) {
      flush();
      file.end(Map.of());
    } catch (FSError e) {
      throw new IOException(e.getMessage(), e);
    } finally {
      codecs.release();
    }
  }
}
