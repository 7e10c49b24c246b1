package dev.edgewise.jobs.parquet;

import java.io.IOException;

/** Takes the rows of a table. */
@FunctionalInterface
public interface RowSink<T> {
  void write(T row) throws IOException;
}
