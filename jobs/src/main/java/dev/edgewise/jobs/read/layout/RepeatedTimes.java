package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.table.Preview;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** The cause of a fault in which two rows have one time. Some other column may tell them apart. */
final class RepeatedTimes extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int CELLS_LOOKED_AT = 3_000_000;

  private RepeatedTimes() {
    super("Two rows have one time");
  }

  static InputException in(InputException fault) {
    return new InputException(String.valueOf(fault.getMessage()), new RepeatedTimes());
  }

  /** A fault that names such a column, if there is one; else the fault as it is. */
  static InputException explained(
      InputException fault, Format.Reading<Table> opener, ReadOptions options) throws IOException {
    try (Table table = opener.read()) {
      TableRows read = new TableRows(table, options, note -> {});
      SeriesLayout layout = read.layout;
      boolean wide = layout.shape() == SeriesLayout.Shape.WIDE;
      int[] moment =
          Indices.joined(layout.series(), layout.time(), new int[] {wide ? -1 : layout.node()});
      int[] free = wide ? layout.values() : layout.unused();
      int[] labels = Indices.where(free, c -> table.headed() && Preview.labels(table, c));
      List<Row> rows = new ArrayList<>();
      for (Row row;
          rows.size() * table.header().size() < CELLS_LOOKED_AT && (row = read.next()) != null; ) {
        rows.add(row);
      }
      ToLongFunction<int[]> kinds =
          some -> rows.stream().map(row -> row.cells(some)).distinct().count();
      long moments = kinds.applyAsLong(moment);
      // One column, or else all that hold words. A few repeats are a fault, and not a second key.
      int[] words = Indices.where(labels, c -> !Table.numeric(rows.get(0).cell(c)));
      if (4 * moments > 3L * rows.size() || rows.size() <= 4) {
        return fault;
      }
      int[] columns =
          Stream.concat(Arrays.stream(labels).mapToObj(c -> new int[] {c}), Stream.of(words))
              .filter(key -> 2 * kinds.applyAsLong(key) <= rows.size())
              .filter(key -> kinds.applyAsLong(ArrayUtils.addAll(key, moment)) == rows.size())
              .min(Comparator.comparingLong(kinds))
              .orElse(null);
      if (columns == null) {
        return fault;
      }
      String key =
          Arrays.stream(columns).mapToObj(table.header()::get).collect(Collectors.joining(","));
      return table.fault(
          0,
          "several rows have the same time, and %1$s tells them apart. Give --by %1$s for a network"
              + " of each, or --series-column %1$s for one network of them all%2$s",
          key,
          further(table, layout, key));
    }
  }

  private static String further(Table table, SeriesLayout layout, String key) {
    int column = table.header().indexOf(key);
    if (column >= 0 && new ColumnRoles(table).timing(column)) {
      return ". If it is a part of the time, name the parts with --time-column";
    }
    return column >= 0 && layout.shape() == SeriesLayout.Shape.WIDE
        ? ". If it names the nodes, give --node-column " + key
        : "";
  }
}
