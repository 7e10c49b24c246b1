package dev.edgewise.jobs.table;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A source of rows that are not empty. */
interface RowSource extends Closeable {
  /** The next row, or null after the last. */
  @Nullable Row next() throws IOException;
}
