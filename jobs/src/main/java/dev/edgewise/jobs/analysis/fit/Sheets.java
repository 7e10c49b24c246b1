package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.jobs.read.file.CsvWriter;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/** Takes the tables that people open. */
@FunctionalInterface
public interface Sheets {
  /** The name is that of the file. */
  void add(String name, List<String> header, Stream<Stream<?>> rows) throws IOException;

  /** As CSV files in a run. */
  static Sheets in(RunDirectory out) {
    return (name, header, rows) ->
        out.storage()
            .publishText(
                out.path(name),
                text -> {
                  CsvWriter csv = new CsvWriter(text);
                  csv.row(header.toArray());
                  for (Iterator<Stream<?>> each = rows.iterator(); each.hasNext(); ) {
                    csv.row(each.next().toArray());
                  }
                });
  }
}
