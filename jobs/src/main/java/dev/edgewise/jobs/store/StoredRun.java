package dev.edgewise.jobs.store;

import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.StoredData.InFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/**
 * The commits that count in a run: those whose files are all there, with no chain twice. Two
 * attempts at a task may both commit, and then the first by name wins.
 */
public record StoredRun(RunDirectory directory, Manifest manifest, List<Commit> commits) {

  public static StoredRun read(RunDirectory directory, Manifest manifest) throws IOException {
    Storage storage = directory.storage();
    Map<String, Long> lengths = new HashMap<>();
    for (String table : RunDirectory.TRAINING_TABLES) {
      for (FileStatus file : storage.list(directory.path(table))) {
        lengths.put(table + "/" + file.getPath().getName(), file.getLen());
      }
    }
    List<Commit> commits = new ArrayList<>();
    Set<ChainKey> seen = new HashSet<>();
    for (FileStatus file : storage.list(directory.path(RunDirectory.COMMITS))) {
      Commit commit = Json.read(storage, file.getPath(), Commit.class);
      if (commit != null
          && manifest.id().equals(commit.run())
          && intact(commit, lengths)
          && commit.outcomes().stream().map(Outcome::key).noneMatch(seen::contains)) {
        commit.outcomes().forEach(outcome -> seen.add(outcome.key()));
        commits.add(commit);
      }
    }
    return new StoredRun(directory, manifest, commits);
  }

  private static boolean intact(Commit commit, Map<String, Long> lengths) {
    String file = "/" + Commit.fileName(commit.name());
    return commit.lengths().entrySet().stream()
        .allMatch(table -> table.getValue().equals(lengths.get(table.getKey() + file)));
  }

  /** Without tasks in which every chain failed for a reason that may have passed. */
  public StoredRun withoutFailures() {
    Predicate<Outcome> lasting =
        outcome -> outcome.done() || outcome.status().equals(Outcome.DIVERGED);
    List<Commit> kept =
        commits.stream().filter(commit -> commit.outcomes().stream().anyMatch(lasting)).toList();
    return new StoredRun(directory, manifest, kept);
  }

  /**
   * Deletes the records and files of all other commits, so that any Parquet reader sees just these.
   */
  public StoredRun swept() throws IOException {
    directory.keepOnly(
        commits.stream().map(Commit::name).collect(Collectors.toSet()),
        RunDirectory.TRAINING_TABLES.stream());
    return this;
  }

  public List<Outcome> outcomes() {
    return commits.stream()
        .flatMap(commit -> commit.outcomes().stream())
        .sorted(Comparator.comparing(Outcome::key, ChainKey.ORDER))
        .toList();
  }

  /** Where the dataset of each point is, for the points that have one. */
  public Map<Integer, StoredData.Location> data() {
    Map<Integer, Commit> owners = new HashMap<>();
    commits.forEach(commit -> commit.data().forEach(data -> owners.put(data.point(), commit)));
    Map<Integer, StoredData.Location> locations = new HashMap<>();
    for (Commit commit : commits) {
      for (Commit.Data data : commit.data()) {
        Commit observations = owners.get(data.observationsAt());
        if (observations != null) {
          InFile nodes = rows(StoredData.NODES, commit, data.point());
          InFile networks = rows(StoredData.NETWORKS, commit, data.point());
          InFile inputs = rows(StoredData.INPUTS, observations, data.observationsAt());
          Path preparation = directory.preparation(data.point());
          locations.put(
              data.point(), new StoredData.Location(data, nodes, networks, inputs, preparation));
        }
      }
    }
    return locations;
  }

  private InFile rows(RunTable<?> table, Commit commit, int point) {
    boolean written = commit.lengths().containsKey(table.name());
    return new InFile(written ? directory.part(table.name(), commit.name()) : null, point);
  }
}
