package dev.edgewise.jobs.read.table;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The rows between a header and the data, which hold units or codes. */
public final class Subheaders {
  private static final int MOST = 4;
  private static final Pattern CODES =
      Pattern.compile(
          "(?i).*:|(t_?)?codes?|transform.*|factors?|groups?|units?|types?|scale|multiplier|formats?");

  private Subheaders() {}

  public static void skip(Table table) {
    for (int skipped = 0;
        skipped < MOST && table.headed() && table.preview().size() > 1;
        skipped++) {
      Row row = table.preview().get(0);
      String kind =
          units(table) || row.all(cell -> cell.matches("-*"))
              ? "units or remarks"
              : codes(table) ? "codes" : null;
      if (kind == null) {
        return;
      }
      table.skip();
      table.noteSkipped(row, kind);
    }
  }

  /** It has words, and no numbers, where the table has numbers. */
  private static boolean units(Table table) {
    List<String> cells =
        IntStream.range(0, table.header().size())
            .filter(c -> table.preview(c).skip(1).anyMatch(Row::valued))
            .mapToObj(table.preview().get(0)::cell)
            .filter(cell -> !table.absent(cell))
            .toList();
    long words = cells.stream().filter(cell -> !Row.valued(cell)).count();
    // A pure number has the unit 1.
    return words > 0
        && cells.stream().allMatch(cell -> !Row.valued(cell) || (cell.equals("1") && words > 1));
  }

  /**
   * It has a label in place of its time, and either the label or its whole numbers say that it is
   * no reading. Or it numbers the columns.
   */
  private static boolean codes(Table table) {
    List<Row> rows = table.preview();
    Row row = rows.get(0);
    List<Row> later = rows.subList(rows.size() / 2, rows.size());
    int[] others = IntStream.range(1, row.width()).filter(c -> !row.cell(c).isEmpty()).toArray();
    boolean labelled =
        Row.word(row.cell(0)) && later.stream().allMatch(each -> Row.valued(each.cell(0)));
    IntPredicate neverWhole = c -> later.stream().noneMatch(each -> each.cell(c).matches("\\d+"));
    boolean small =
        Arrays.stream(others).allMatch(c -> row.cell(c).matches("\\d{1,2}"))
            && Arrays.stream(others).anyMatch(neverWhole);
    IntPredicate numberedFrom =
        first ->
            Arrays.stream(others)
                .allMatch(c -> row.cell(c).equals("(" + (first + c - others[0]) + ")"));
    return (labelled && (CODES.matcher(row.cell(0)).matches() || small))
        || (others.length > 1 && (numberedFrom.test(1) || numberedFrom.test(2)));
  }
}
