package dev.edgewise.jobs.store;

import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.fs.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.hadoop.fs.Path;

/** Everything that one attempt at a task writes. Until {@link #commit}, none of it counts. */
public final class TaskOutput implements Tables, Closeable {
  final Storage storage;
  final String attempt;
  final Path folder;
  private final RunDirectory directory;
  private final String run;
  private final Map<String, PendingTable<?>> tables = new LinkedHashMap<>();
  private final List<Commit.Data> data = new ArrayList<>();

  /** All attempts at a task, in this driver's life or a later one, must give it the same name. */
  public TaskOutput(RunDirectory directory, String run, String task) {
    this.directory = directory;
    this.run = run;
    storage = directory.storage();
    attempt = task + "-" + UUID.randomUUID().toString().substring(0, 8);
    folder = new Path(directory.work(), run + "/" + task);
  }

  @Override
  @SuppressWarnings("unchecked") // A name always goes with the same schema.
  public <T> PendingTable<T> to(RunTable<T> table) {
    return (PendingTable<T>)
        tables.computeIfAbsent(
            table.name(), added -> new PendingTable<>(directory, table, folder, attempt));
  }

  /** One that all attempts at the task can see. */
  Path file(String name) {
    return new Path(folder, name);
  }

  /** Stores a point's dataset; its observations only if no earlier point has the same. */
  public void data(
      int point, int observationsAt, Problem problem, String fingerprint, List<String> notes)
      throws IOException {
    StoredData.write(this, point, problem, point == observationsAt);
    int rows = problem.data().rows();
    int columns = problem.data().columns();
    int transitions = problem.dimensions().transitions();
    data.add(
        new Commit.Data(point, observationsAt, rows, columns, transitions, fingerprint, notes));
  }

  /** Puts the rows so far in their tables, and notes the lengths of those files. */
  void publish(Map<String, Long> lengths) throws IOException {
    for (PendingTable<?> pending : tables.values()) {
      pending.publish(lengths);
    }
    tables.clear();
  }

  public void commit(List<Outcome> outcomes) throws IOException {
    Map<String, Long> lengths = new TreeMap<>();
    publish(lengths);
    directory.writeCommit(attempt, new Commit(run, attempt, lengths, outcomes, data));
    storage.delete(folder);
  }

  @Override
  public void close() {
    tables.values().forEach(PendingTable::discard);
  }
}
