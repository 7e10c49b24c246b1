package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.read.file.Layout;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A source of rows that are not empty. */
interface RowSource extends Closeable {
  /** The next row, or null after the last. */
  @Nullable Row next() throws IOException;

  /** What a row is called in a message. */
  default String unit() {
    return "line";
  }

  /** Whether the first row is known to be the header. */
  default boolean named() {
    return false;
  }

  /** Whether a row may end at its last cell that is not empty. */
  default boolean ragged() {
    return false;
  }

  /** Whether the rows come from several files, whose order their table does not promise. */
  default boolean unordered() {
    return false;
  }

  /** What the user should know of how the file was taken. */
  default List<String> notes() {
    return List.of();
  }

  /** The format, and whatever else was decided in order to get the rows. */
  Layout layout();
}
