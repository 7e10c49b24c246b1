package dev.edgewise.jobs.read.table;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.DoublePredicate;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the first rows of a table show of a column. */
public final class Preview {
  private Preview() {}

  /** Its numbers or times; NaN for other cells. */
  public static double[] values(Table table, int column) {
    return table.preview(column).mapToDouble(Table::glance).toArray();
  }

  public static boolean whole(Table table, int column) {
    return Arrays.stream(values(table, column)).allMatch(value -> value == Math.rint(value));
  }

  /** Whether it holds only words and whole numbers. */
  public static boolean labels(Table table, int column) {
    return Arrays.stream(values(table, column))
        .allMatch(value -> Double.isNaN(value) || value == Math.rint(value));
  }

  /** Whether it holds no plain number, but dates or labels such as t3. */
  public static boolean stamps(Table table, int column) {
    Predicate<String> stamp =
        cell -> !Table.numeric(cell) && (Clock.label(cell) || Row.valued(cell));
    return table.preview(column).allMatch(stamp);
  }

  /** Whether it runs one way as times do, apart from starting again; or holds stamps. */
  public static boolean rises(Table table, int column) {
    double[] values = values(table, column);
    long up = steps(values, 1);
    return stamps(table, column)
        || runsOneWay(table, column)
        || evenSteps(values)
        || (whole(table, column) && up >= 2 * steps(values, -1) && up > 0);
  }

  public static boolean runsOneWay(Table table, int column) {
    double[] values = values(table, column);
    return (steps(values, 1) == 0) != (steps(values, -1) == 0);
  }

  /** How many steps have a sign. */
  public static long steps(double[] values, int sign) {
    return steps(values).filter(step -> sign * step > 0).count();
  }

  public static DoubleStream steps(double[] values) {
    return IntStream.range(1, values.length).mapToDouble(n -> values[n] - values[n - 1]);
  }

  /** Whether values mostly rise in equal steps, which no noisy state does. */
  public static boolean evenSteps(double[] values) {
    double[] rises = steps(values).filter(rise -> rise > 0).sorted().toArray();
    DoublePredicate usual = rise -> Math.abs(rise / rises[rises.length / 2] - 1) < 1e-4;
    return rises.length > 0
        && 2 * rises.length >= values.length - 1
        && Arrays.stream(rises).filter(usual).count() >= 0.8 * rises.length;
  }

  /** Whether it holds dates alone. */
  public static boolean dates(Table table, int column) {
    return stamps(table, column) && Arrays.stream(values(table, column)).noneMatch(Double::isNaN);
  }

  /** Whether its steps are as those between events, of which hardly two are alike. */
  public static boolean uneven(Table table, int column) {
    double[] values = values(table, column);
    return values.length > 9
        && 2 * steps(values).map(step -> (float) step).distinct().count() > values.length;
  }

  /** Whether it is written only where it changes, as in merged cells. */
  public static boolean merged(Table table, int column) {
    List<Row> rows = table.preview();
    return !rows.get(0).cell(column).isEmpty()
        && 2 * rows.stream().filter(row -> row.cell(column).isEmpty()).count() > rows.size();
  }

  public static boolean repeats(Table table, int column) {
    return table.preview(column).distinct().count() < table.preview().size();
  }

  /**
   * Whether its labels differ in more than one number, as those of samples do: M1-D0, M2-D0, or A1,
   * B1.
   */
  public static boolean compound(Table table, int column) {
    List<String> labels = table.preview(column).toList();
    Stream<String> stems =
        labels.stream()
            .map(label -> label.replaceAll("[-\\d.]", "").replaceFirst("(?<=...)s$", ""))
            .map(stem -> stem.toLowerCase(Locale.ROOT));
    return labels.stream().allMatch(label -> Row.word(label) && label.matches(".*\\d.*"))
        && (!labels.stream().allMatch(Clock::label) || stems.distinct().count() > 1);
  }

  /** Whether the first column repeats whole numbers or words. */
  public static boolean startsWithLabel(Table table) {
    List<Row> rows = table.preview();
    return rows.size() > 1 && rows.get(0).cell(0).equals(rows.get(1).cell(0)) && labels(table, 0);
  }
}
