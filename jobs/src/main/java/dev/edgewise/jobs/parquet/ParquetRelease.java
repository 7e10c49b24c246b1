package dev.edgewise.jobs.parquet;

import java.io.Closeable;
import java.io.IOException;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.schema.MessageType;

/** What the Parquet of Spark 4 can do, and that of Spark 3.5 goes without. */
final class ParquetRelease {
  private static final boolean RECENT =
      AutoCloseable.class.isAssignableFrom(ParquetFileWriter.class);

  private ParquetRelease() {}

  /** Statistics of an array's elements take time to gather, and no query uses them. */
  static void dropArrayStatistics(ParquetProperties.Builder builder, MessageType type)
      throws IOException {
    try {
      if (RECENT) {
        MethodUtils.invokeMethod(builder, "withSizeStatisticsEnabled", false);
        for (var column : type.getColumns()) {
          MethodUtils.invokeMethod(
              builder,
              "withStatisticsEnabled",
              String.join(".", column.getPath()),
              column.getMaxRepetitionLevel() == 0);
        }
      }
    } catch (ReflectiveOperationException e) {
      throw new IOException("This Spark's Parquet is not one that Edgewise knows", e);
    }
  }

  /** Closes the file's stream even if the file was never ended. */
  static Closeable stream(ParquetFileWriter file) {
    return () -> {
      try {
        if (RECENT) {
          ((AutoCloseable) file).close();
        }
      } catch (Exception e) {
        throw e instanceof IOException known ? known : new IOException(e);
      }
    };
  }
}
