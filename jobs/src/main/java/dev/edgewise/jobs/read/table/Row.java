package dev.edgewise.jobs.read.table;

import java.util.Arrays;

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

  /** Whether a cell is text: no number, time or mark of a missing one. */
  public static boolean word(String cell) {
    return !Numbers.missing(cell) && Double.isNaN(Table.glance(cell));
  }

  public long filled() {
    return Arrays.stream(cells).filter(cell -> !cell.isEmpty()).count();
  }

  /** Whether it has several cells that are not empty, and all are words. */
  boolean heading() {
    return filled() > 1 && Arrays.stream(cells).allMatch(cell -> cell.isEmpty() || word(cell));
  }

  boolean hasNumber() {
    return Arrays.stream(cells).anyMatch(Numbers::numeric);
  }
}
