package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.read.file.Layout;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Rows that are in memory, header first. */
record HeldRows(Iterator<Row> rows, String unit, boolean named, Layout layout)
    implements RowSource {
  @Override
  public @Nullable Row next() {
    return rows.hasNext() ? rows.next() : null;
  }

  @Override
  public void close() {
    // Nothing is open.
  }
}
