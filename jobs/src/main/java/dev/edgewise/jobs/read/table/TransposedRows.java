package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table as rows. Its title and footnotes are left out, and its columns of labels
 * become one.
 */
final class TransposedRows extends RowSource {
  /** What a cell takes in the heap, beside its characters. */
  private static final int CELL_BYTES = 80;

  private final List<String[]> original = new ArrayList<>();

  private final BitSet labels = new BitSet();
  private final int width;
  private int column;

  /**
   * The names of the rows are in the column of that title, or else in the first ones that tell them
   * apart.
   */
  TransposedRows(RowSource source, @Nullable String title) throws IOException {
    super(source.input.name(), "column", source.layout);
    List<Row> rows = new ArrayList<>();
    try (source) {
      double bytes = 0;
      for (Row row = source.next(); row != null; row = source.next()) {
        String place = source.input.place(row.line());
        bytes += Arrays.stream(row.cells()).mapToDouble(cell -> CELL_BYTES + cell.length()).sum();
        Limits.requireRoom(place, row.cells().length, rows.size());
        Limits.requireHeap(place, bytes);
        rows.add(row);
      }
    }
    notes = source.notes;
    layout.add(Layout.Part.AXES, "a row for each node");
    int widest = rows.stream().mapToInt(Row::width).max().orElse(0);
    Predicate<Row> remark = row -> widest > 2 && 2 * row.width() <= widest && Row.word(row.cell(0));
    int end = rows.size();
    while (end > 0 && rows.get(end - 1).filled() == 1 && remark.test(rows.get(end - 1))) {
      end--;
    }
    List<Row> table =
        rows.subList(0, end).stream()
            .dropWhile(row -> row.filled() == 1 || remark.test(row))
            .toList();
    for (Row row : table) {
      int length = original.isEmpty() ? row.cells().length : original.get(0).length;
      if (original.size() == 1 && row.cells().length == length + 1 && !source.ragged) {
        // R leaves the corner cell out.
        original.set(0, ArrayUtils.insert(0, original.get(0), ""));
      } else if (row.cells().length != length && !source.ragged) {
        throw source.input.fault(
            row.line(), "the row has %s cells where the first has %s", row.cells().length, length);
      }
      original.add(row.cells());
    }
    width = original.stream().mapToInt(cells -> cells.length).max().orElse(0);
    if (headed()) {
      // The World Bank's DataBank heads a year with "1960 [YR1960]".
      Arrays.setAll(
          original.get(0), c -> original.get(0)[c].replaceFirst("^(\\d{4}) \\[YR\\1]$", "$1"));
      joinLabels(title);
    }
    named = headed();
  }

  /** Whatever it says, a corner that is no number heads the names. */
  private boolean headed() {
    return !original.isEmpty() && !Numbers.numeric(original.get(0)[0]);
  }

  private List<String> column(int index) {
    return original.stream().map(cells -> index < cells.length ? cells[index] : "").toList();
  }

  private boolean words(int index) {
    List<String> cells = column(index).subList(1, original.size());
    return cells.stream().anyMatch(Row::word) && cells.stream().noneMatch(Numbers::numeric);
  }

  /**
   * Under a row of times, a column that has no time is one of labels; under any other, a column of
   * words is.
   */
  private void joinLabels(@Nullable String title) {
    String[] top = original.get(0);
    boolean times = 2 * Arrays.stream(top).filter(Row::valued).count() > top.length;
    IntStream.range(1, top.length)
        .filter(c -> Row.word(top[c]) && (times || words(c)))
        .forEach(labels::set);
    if (2 * labels.cardinality() > top.length) {
      labels.clear();
    }
    int[] all = IntStream.concat(IntStream.of(0), labels.stream()).toArray();
    List<Integer> chosen = new ArrayList<>();
    if (title != null) {
      Arrays.stream(all).filter(c -> top[c].equalsIgnoreCase(title)).limit(1).forEach(chosen::add);
      if (chosen.isEmpty()) {
        List<String> known = Arrays.stream(all).mapToObj(c -> top[c]).toList();
        throw input.fault(
            "--node-column: there is no column of labels %s; there are %s", title, known);
      }
    } else if (!labels.isEmpty()) {
      int[] texts = Arrays.stream(all).filter(this::words).toArray();
      IntPredicate unique =
          c -> kinds(List.of(c)) == original.size() - 1 && column(c).lastIndexOf("") < 1;
      Arrays.stream(texts).filter(unique).limit(1).forEach(chosen::add);
      for (int c : texts) {
        if (kinds(Stream.concat(chosen.stream(), Stream.of(c)).toList()) > kinds(chosen)
            && kinds(chosen) < original.size() - 1) {
          chosen.add(c);
        }
      }
    }
    if (!chosen.isEmpty()) {
      layout.add(Layout.Part.NAMES, joined(top, chosen));
      original.stream().skip(1).forEach(cells -> cells[0] = joined(cells, chosen));
    }
  }

  private static String joined(String[] cells, List<Integer> columns) {
    return columns.stream()
        .filter(c -> c < cells.length && !cells[c].isEmpty())
        .map(c -> cells[c])
        .collect(Collectors.joining(" "));
  }

  private long kinds(List<Integer> columns) {
    return original.stream().skip(1).map(cells -> joined(cells, columns)).distinct().count();
  }

  @Override
  public @Nullable Row next() {
    boolean afterBlank = false;
    while ((column = labels.nextClearBit(column)) < width) {
      Row row = new Row(column + 1L, column(column++).toArray(String[]::new), afterBlank);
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
