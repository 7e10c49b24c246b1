package dev.edgewise.jobs.store;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.jobs.parquet.TableWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The rows that one attempt at a task adds to one table. They go to a file aside, which a
 * checkpoint may seal; at the end the sealed files and the open one become the task's file in the
 * table.
 */
final class PendingTable<T> implements RowSink<T> {
  private final RunDirectory directory;
  private final RunTable<T> table;
  private final Path folder;
  private final Path target;
  private final Path draft;

  /** Another attempt may be using these too, so they are copied and never moved. */
  private final List<String> sealed = new ArrayList<>();

  /** Whole files of other commits that go before those. */
  private final List<Path> included = new ArrayList<>();

  private @Nullable TableWriter<T> writer;

  PendingTable(RunDirectory directory, RunTable<T> table, Path folder, String attempt) {
    this.directory = directory;
    this.table = table;
    this.folder = folder;
    target = directory.part(table.name(), attempt);
    draft = Storage.staged(target) ? new Path(folder, attempt + "." + table.name()) : target;
  }

  @Override
  public void write(T row) throws IOException {
    if (writer == null) {
      writer = new TableWriter<>(directory.storage(), draft, table.schema());
    }
    writer.write(row);
  }

  /** The names of the files that hold all rows so far. */
  List<String> seal() throws IOException {
    if (closeWriter()) {
      String name = UUID.randomUUID() + "." + table.name();
      directory.storage().reveal(draft, new Path(folder, name));
      sealed.add(name);
    }
    return List.copyOf(sealed);
  }

  void include(Path file) {
    included.add(file);
  }

  void adopt(List<String> names) {
    sealed.addAll(names);
  }

  /** Puts the file in its table, and notes its length unless there were no rows. */
  void publish(Map<String, Long> lengths) throws IOException {
    Storage storage = directory.storage();
    if (!sealed.isEmpty() || !included.isEmpty()) {
      List<Path> parts = new ArrayList<>(included);
      seal().forEach(name -> parts.add(new Path(folder, name)));
      TableWriter.concatenate(storage, parts, draft, table.schema());
    } else if (!closeWriter()) {
      return;
    }
    storage.reveal(draft, target);
    lengths.put(table.name(), storage.of(target).getFileStatus(target).getLen());
  }

  /** Forgets all rows. It also tidies up after a failure, so it does not fail itself. */
  void discard() {
    sealed.clear();
    try {
      try {
        closeWriter();
      } finally {
        directory.storage().delete(draft);
      }
    } catch (IOException | RuntimeException e) {
      LoggerFactory.getLogger(PendingTable.class)
          .warn("Left {} for the driver to sweep up", draft, e);
    }
  }

  private boolean closeWriter() throws IOException {
    TableWriter<T> open = writer;
    writer = null;
    if (open != null) {
      open.close();
    }
    return open != null;
  }
}
