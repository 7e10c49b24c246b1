package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Columns of one length, which are read as a table is. */
final class Frame {
  private final List<String> names = new ArrayList<>();
  private final List<IntFunction<String>> columns = new ArrayList<>();
  private final String file;
  private final int rows;

  Frame(Contents contents, double rows) {
    contents.requireCells(rows, 1);
    file = contents.name();
    this.rows = (int) rows;
  }

  Frame with(String name, IntFunction<String> cells) {
    names.add(name);
    columns.add(cells);
    return this;
  }

  /** Vectors of one length, with any that holds dates first. */
  static Frame of(Contents contents, List<StoredArray> vectors) throws IOException {
    contents.requireCells(vectors.get(0).size(), vectors.size());
    Frame frame = new Frame(contents, vectors.get(0).size());
    for (StoredArray vector :
        vectors.stream().sorted(Comparator.comparing(each -> !Conventions.dated(each))).toList()) {
      frame.with(vector.leaf(), vector.values().read()::text);
    }
    return frame;
  }

  /** The columns must be in memory by now, since the file is closed. */
  Table table(Format format, TextForm form, Layout layout) throws IOException {
    Stream<Row> all = IntStream.range(0, rows).mapToObj(n -> format.guarded(file, () -> row(n)));
    return Table.of(file, "row", names, all, form, layout);
  }

  private Row row(int n) {
    return new Row(
        n + 1L, columns.stream().map(cells -> cells.apply(n)).toArray(String[]::new), false);
  }
}
