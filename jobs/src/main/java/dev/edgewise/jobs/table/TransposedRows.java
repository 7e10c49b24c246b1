package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns of a table as rows. The line of each is its column number. */
final class TransposedRows implements RowSource {
  private final List<String[]> original = new ArrayList<>();
  private int column;

  TransposedRows(RowSource rows, String name) throws IOException {
    try (rows) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (original.isEmpty() && row.filled() == 1) {
          continue;
        }
        if (original.size() > Limits.NODES) {
          throw new InputException(
              name
                  + ", line "
                  + row.line()
                  + ": the table is over the limit of "
                  + Limits.NODES
                  + " nodes");
        }
        if (!original.isEmpty() && row.cells().length != original.get(0).length) {
          throw new InputException(
              name
                  + ", line "
                  + row.line()
                  + ": the row has "
                  + row.cells().length
                  + " cells where the first has "
                  + original.get(0).length);
        }
        original.add(row.cells());
      }
    }
  }

  @Override
  public @Nullable Row next() {
    boolean afterBlank = false;
    while (!original.isEmpty() && column < original.get(0).length) {
      int taken = column++;
      Row row =
          new Row(
              column,
              original.stream().map(cells -> cells[taken]).toArray(String[]::new),
              afterBlank);
      if (row.width() > 0) {
        return row;
      }
      afterBlank = true;
    }
    return null;
  }

  @Override
  public void close() {
    original.clear();
  }
}
