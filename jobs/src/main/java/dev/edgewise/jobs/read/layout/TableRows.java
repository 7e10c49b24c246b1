package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Membership;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Preview;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Subheaders;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/** The rows of a recording's table that hold data, with its layout and their times. */
public final class TableRows {
  private static final int MOST_FOOT_ROWS = 50;
  private static final Pattern FOOTNOTE =
      Pattern.compile(
          "(?is)((sources?|notes?|footnotes?|copyright|data from|last"
              + " updated|downloaded|generated|exported)\\b|[*©†`]).*");

  final Table table;
  final ReadOptions options;

  public final SeriesLayout layout;
  final TimeColumn times;
  private final Deque<Row> ready = new ArrayDeque<>();
  private final Set<String> labels = new HashSet<>();

  /**
   * The last cell of each column of series, or coarser part of the time, that is written only where
   * it changes.
   */
  private final Map<Integer, String> merged = new HashMap<>();

  public TableRows(Table table, ReadOptions options, Consumer<String> notes) {
    this.table = table;
    this.options = options;

    table.notesTo(notes);
    if (table.preview().isEmpty()) {
      throw table.fault("the table has a header but no rows");
    }
    Subheaders.skip(table);
    layout = new LayoutSearch(table, options).find();
    layout.describe(table, options);
    times = new TimeColumn(table, layout.time(), layout.counts(), options);
    int[] coarser = ArrayUtils.subarray(layout.time(), 0, layout.time().length - 1);
    for (int c :
        Indices.where(
            Indices.joined(layout.series(), coarser), column -> Preview.merged(table, column))) {
      merged.put(c, "");
      table.note("the empty cells of " + table.title(c) + " were taken to be as the one above");
    }
  }

  /**
   * The next row; null after the last. Totals are left out wherever they stand, and footnotes at
   * the end.
   */
  @Nullable Row next() throws IOException {
    while (ready.isEmpty()) {
      Row row = table.nextOfAnyWidth();
      List<Row> foot = new ArrayList<>();
      for (;
          row != null && foot.size() < MOST_FOOT_ROWS && (footnote(row) || totalWord(row) != null);
          row = table.nextOfAnyWidth()) {
        String word = totalWord(row);
        if (word != null && !timed(row)) {
          table.noteSkipped(row, "totals");
        } else {
          foot.add(row);
        }
      }
      // A word such as "Total" that labels several rows is the name of a node or a series.
      boolean data = false;
      for (Row each : foot) {
        String word = totalWord(each);
        data |= word != null && !labels.add(word);
      }
      if (row == null && !data) {
        foot.forEach(each -> table.noteSkipped(each, footnote(each) ? "a footnote" : "totals"));
        return null;
      }
      ready.addAll(foot);
      Stream.ofNullable(row).forEach(ready::add);
    }
    Row row = table.whole(ready.remove());
    merged.replaceAll((c, above) -> row.cell(c).isEmpty() ? above : row.cell(c));
    merged.forEach((c, cell) -> row.cells()[c] = cell);
    return row;
  }

  /** Whether the row has a time, or needs none. */
  private boolean timed(Row row) {
    return layout.time().length == 0
        || !(Row.word(row.cell(layout.time()[0])) || table.absent(row.cell(layout.time()[0])));
  }

  private @Nullable String totalWord(Row row) {
    for (int c = 0; c < Math.min(3, row.cells().length); c++) {
      String cell = row.cell(c);
      if (!cell.isEmpty()) {
        return Character.isLetter(cell.charAt(0)) && Totals.WORD.matcher(cell).matches()
            ? cell
            : null;
      }
    }
    return null;
  }

  private boolean footnote(Row row) {
    String first = row.cell(0);
    return !first.isEmpty()
        && !Character.isDigit(first.charAt(0))
        && first.charAt(0) != '-'
        && row.filled() < table.header().size()
        && (FOOTNOTE.matcher(first).matches()
            || (row.filled() == 1 && Row.word(first) && first.contains(" ")));
  }

  /** A row's values, without a time so far. */
  Observation observation(Row row, double[] values) {
    return new Observation(
        table.unit(), row.line(), series(row), null, "", values, row.afterBlank(), membership(row));
  }

  String series(Row row) {
    int[] columns = layout.series();
    return columns.length == 0
        ? ""
        : Arrays.stream(columns)
            .mapToObj(
                c -> c == layout.subject() ? table.label(row, c) : Names.series(table, row, c))
            .collect(Collectors.joining("/"));
  }

  /** With the labels as they are written. {@link Memberships} settles whether 7.0 is 7. */
  Membership membership(Row row) {
    int condition = layout.condition();
    if (layout.subject() < 0 && condition < 0) {
      return Membership.NONE;
    }
    return new Membership(
        layout.subject() < 0 ? "" : table.label(row, layout.subject()),
        condition < 0 || Table.missingLabel(row.cell(condition))
            ? ""
            : table.label(row, condition));
  }

  /** Adds a row's time to those of a long table or a list, where each must have one. */
  void requireTime(Row row, String group) {
    if (!times.present()) {
      throw table.fault("there is no column time. If it has another name, give --time-column");
    } else if (!times.add(row, () -> group)) {
      throw table.fault(row.line(), "the time is missing");
    }
  }
}
