package dev.edgewise.jobs.store;

import dev.edgewise.jobs.parquet.Schema;

/** A Parquet table of a run: the name of its folder, and its columns. */
public record RunTable<T>(String name, Schema<T> schema) {
  public static <T extends Record> RunTable<T> of(String name, Class<T> row) {
    return new RunTable<>(name, Schema.of(row));
  }
}
