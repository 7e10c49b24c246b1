package dev.edgewise.jobs.read.layout;

import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.table.Table;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * What each column of a recording's table is for. A column that is −1 does not exist.
 *
 * @param counts whether whole numbers in the time column number the samples
 * @param node the column that names the node of each row
 * @param values the nodes of a wide table, or the values of a long one
 * @param unused the other columns of a long table or a list
 */
public record SeriesLayout(
    Shape shape,
    int[] series,
    int[] time,
    boolean counts,
    int node,
    int[] values,
    int[] unused,
    int subject,
    int condition) {
  /** What a row is. */
  public enum Shape {
    WIDE,
    LONG,
    EVENTS
  }

  /** Adds itself to the description of the table. */
  void describe(Table table, ReadOptions options) {
    Function<int[], String> titles =
        columns ->
            Arrays.stream(columns)
                .mapToObj(c -> table.title(c).substring("column ".length()))
                .collect(
                    Collectors.joining(" and ", columns.length > 1 ? "columns " : "column ", ""));
    Layout layout = table.layout();
    layout.add(
        Layout.Part.EACH_ROW,
        switch (shape) {
          case WIDE -> "all nodes at one time";
          case LONG ->
              "the node in " + table.title(node) + ", with its value in " + titles.apply(values);
          case EVENTS ->
              "an event of the node in " + (node < 0 ? "the file's name" : table.title(node));
        });
    layout.add(
        Layout.Part.TIME,
        time.length == 0
            ? TimeColumn.steps(options)
            : options.transpose() && time[0] == 0 ? "the top row" : titles.apply(time));
    if (series.length > 0) {
      layout.add(Layout.Part.TOLD_APART_BY, titles.apply(series));
    }
    if (!table.headed() && shape == Shape.WIDE) {
      String columns = (series.length == 0 ? "" : "series, ") + (time.length == 0 ? "" : "time, ");
      String reading =
          table.name() + " has no header. It was read as " + columns + "nodes n0, n1... ";
      table.notes().accept(reading + "If its first row holds names, give --set Data.header=true");
    }
    if (unused.length > 0) {
      table.note("skipped as unused: %s", Arrays.stream(unused).mapToObj(table::title).toList());
    }
  }
}
