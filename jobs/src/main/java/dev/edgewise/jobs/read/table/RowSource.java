package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.NamedInput;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A source of rows that are not empty. It sets its fields as it is opened. */
abstract class RowSource implements Closeable {
  /** Its name, and what a row is called, in a message. */
  final NamedInput input;

  /** The format, and whatever else was decided in order to get the rows. */
  final Layout layout;

  /** Whether the first row is known to be the header. */
  boolean named;

  /** Whether a row may end at its last cell that is not empty. */
  boolean ragged;

  /** Whether the rows come from several files, whose order their table does not promise. */
  boolean unordered;

  /** What the user should know of how the file was taken. */
  List<String> notes = List.of();

  RowSource(String name, String unit, Layout layout) {
    input = new NamedInput.Plain(name, unit, note -> {});
    this.layout = layout;
  }

  /** The next row, or null after the last. */
  abstract @Nullable Row next() throws IOException;
}
