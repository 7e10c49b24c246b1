package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.analysis.keys.KeyResults;
import dev.edgewise.jobs.analysis.keys.KeySheets;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.report.KeyReport;
import dev.edgewise.jobs.store.KeyCommit;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.RunLock;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.hadoop.fs.Path;

/**
 * A run with a network for each key of a table. Tasks read the table's files and deal its rows into
 * buckets by key, and a task for each bucket fits its keys. The driver sees no row.
 */
public record KeyedJob(Job job) {
  /** Up to this size, Spark's start would be much of the time. */
  private static final long SMALL_BYTES = 2 << 20;

  private static final int BUCKETS_PER_CORE = 4;
  private static final int FEWEST_BUCKETS = 8;

  /** Fits the keys that are new or whose rows have changed, and sums all keys up. */
  public KeyResults run(Config config, String out) throws IOException {
    Cluster cluster = job.cluster();
    Storage storage = cluster.storage();
    KeyedTable table = Objects.requireNonNull(config.keyed());
    List<KeyedTable.Piece> pieces = table.pieces(storage);
    InputFiles others = new InputFiles(storage, null);
    for (String name : table.others()) {
      others.path(name);
    }
    RunDirectory directory = RunDirectory.at(storage, out);
    Manifest wanted = Manifest.of(config, Plan.checksums(others), List.of());
    Job.requireOutside(others.used(), directory);
    Map<String, Path> files = new HashMap<>();
    pieces.forEach(piece -> files.putIfAbsent(piece.name(), piece.file()));
    Job.requireOutside(files, directory);
    directory.admit(wanted, job.overwrite());
    try (RunLock lock = new RunLock(directory)) {
      Manifest manifest = job.begin(directory, wanted);
      List<KeyCommit> stored = KeyCommit.read(directory, manifest.id(), "");
      directory.clearFiles();
      KeyCommit.reopen(directory);
      TaskRunner runner =
          cluster.runner(
              pieces.stream().mapToLong(piece -> piece.part().bytes()).sum() < SMALL_BYTES);
      int cores = Math.max(runner.cores(), cluster.coresAskedFor());
      int buckets =
          stored.isEmpty()
              ? Math.max(FEWEST_BUCKETS, BUCKETS_PER_CORE * cores)
              : stored.get(0).buckets();
      Map<String, String> inputs = Plan.stage(others, directory);
      int slots = cluster.takesWholeMachines() ? 0 : cluster.slots();
      TaskRunner.Shared<KeyTask> shared =
          runner.share(
              new KeyTask(
                  directory, manifest.id(), config.points().get(0), inputs, buckets, slots));
      job.progress().stage("Fitting a network for each " + String.join(" and ", table.by()));
      KeyProgress progress = new KeyProgress(job.progress());
      runner
          .stage(reachable(pieces, directory))
          .sort(buckets, (task, own) -> dealt(task, shared.value(), own.next()))
          .watch(
              (task, own, report) -> shared.value().run(task, own, report),
              KeyTask.NUMBERS,
              progress);
      List<KeyCommit> commits = KeyCommit.settled(directory, manifest.id());
      if (commits.isEmpty()) {
        throw new InputException(
            Readings.few(table.names()) + ": the table has a header but no rows");
      }
      progress.sayWhatChanged();
      job.progress().stage("Summing up");
      KeyResults results = KeySheets.export(runner, directory, commits, table.by());
      KeyReport.write(results, config, directory);
      storage.delete(directory.work());
      return results;
    }
  }

  private static Iterator<TaskRunner.Sorted<KeyedTable.Chunk>> dealt(
      TaskRunner.Task task, KeyTask shared, KeyedTable.Piece piece) throws IOException {
    return IteratorUtils.transformedIterator(
        shared.table().chunks(shared.directory().storage(), piece, task::closeAtEnd),
        chunk -> {
          String order = KeyedTable.Chunk.order(chunk.key());
          int bucket = Math.floorMod(RandomStream.derive(0, order, 0), shared.buckets());
          return new TaskRunner.Sorted<>(bucket, order, chunk);
        });
  }

  /**
   * Executors on other machines get copies of the driver's own files, and read all others where
   * they are.
   */
  private List<KeyedTable.Piece> reachable(List<KeyedTable.Piece> pieces, RunDirectory directory)
      throws IOException {
    List<KeyedTable.Piece> reachable = new ArrayList<>();
    for (KeyedTable.Piece piece : pieces) {
      if (job.cluster().local() || !Storage.local(piece.file())) {
        reachable.add(piece);
        continue;
      }
      Path root = new Path(directory.work(), "table/" + piece.number());
      Path copy = piece.part().file(root);
      try (InputStream in = directory.storage().open(piece.file())) {
        directory.storage().write(copy, in::transferTo);
      }
      reachable.add(piece.at(root));
    }
    return reachable;
  }
}
