package dev.edgewise.jobs.store;

import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.numerics.Indices;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * What one attempt at a bucket of keys writes. It commits now and then, so that little is lost with
 * it, and at the end joins all of the bucket's commits into one. It deletes nothing that another
 * attempt could need.
 */
public final class KeyOutput implements Closeable {
  /**
   * What is remembered of a key's row.
   *
   * @param place that of its commit among the bucket's
   */
  public record Stored(@Nullable String error, String fingerprint, int place) {}

  private final RunDirectory directory;
  private final String run;
  private final List<String> by;
  private final int bucket;
  private final int buckets;
  private final List<KeyCommit> commits;

  /** For each key, the row that counts. */
  private final Map<List<String>, Stored> stored = new HashMap<>();

  /** The places of the commits that have a key that a later one replaces. */
  private final Set<Integer> outdated = new HashSet<>();

  private final String task;
  private TaskOutput pending;

  public KeyOutput(RunDirectory directory, String run, List<String> by, int bucket, int buckets)
      throws IOException {
    this.directory = directory;
    this.run = run;
    this.by = by;
    this.bucket = bucket;
    this.buckets = buckets;
    task = "p0-keys-c" + bucket;
    pending = new TaskOutput(directory, run, task);
    commits = KeyCommit.read(directory, run, task + "-");
    int lastWhole =
        IntStream.range(0, commits.size()).filter(n -> commits.get(n).whole()).max().orElse(0);
    commits.subList(0, lastWhole).clear();
    for (int n = 0; n < commits.size(); n++) {
      int place = n;
      Path file = directory.part(KeyRow.TABLE.name(), commits.get(n).name());
      BiConsumer<List<String>, KeyRow> note = (key, row) -> note(key, row, place);
      KeyRow.forEach(directory.storage(), file, KeyRow.TABLE.schema(), by, note);
    }
  }

  private void note(List<String> key, KeyRow row, int place) {
    Stored before = stored.put(key, new Stored(row.error(), row.fingerprint(), place));
    if (before != null) {
      outdated.add(before.place);
    }
  }

  /** Null for a key that is new. */
  public @Nullable Stored stored(List<String> key) {
    return stored.get(key);
  }

  public void add(List<String> key, KeyRow row, HeldTables held) throws IOException {
    held.rows(KeyRow.TABLE).add(row);
    for (RunTable<?> table : held.tables()) {
      add(key.toArray(), table, held);
    }
    note(key, row, commits.size());
  }

  private <T> void add(Object[] key, RunTable<T> table, HeldTables held) throws IOException {
    var file = pending.to(new RunTable<>(table.name(), KeyRow.keyed(table.schema(), by)));
    for (T row : held.rows(table)) {
      file.write(ArrayUtils.addAll(table.schema().toValues().apply(row), key));
    }
  }

  /** Commits the keys since the last commit, if there are any. */
  public void checkpoint() throws IOException {
    commit(new TreeMap<>(), false);
  }

  private void commit(Map<String, Long> lengths, boolean whole) throws IOException {
    pending.publish(lengths);
    if (!lengths.isEmpty()) {
      int sequence = commits.stream().mapToInt(KeyCommit::sequence).max().orElse(0) + 1;
      KeyCommit commit =
          new KeyCommit(run, pending.attempt, bucket, buckets, sequence, whole, lengths);
      commit.store(directory);
      commits.add(commit);
      pending = new TaskOutput(directory, run, task);
    }
  }

  /** Leaves one commit that has all the bucket's keys. */
  public void finish() throws IOException {
    commit(new TreeMap<>(), commits.isEmpty());
    if (commits.isEmpty() || commits.get(commits.size() - 1).whole()) {
      return;
    }
    Map<String, Long> lengths = new TreeMap<>();
    Stream<String> tables = commits.stream().flatMap(commit -> commit.lengths().keySet().stream());
    for (String table : tables.distinct().toList()) {
      IntPredicate holds = n -> commits.get(n).lengths().containsKey(table);
      int[] places = Indices.where(commits.size(), holds);
      Path first = directory.part(table, commits.get(places[0]).name());
      Schema<Object[]> schema = TableReader.schemaOf(directory.storage(), first);
      PendingTable<Object[]> joined = pending.to(new RunTable<>(table, schema));
      for (int n : places) {
        copy(directory.part(table, commits.get(n).name()), n, schema, joined);
      }
      pending.publish(lengths);
    }
    commit(lengths, true);
  }

  private void copy(Path file, int place, Schema<Object[]> schema, PendingTable<Object[]> joined)
      throws IOException {
    if (!outdated.contains(place)) {
      joined.include(file);
      return;
    }
    try (TableReader<Object[]> reader = new TableReader<>(directory.storage(), file, schema)) {
      for (Object[] row = reader.next(); row != null; row = reader.next()) {
        if (Objects.requireNonNull(stored.get(KeyRow.keyOf(row, by.size()))).place == place) {
          joined.write(row);
        }
      }
    }
  }

  @Override
  public void close() {
    pending.close();
  }
}
