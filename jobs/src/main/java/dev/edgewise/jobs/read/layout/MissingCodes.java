package dev.edgewise.jobs.read.layout;

import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.table.Table;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Numbers that stand for a missing value, such as −999. A code repeats exactly, and lies far
 * outside its column's other values. Once one column shows it to be a code, it is one in the others
 * too.
 */
final class MissingCodes {
  /** Nines, and the ends of the ranges of whole numbers. */
  private static final Pattern USUAL =
      Pattern.compile(
          "-9\\.0|-?9{2,}\\.(0|9+)|-9\\.9+|-?9\\.9{3,}E\\d+|-?3276[78]\\.0|65535\\.0|-?2\\.1474836\\d*E9");

  private static final double HUGE = 1e20;

  /** Columns have up to so many codes, such as −99 for "not asked" and −88 for "no answer". */
  private static final int MOST_CODES = 4;

  /** Fewer different values than this are states or doses, from which any other may be far. */
  private static final int FEWEST_VALUES = 5;

  private final SeriesFile file;
  private final ReadOptions options;

  private final List<double[]> rows;

  MissingCodes(SeriesFile file, ReadOptions options) {
    this.file = file;
    this.options = options;

    rows = file.rows().toList();
  }

  /**
   * Turns the codes into NaN, in place. If the user has named any number, or "none", only those
   * are.
   */
  void blank() {
    List<String> marks = options.form().missing();
    double[] given = marks.stream().filter(Table::numeric).mapToDouble(Table::glance).toArray();
    Arrays.stream(given).forEach(code -> blank(code, column -> true));
    if (marks.stream().anyMatch("none"::equalsIgnoreCase)) {
      return;
    }
    for (double code : found()) {
      if (given.length > 0 || !plausible(code)) {
        file.note(
            "%s repeats, and lies far outside the other values, but was read as a number. If it"
                + " marks a missing value, add it to --missing",
            written(code));
      } else {
        file.note(
            "%s lies far outside the other values, and was taken for a missing value in %s. If it"
                + " is a reading, give --missing none",
            written(code), blank(code, column -> standsOut(code, column)));
      }
    }
  }

  /**
   * A spike's peak, a sensor's limit and the logarithm of a pseudocount repeat too, but nobody
   * would choose them as codes.
   */
  private static boolean plausible(double code) {
    return usual(code)
        || written(code).matches("-?([78])\\1+(\\.\\1+)?|9[78]|-[78]")
        || (code % 1 == 0 && (code < -100 || (code >= 500 && Long.bitCount((long) code + 1) > 1)));
  }

  private static String written(double code) {
    String text = (float) code == code ? Float.toString((float) code) : Double.toString(code);
    return Math.abs(code) < HUGE
        ? new BigDecimal(Math.rint(code) == code ? Double.toString(code) : text)
            .stripTrailingZeros()
            .toPlainString()
        : text;
  }

  /** A code may have been stored in 32 bits. */
  private static boolean same(double value, double code) {
    return value == code || value == (float) code || (float) value == code;
  }

  /** Returns the nodes that had it. */
  private List<String> blank(double code, IntPredicate where) {
    BitSet holding = new BitSet();
    for (double[] row : rows) {
      IntStream.range(0, row.length).filter(i -> same(row[i], code)).forEach(holding::set);
    }
    int[] columns = holding.stream().filter(where).toArray();
    for (double[] row : rows) {
      Arrays.stream(columns).filter(i -> same(row[i], code)).forEach(i -> row[i] = Double.NaN);
    }
    if (columns.length > 0) {
      file.layout().add(Layout.Part.MISSING_MARKS, written(code));
    }
    return Arrays.stream(columns).mapToObj(column -> file.nodes().get(column)).toList();
  }

  private double[] sorted(int column) {
    DoubleStream values = rows.stream().mapToDouble(row -> row[column]);
    return values.filter(x -> !Double.isNaN(x)).sorted().toArray();
  }

