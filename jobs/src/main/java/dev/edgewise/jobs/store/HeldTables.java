package dev.edgewise.jobs.store;

import dev.edgewise.jobs.parquet.RowSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** The rows of some tables, in memory until all of them are known to be wanted. */
public final class HeldTables implements Tables {
  private final IdentityHashMap<RunTable<?>, List<?>> tables = new IdentityHashMap<>();

  /** The rows of a table so far, which may be added to. */
  @SuppressWarnings("unchecked")
  public <T> List<T> rows(RunTable<T> table) {
    return (List<T>) tables.computeIfAbsent(table, added -> new ArrayList<>());
  }

  @Override
  public <T> RowSink<T> to(RunTable<T> table) {
    return rows(table)::add;
  }

  /** Writes each table as one task's part of an analysis. */
  public void publish(RunDirectory out, int task) throws IOException {
    for (RunTable<?> table : tables()) {
      publish(out, task, table);
    }
  }

  private <T> void publish(RunDirectory out, int task, RunTable<T> table) throws IOException {
    out.publish(table, task, file -> file.writeAll(rows(table)));
  }

  Set<RunTable<?>> tables() {
    return tables.keySet();
  }
}
