package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns of a table as rows. */
final class TransposedRows implements RowSource {
  /** What a cell takes in the heap, beside its characters. */
  private static final int CELL_BYTES = 80;

  private final List<String[]> original = new ArrayList<>();
  private final List<String> notes;
  private final int width;
  private int column;

  TransposedRows(RowSource rows, String name) throws IOException {
    double bytes = 0;
    int widest = 0;
    try (rows) {
      for (Row row = rows.next(); row != null; row = rows.next()) {
        if (original.isEmpty() && row.filled() == 1) {
          continue;
        }
        String place = name + ", " + rows.unit() + " " + row.line();
        String[] cells = row.cells();
        if (original.size() == 1 && cells.length == widest + 1 && !rows.ragged()) {
          // R leaves the corner cell out.
          original.set(
              0, Stream.concat(Stream.of(""), Stream.of(original.get(0))).toArray(String[]::new));
        } else if (!original.isEmpty() && cells.length != widest && !rows.ragged()) {
          throw new InputException(
              place + ": the row has " + cells.length + " cells where the first has " + widest);
        }
        widest = Math.max(widest, cells.length);
        bytes += Arrays.stream(cells).mapToDouble(cell -> CELL_BYTES + cell.length()).sum();
        Limits.requireRoom(place, widest, original.size());
        Limits.requireHeap(place, bytes);
        original.add(cells);
      }
      notes = rows.notes();
    }
    width = widest;
  }

  @Override
  public @Nullable Row next() {
    boolean afterBlank = false;
    while (column < width) {
      int taken = column++;
      Row row =
          new Row(
              column,
              original.stream()
                  .map(cells -> taken < cells.length ? cells[taken] : "")
                  .toArray(String[]::new),
              afterBlank);
      if (row.width() > 0) {
        return row;
      }
      afterBlank = true;
    }
    return null;
  }

  @Override
  public String unit() {
    return "column";
  }

  /** Whatever it says, a corner that is no number heads the names. */
  @Override
  public boolean named() {
    return !original.isEmpty() && !Numbers.numeric(original.get(0)[0]);
  }

  @Override
  public List<String> notes() {
    return notes;
  }

  @Override
  public void close() {
    original.clear();
  }
}
