package dev.edgewise.jobs.store;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The results of some keys of one bucket. It is written after the files that it names. Of two
 * commits that have a key, the later counts.
 *
 * @param whole whether it has all the keys of its bucket, so that it replaces every earlier commit
 * @param lengths the length of its file in each table
 */
public record KeyCommit(
    String run,
    String name,
    int bucket,
    int buckets,
    int sequence,
    boolean whole,
    Map<String, Long> lengths)
    implements Serializable {

  /** Those of a run whose names begin in some way, earliest first. */
  public static List<KeyCommit> read(RunDirectory directory, String run, String prefix)
      throws IOException {
    List<KeyCommit> commits = new ArrayList<>();
    for (FileStatus file : directory.storage().list(directory.path(RunDirectory.COMMITS))) {
      KeyCommit commit =
          file.getPath().getName().startsWith(prefix)
              ? Json.read(directory.storage(), file.getPath(), KeyCommit.class)
              : null;
      if (commit != null && run.equals(commit.run)) {
        commit.requireIntact(directory);
        commits.add(commit);
      }
    }
    commits.sort(Comparator.comparingInt(KeyCommit::sequence));
    return commits;
  }

  /** Its keys may be in no later table, so they are never dropped unasked. */
  private void requireIntact(RunDirectory directory) throws IOException {
    for (Map.Entry<String, Long> table : lengths.entrySet()) {
      Path file = directory.part(table.getKey(), name);
      if (!directory.storage().exists(file)
          || directory.storage().of(file).getFileStatus(file).getLen() != table.getValue()) {
        throw new InputException(
            Storage.shown(file)
                + " is missing or damaged. Put it back, or give --overwrite; or to drop only the"
                + " keys that it held, delete "
                + Storage.shown(directory.commit(name)));
      }
    }
  }

  /** Lets a run take new commits again. */
  public static void reopen(RunDirectory directory) throws IOException {
    directory.storage().delete(directory.path(RunDirectory.SETTLED));
  }

  /**
   * Stores it, unless the run was settled without it. Spark does not wait for the attempts that
   * lose a race, so one may come this far afterwards. The driver marks the run before it sweeps,
   * and an attempt writes before it looks for the mark, so one of the two always deletes the
   * commit.
   */
  void store(RunDirectory directory) throws IOException {
    Storage storage = directory.storage();

    Path mark = directory.path(RunDirectory.SETTLED);
    if (!storage.exists(mark)) {
      directory.writeCommit(name, this);
    }
    if (storage.exists(mark)
        && !ArrayUtils.contains(Json.read(storage, mark, String[].class), name)) {
      storage.delete(directory.commit(name));
      for (String table : lengths.keySet()) {
        storage.delete(directory.part(table, name));
      }
      throw new CancellationException("Another attempt has finished these keys");
    }
  }

  /**
   * The last whole commit of each bucket. All else is deleted, so that any Parquet reader sees each
   * key once.
   */
  public static List<KeyCommit> settled(RunDirectory directory, String run) throws IOException {
    Map<Integer, KeyCommit> last = new TreeMap<>();
    for (KeyCommit commit : read(directory, run, "")) {
      last.merge(commit.bucket, commit, (held, later) -> later.whole || !held.whole ? later : held);
    }
    if (!last.values().stream().allMatch(KeyCommit::whole)) {
      throw new IOException(
          "Some keys finished but are not in " + directory + ". Give the same command again");
    }
    Set<String> kept = last.values().stream().map(KeyCommit::name).collect(Collectors.toSet());
    Json.publish(directory.storage(), directory.path(RunDirectory.SETTLED), kept);
    directory.keepOnly(kept, RunDirectory.tables());
    return List.copyOf(last.values());
  }

  /** The names of those that count in a finished run, by bucket. */
  public static List<String> latest(RunDirectory directory, String run) throws IOException {
    Map<Integer, String> commits = new TreeMap<>();
    read(directory, run, "").stream()
        .filter(KeyCommit::whole)
        .forEach(commit -> commits.put(commit.bucket(), commit.name()));
    return List.copyOf(commits.values());
  }
}
