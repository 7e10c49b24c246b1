package dev.edgewise.jobs.read.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A header of several rows. The rows next to it are joined to it for as long as its names repeat.
 */
final class StackedHeader {
  private static final int MOST_ROWS = 4;

  private final List<Row> head;
  private final Header single;
  private final List<Row> body;
  private final int width;

  StackedHeader(List<Row> head, Header single) {
    this.head = head;
    this.single = single;
    body =
        head.subList(
            Math.min(head.size() - 1, Math.max(single.to(), head.size() / 2)), head.size());
    int[] widths = body.stream().mapToInt(Row::width).sorted().toArray();
    width = Math.max(single.names().size(), widths[widths.length / 2]);
  }

  /** The single row, if it will do or if no others help. */
  Header joined() {
    int from = single.from();
    int to = single.to();
    int start = firstClash(Header.names(head.get(from), width));
    if (start < 0) {
      return single;
    }
    while (firstClash(names(from, to, start)) >= 0) {
      if (to - from < MOST_ROWS && to < head.size() - 1 && holdsNames(head.get(to))) {
        to++;
      } else if (to - from < MOST_ROWS
          && from > 0
          && head.get(from - 1).width() > 1
          && !head.get(from).afterBlank()) {
        from--;
      } else {
        return single;
      }
    }
    List<String> names = names(from, to, start);
    Row next = head.get(Math.min(to, head.size() - 1));
    // pandas gives the names of the index a row of their own. Without it, the first column holds
    // those of the levels.
    if (next.width() <= Math.max(1, start)
        && Arrays.stream(next.cells(), 0, next.width()).allMatch(Row::word)) {
      IntStream.range(0, next.width()).forEach(c -> names.set(c, Table.text(next.cell(c))));
      to++;
    } else if (next.cell(0).equals("0") && names.get(0).matches("scorer|bodyparts")) {
      names.set(0, "frame");
    }
    return new Header(List.copyOf(names), from, to);
  }

  /**
   * The first column whose name another has too, or that spreads over the next; −1 if there is
   * none.
   */
  private static int firstClash(List<String> names) {
    Map<String, Long> counts =
        names.stream().collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    for (int c = 0; c < names.size(); c++) {
      boolean spreads = c + 1 < names.size() && names.get(c + 1).isEmpty();
      if (!names.get(c).isEmpty() && (spreads || counts.getOrDefault(names.get(c), 0L) > 1)) {
        return c;
      }
    }
    return -1;
  }

  /** It has words above numbers, or whole numbers beside a word or a gap that is above times. */
  private boolean holdsNames(Row row) {
    IntPredicate valued = c -> body.stream().anyMatch(other -> Row.valued(other.cell(c)));
    return row.filled() > 1
        && row.all(cell -> !Row.valued(cell) || cell.matches("\\d+"))
        && (valued.test(0)
            ? !Row.valued(row.cell(0))
            : IntStream.range(0, row.width()).filter(valued).anyMatch(c -> Row.word(row.cell(c))));
  }

  /**
   * A merged cell names the columns to its right too, and a row that is the same throughout names
   * nothing.
   */
  private List<String> names(int from, int to, int start) {
    List<String> names = new ArrayList<>(Collections.nCopies(width, ""));
    for (int r = from; r < to; r++) {
      List<String> cells = Header.names(head.get(r), width);
      boolean same = r < to - 1 && Set.copyOf(cells.subList(start, width)).size() == 1;
      String merged = "";
      for (int c = 0; c < width; c++) {
        merged = cells.get(c).isEmpty() && r < to - 1 && c > start ? merged : cells.get(c);
        if (c >= start && !same) {
          names.set(c, (names.get(c) + " " + merged).strip());
        } else if (c < start
            && !merged.isEmpty()
            && (r == single.from() || names.get(c).isEmpty())) {
          names.set(c, merged);
        }
      }
    }
    return names;
  }
}
