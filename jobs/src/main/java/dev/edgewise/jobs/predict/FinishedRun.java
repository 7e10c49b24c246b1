package dev.edgewise.jobs.predict;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Job;
import dev.edgewise.jobs.store.KeyCommit;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredKeys;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.function.FailableConsumer;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** A finished run, as forecasts and questions read it. */
public record FinishedRun(
    RunDirectory directory, Manifest manifest, Config config, JsonNode summary) {
  /** Up to this many bytes of samples, Spark's start would be much of the time. */
  private static final long SMALL_BYTES = 64 << 20;

  /** What a task makes of one key. */
  public interface KeyWork<R> extends Serializable {
    List<R> on(StoredKeys.Key key) throws IOException;
  }

  public static FinishedRun of(RunDirectory directory) throws IOException {
    Manifest manifest = directory.manifest();
    if (manifest == null) {
      throw new InputException(directory + ": there is no Edgewise run here (no run.json)");
    }
    JsonNode summary =
        Json.read(directory.storage(), directory.path(ResultFile.SUMMARY), JsonNode.class);
    if (summary == null) {
      throw new InputException(directory + ": the run is not finished. Give its command again");
    }
    Config config = Config.stored(manifest.given(), "run.json", List.of());
    return new FinishedRun(directory, manifest, config, summary);
  }

  /** The last of some methods that has a name, or without a name the last of all. */
  public static @Nullable Method last(List<Method> methods, @Nullable String name) {
    Stream<Method> named =
        methods.stream().filter(each -> name == null || each.name().equalsIgnoreCase(name));
    return named.reduce((earlier, later) -> later).orElse(null);
  }

  /** The columns of a key; none for a run without. */
  public List<String> by() {
    KeyedTable keyed = config.keyed();
    return keyed == null ? List.of() : List.copyOf(keyed.by());
  }

  /** What the summary says of one method, by point. */
  public SortedMap<Integer, JsonNode> results(Method method) {
    SortedMap<Integer, JsonNode> results = new TreeMap<>();
    for (JsonNode row : summary.path("results")) {
      if (row.path("method").asText().equals(method.name())) {
        results.put(row.path("point").asInt(), row);
      }
    }
    return results;
  }

  public PooledRuns pool() throws IOException {
    return new PooledRuns(Job.members(directory), config);
  }

  /** Those of a run of keys. */
  public List<String> commits() throws IOException {
    return KeyCommit.latest(directory, manifest.id());
  }

  /** For work on its samples. */
  public TaskRunner runner(Cluster cluster) throws IOException {
    List<FileStatus> files = directory.storage().list(directory.path(RunDirectory.SAMPLES));
    return cluster.runner(files.stream().mapToLong(FileStatus::getLen).sum() < SMALL_BYTES);
  }

  /**
   * The results of all keys in their order, or of the {@code only} one if it is given. Each bucket
   * is a task.
   */
  public <R> List<R> overKeys(TaskRunner runner, String method, List<String> only, KeyWork<R> work)
      throws IOException {
    TaskRunner.Shared<StoredKeys> keys =
        runner.share(new StoredKeys(directory, by(), method, only));
    TaskRunner.Work<String, TaskRunner.Sorted<R>> bucket =
        (task, commit) -> {
          List<TaskRunner.Sorted<R>> found = new ArrayList<>();
          FailableConsumer<StoredKeys.Key, IOException> visit =
              key -> {
                task.requireWanted();
                for (R result : work.on(key)) {
                  String place = String.format(Locale.ROOT, "\0%09d", found.size());
                  found.add(
                      new TaskRunner.Sorted<>(
                          0, KeyedTable.Chunk.order(key.key()) + place, result));
                }
              };
          keys.value().forEach(commit.next(), visit);
          return found.iterator();
        };
    return runner.stage(commits()).sort(1, bucket).collect();
  }
}
