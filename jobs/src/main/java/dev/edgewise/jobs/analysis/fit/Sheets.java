package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.read.file.CsvWriter;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Takes the tables that people open. */
@FunctionalInterface
public interface Sheets {
  void add(ResultFile file, List<String> header, Stream<Stream<?>> rows) throws IOException;

  /**
   * With a column for each component of a record, in single precision. A sheet is of one point and
   * method, so those two are left out.
   */
  default <T extends Record> void add(ResultFile file, Class<T> type, List<T> rows)
      throws IOException {
    Schema<T> schema = Schema.of(type);
    List<String> names = schema.names();
    int first = names.indexOf("method") + 1;
    Function<T, Stream<?>> cells =
        row ->
            Arrays.stream(schema.toValues().apply(row), first, names.size())
                .map(cell -> cell instanceof Double number ? (Object) number.floatValue() : cell);
    add(file, names.subList(first, names.size()), rows.stream().map(cells));
  }

  /** As CSV files in a run. */
  static Sheets in(RunDirectory out) {
    return (file, header, rows) -> out.storage().publishText(out.path(file), csv(header, rows));
  }

  static Storage.Text csv(List<String> header, Stream<Stream<?>> rows) {
    return text -> {
      CsvWriter csv = new CsvWriter(text);
      csv.row(header.toArray());
      for (Iterator<Stream<?>> each = rows.iterator(); each.hasNext(); ) {
        csv.row(each.next().toArray());
      }
    };
  }
}
