package dev.edgewise.jobs.predict;

import dev.edgewise.InputException;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** Where a table goes. It replaces an earlier one of its kind, but no other file. */
public final class AnswerFile {
  private final Storage storage;
  private final Path path;

  /** The header of a file of that kind starts with what the pattern matches. */
  public AnswerFile(RunDirectory run, String out, String header, String kind) throws IOException {
    storage = run.storage();
    path = storage.locate(out);
    if (run.owns(path) || (storage.exists(path) && !replaceable(header))) {
      String taken =
          run.owns(path) ? "a name that the run uses" : "there already, and is no " + kind;
      throw new InputException("--out " + out + ": this is " + taken + ". Choose another");
    }
  }

  private boolean replaceable(String header) throws IOException {
    if (!storage.of(path).getFileStatus(path).isFile()) {
      return false;
    }
    try (InputStream in = storage.open(path)) {
      return new String(in.readNBytes(40), StandardCharsets.UTF_8)
          .matches("(?s)|(" + header + ").*");
    }
  }

  public void write(List<String> header, Stream<List<Object>> rows) throws IOException {
    storage.publishText(path, Sheets.csv(header, rows.map(List::stream)));
  }
}