  /** Within the range of a column's other values, a code must be far commoner than any of them. */
  private boolean standsOut(double code, int column) {
    double[] all = sorted(column);
    double[] others = Arrays.stream(all).filter(x -> !same(x, code)).toArray();
    if (others.length > 0 && Math.abs(code) < 100 && code % 1 == 0 && code * others[0] >= 0) {
      // So small a code may well be the end of another column's scale.
      return atEnd(all, code < 0 ? -1 : 1, false).contains(code);
    } else if (others.length == 0
        || code < others[0]
        || code > others[others.length - 1]
        || (usual(code) && code < 0 && Math.abs(code) > 99 && code != Math.rint(code))) {
      return true;
    }
    int share = (all.length - others.length) / 3;
    return share > 0
        && IntStream.range(share, others.length).noneMatch(n -> others[n] == others[n - share]);
  }

  private static boolean usual(double value) {
    return Math.abs(value) >= HUGE || USUAL.matcher(Float.toString((float) value)).matches();
  }

  private SortedSet<Double> found() {
    int width = file.nodes().size();
    double[][] ends = {new double[width], new double[width]};
    int[][] counts = new int[2][width];
    for (double[] row : rows) {
      for (int i = 0; i < width; i++) {
        for (int end = 0; end < 2 && !Double.isNaN(row[i]); end++) {
          if (counts[end][i] == 0 || (end == 0 ? row[i] < ends[end][i] : row[i] > ends[end][i])) {
            ends[end][i] = row[i];
            counts[end][i] = 0;
          }
          counts[end][i] += row[i] == ends[end][i] ? 1 : 0;
        }
      }
    }
    SortedSet<Double> codes = new TreeSet<>();
    for (int i = 0; i < width; i++) {
      for (int end = 0; end < 2; end++) {
        if (Math.abs(ends[end][i]) > 1 && (counts[end][i] > 1 || usual(ends[end][i]))) {
          boolean input = options.columns().inputs().contains(file.nodes().get(i));
          codes.addAll(atEnd(sorted(i), end == 0 ? -1 : 1, input));
        }
      }
    }
    return codes;
  }

  /** The codes at the low end of a column's sorted values, or with a sign of 1 at the high end. */
  private static List<Double> atEnd(double[] sorted, int sign, boolean input) {
    SortedMap<Double, Integer> counts = new TreeMap<>();
    Arrays.stream(sorted).forEach(x -> counts.merge(-sign * x + 0.0, 1, Integer::sum));
    double[] values = counts.keySet().stream().mapToDouble(x -> x).toArray();
    // Codes at the other end must not pass for the range of the readings.
    int top = values.length - 1;
    if (top == 0 && usual(sorted[0]) && Math.abs(sorted[0]) > 99) {
      return List.of(sorted[0]);
    }
    while (top > 1 && usual(-sign * values[top])) {
      top--;
    }
    List<Double> codes = new ArrayList<>();
    int far = 0;
    for (int n = 0; n < Math.min(MOST_CODES, top); n++) {
      double code = -sign * values[n];
      int count = counts.getOrDefault(values[n], 0);
      double gap = values[n + 1] - values[n];
      double range = values[top - (top - n) / 100] - values[n + 1];
      boolean varied = top - n >= FEWEST_VALUES;
      // No reading of a quantity that is never negative comes near a negative code, however wide
      // its range.
      boolean alien =
          sign < 0
              && code <= -9
              && values[n + 1] >= 0
              && (usual(code)
                  || (varied
                      && count > 2
                      && gap > 2 * (values[n + 1 + (top - n) / 10] - values[n + 1])));
      if (Math.abs(code) <= 1
          || code == 100
          || (count < 2 && !(usual(code) && Math.abs(code) > 99))) {
        break;
      }
      codes.add(code);
      if (alien
          || (usual(code)
              ? gap > (count < 2 ? 5 : 1) * range && (varied || Math.abs(code) > 99 || top - n > 1)
              : varied && !input && gap > (code < 0 ? 2 : 5) * range && (count > 2 || code < 0))) {
        far = codes.size();
      }
    }
    return codes.subList(0, far);
  }
}
