package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.Clock;
import dev.edgewise.jobs.table.Table;
import java.util.Arrays;
import java.util.stream.IntStream;

/** What the first rows of a table show of a column. */
final class Preview {
  private Preview() {}

  /** Its numbers or times; NaN for other cells. */
  static double[] values(Table table, int column) {
    return table.preview().stream().mapToDouble(row -> Table.glance(row.cell(column))).toArray();
  }

  static boolean whole(Table table, int column) {
    return Arrays.stream(values(table, column)).allMatch(value -> value == Math.rint(value));
  }

  /** Whether it holds only words and whole numbers. */
  static boolean labels(Table table, int column) {
    return Arrays.stream(values(table, column))
        .allMatch(value -> Double.isNaN(value) || value == Math.rint(value));
  }

  /** Whether it holds no plain number, but dates or labels such as t3. */
  static boolean stamps(Table table, int column) {
    return table.preview().stream()
        .map(row -> row.cell(column))
        .allMatch(
            cell ->
                !Table.numeric(cell) && (Clock.label(cell) || !Double.isNaN(Table.glance(cell))));
  }

  /** Whether it runs one way as times do, apart from starting again; or holds stamps. */
  static boolean rises(Table table, int column) {
    double[] values = values(table, column);
    long up = IntStream.range(1, values.length).filter(n -> values[n] > values[n - 1]).count();
    long down = IntStream.range(1, values.length).filter(n -> values[n] < values[n - 1]).count();
    return stamps(table, column)
        || (up == 0) != (down == 0)
        || evenSteps(values)
        || (whole(table, column) && up >= 2 * down && up > 0);
  }

  /** Whether values mostly rise in equal steps, which no noisy state does. */
  static boolean evenSteps(double[] values) {
    double[] rises =
        IntStream.range(1, values.length)
            .mapToDouble(n -> values[n] - values[n - 1])
            .filter(rise -> rise > 0)
            .sorted()
            .toArray();
    return rises.length > 0
        && 2 * rises.length >= values.length - 1
        && Arrays.stream(rises)
                .filter(rise -> Math.abs(rise / rises[rises.length / 2] - 1) < 1e-4)
                .count()
            >= 0.8 * rises.length;
  }
}
