package dev.edgewise.jobs.parquet;

import java.io.IOException;

/** Takes the rows of a table. */
@FunctionalInterface
public interface RowSink<T> {
  void write(T row) throws IOException;

  default void writeAll(Iterable<T> rows) throws IOException {
    for (T row : rows) {
      write(row);
    }
  }
}
