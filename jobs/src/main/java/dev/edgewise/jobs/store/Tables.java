package dev.edgewise.jobs.store;

import dev.edgewise.jobs.parquet.RowSink;

/** Takes the rows of a run's tables: into a task's files, or into memory. */
public interface Tables {
  <T> RowSink<T> to(RunTable<T> table);
}
