package dev.edgewise.jobs.read.table;

import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * The trimmed cells of one row.
 *
 * @param line counted from 1; the row number in a Parquet file
 * @param afterBlank whether an empty row came just before
 */
public record Row(long line, String[] cells, boolean afterBlank) {
  /** The number of cells up to the last one that is not empty. */
  public int width() {
    int width = cells.length;
    while (width > 0 && cells[width - 1].isEmpty()) {
      width--;
    }
    return width;
  }

  /** Empty beyond the end of the row. */
  public String cell(int column) {
    return column < cells.length ? cells[column] : "";
  }

  public List<String> cells(int[] columns) {
    return Arrays.stream(columns).mapToObj(this::cell).toList();
  }

  /** With these columns alone; one that is −1 is empty. */
  public Row with(int[] columns) {
    String[] taken = new String[columns.length];
    Arrays.setAll(taken, n -> columns[n] < 0 ? "" : cell(columns[n]));
    return new Row(line, taken, afterBlank);
  }

  /** Whether a cell is a number or a time. */
  public static boolean valued(String cell) {
    return !Double.isNaN(Table.glance(cell));
  }

  /** Whether a cell is text: no number, time or mark of a missing one. */
  public static boolean word(String cell) {
    return !Numbers.missing(cell) && !valued(cell);
  }

  public boolean all(Predicate<String> kind) {
    return Arrays.stream(cells).allMatch(kind);
  }

  public long filled() {
    return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
  }

  /** Whether it has several cells that are not empty, and all are words. */
  boolean heading() {
    return filled() > 1 && all(cell -> cell.isEmpty() || word(cell));
  }

  boolean hasNumber() {
    return Arrays.stream(cells).anyMatch(Numbers::numeric);
  }
}
