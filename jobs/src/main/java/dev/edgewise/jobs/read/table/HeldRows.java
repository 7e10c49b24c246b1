package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.read.file.Layout;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Rows that are in memory, header first. */
final class HeldRows extends RowSource {
  private final Iterator<Row> rows;

  HeldRows(String name, String unit, List<String> header, Stream<Row> body, Layout layout) {
    super(name, unit, layout);
    named = true;
    rows =
        Stream.concat(Stream.of(new Row(0, header.toArray(String[]::new), false)), body).iterator();
  }

  @Override
  public @Nullable Row next() {
    return rows.hasNext() ? rows.next() : null;
  }

  @Override
  public void close() {
    // Nothing is open.
  }
}
