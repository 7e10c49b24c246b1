package dev.edgewise.jobs.read.layout;

import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.table.Preview;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A table with a column for each node. Columns of text, and empty ones, are skipped. */
final class WideTable {
  /** A measurement with a unit or a sign stuck to it, which must not pass for a label. */
  private static final Pattern NEARLY_A_NUMBER =
      Pattern.compile(
          "(?i)[-+<>$€£]?\\s*(\\d*[.,]\\d+(e[-+]?\\d+)?\\s*[^\\d.]{0,6}|inf(inity)?|\\d+\\s*%)");

  private final Table table;
  private final int[] columns;
  private final boolean[] hasNumber;
  private final @Nullable Row[] firstText;

  private WideTable(Table table, int[] columns) {
    this.table = table;
    this.columns = columns;
    hasNumber = new boolean[columns.length];
    firstText = new Row[columns.length];
  }

  static SeriesFile read(TableRows rows) throws IOException {
    Table table = rows.table;
    ReadOptions options = rows.options;

    SeriesLayout layout = rows.layout;
    TimeColumn times = rows.times;
    List<String> inputs = options.columns().inputs();
    Orientation.require(table, layout, options);
    if (!times.present() && Double.isNaN(options.dt())) {
      throw table.fault(
          "there is no time column. If the table has one, give --time-column; if not, give the time"
              + " step with --dt");
    }
    if (!times.present() && table.unordered()) {
      table.note(
          "with no time column, the files were taken in the order of the table's log. An update or"
              + " a compaction changes that order, so add a time if it has had one");
    }
    ColumnRoles roles = new ColumnRoles(table);
    List<String> spare =
        Arrays.stream(layout.values()).filter(roles::spare).mapToObj(table.header()::get).toList();
    int[] columns =
        Indices.where(
            layout.values(), c -> !table.headed() || !(index(table, c) || roles.spare(c)));
    WideTable wide = new WideTable(table, columns);
    List<Observation> observations = new ArrayList<>();

    Levels levels = new Levels(table, columns, inputs);
    int untimed = 0;
    for (Row row = rows.next(); row != null; row = rows.next()) {
      Row own = row;
      double[] values = wide.values(row, options);
      if (times.present() && !times.add(row, () -> rows.series(own))) {
        untimed++;
      } else {
        observations.add(rows.observation(row, values));
        levels.add(row);
      }
      Limits.requireRoom(table.name(), observations.size(), values.length);
    }
    if (untimed > 0) {
      table.note(untimed + " rows have no time and were left out");
    }
    if (!observations.isEmpty() && Totals.endsInSum(observations)) {
      String place = table.place(observations.remove(observations.size() - 1).line());
      table.notes().accept(place + " is the sum of the rows above it, and was skipped");
    }
    times.settle(true);
    for (int n = 0; n < observations.size() && times.present(); n++) {
      observations.set(n, observations.get(n).timed(times.at(n), times.written(n)));
    }
    if (!spare.isEmpty()) {
      table.note("skipped as counting rows or series: %s", spare);
    }
    Map<String, Integer> nodes = levels.expand(wide.nodes(inputs), observations);
    SeriesFile file = SeriesFile.of(rows, nodes, observations);
    if (options.events() == null) {
      Counters.note(file, "give --time-column, --series-column, --node-column or --ignore");
    }
    return file;
  }

  /** Whether a column's first cells are such measurements. */
  static boolean nearlyNumbers(Table table, int column) {
    return table.preview(column).anyMatch(NEARLY_A_NUMBER.asMatchPredicate());
  }

  /** An index, or a column with neither a name nor measurements. */
  private static boolean index(Table table, int column) {
    String name = table.header().get(column);
    if (name.isEmpty() && column > 0 && !Preview.labels(table, column)) {
      throw table.fault("column " + (column + 1) + " has values but no name");
    }
    return name.isEmpty() || (name.matches("(?i)index|level_0") && Preview.whole(table, column));
  }

  private double[] values(Row row, ReadOptions options) {
    double[] values = new double[columns.length];
    for (int n = 0; n < values.length; n++) {
      values[n] = options.state(table, row, columns[n]);
      hasNumber[n] |= Double.isFinite(values[n]);
      Row text = firstText[n] == null && Double.isInfinite(values[n]) ? row : firstText[n];
      if (text != null
          && (hasNumber[n]
              || (firstText[n] == null
                  && NEARLY_A_NUMBER.matcher(row.cell(columns[n])).matches()))) {
        throw table.fault(
            text.line(),
            "%s. If it marks a missing value, give --missing with it; or mend the cell, or leave"
                + " the column out with --ignore",
            table.notANumber(text, columns[n]));
      }
      firstText[n] = text;
    }
    return values;
  }

  /** The columns that turned out to hold numbers, by name. */
  private Map<String, Integer> nodes(List<String> inputs) {
    Map<String, Integer> nodes = new HashMap<>();
    Map<String, List<String>> skipped = new TreeMap<>();
    for (int n = 0; n < columns.length; n++) {
      String name =
          table.headed()
              ? table.header().get(columns[n])
              : hasNumber[n] ? "n" + nodes.size() : "column " + (columns[n] + 1);
      if (!hasNumber[n] && inputs.contains(name)) {
        continue;
      }
      if (!hasNumber[n]) {
        String text = "text (if it tells series apart, give --series-column or --by)";
        String kind = firstText[n] == null ? "empty" : text;
        skipped.computeIfAbsent(kind, added -> new ArrayList<>()).add(name);
      } else if (nodes.put(name, n) != null) {
        throw table.fault("the node name \"" + name + "\" appears twice");
      }
    }
    if (nodes.isEmpty() && Arrays.stream(firstText).anyMatch(Objects::nonNull)) {
      throw table.fault(
          "no column holds numbers. For states such as true and false give --model ising, and for"
              + " S, I and R --model epidemic");
    }
    skipped.forEach((kind, names) -> table.note("skipped as %s: %s", kind, names));
    return nodes;
  }
}
