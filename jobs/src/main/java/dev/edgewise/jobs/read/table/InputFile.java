package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.file.TextFile;
import dev.edgewise.jobs.read.file.TextForm;
import java.io.IOException;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;

/** A file or a folder that a config names, with what the user has said of how text is written. */
public record InputFile(InputFiles files, String name, TextForm form, Consumer<String> notes)
    implements NamedInput {

  /** Another one, which is written in the same way. */
  public InputFile other(String otherName) {
    return new InputFile(files, otherName, form, notes);
  }

  public InputFile child(String childName) {
    return other(name + "/" + childName);
  }

  public boolean exists() throws IOException {
    return files.exists(name);
  }

  public Storage storage() {
    return files.storage();
  }

  public Path path() throws IOException {
    return files.path(name);
  }

  public long bytes() throws IOException {
    return storage().of(path()).getFileStatus(path()).getLen();
  }

  public Format format() throws IOException {
    return Format.of(storage(), path(), name);
  }

  /** Any one of the expected lower-case column names marks its header. */
  public Table table(String... expected) throws IOException {
    return Table.open(this, Set.of(expected), Selection.WHOLE);
  }

  public TextFile text(long mostBytes) throws IOException {
    return new TextFile(storage(), path(), name, mostBytes, form.encoding());
  }
}
