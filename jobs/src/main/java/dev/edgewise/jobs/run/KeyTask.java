package dev.edgewise.jobs.run;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.analysis.keys.KeySheets;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.read.source.KeyRecording;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.KeyOutput;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * What a task does with its bucket of keys: it takes each from its rows to its verdict, unless that
 * is stored already.
 *
 * @param inputs the copies of the files beside the table, by name
 * @param slots the tasks that share one heap; 0 if the executor has all its machine's cores
 */
@DefaultSerializer(JavaSerializer.class)
record KeyTask(
    RunDirectory directory,
    String run,
    Experiment experiment,
    Map<String, String> inputs,
    int buckets,
    int slots)
    implements Serializable {
  /** The heap that a byte of a key's rows takes while they are read. */
  private static final int READING_BYTES = 14;

  /**
   * What a task reports: the keys that it has fitted, kept as they were, and fitted again for new
   * rows.
   */
  static final int NUMBERS = 3;

  KeyedTable table() {
    return Objects.requireNonNull(experiment.keyed());
  }

  /** The chunks of one key follow one another. */
  void run(TaskRunner.Task task, Iterator<KeyedTable.Chunk> chunks, Consumer<double[]> progress)
      throws IOException {
    new ChainTask.Shared(directory, run, inputs).requireVisible();
    int sharing =
        slots > 0 ? slots : Math.max(1, Runtime.getRuntime().availableProcessors() / task.cores());
    long heap = (long) (0.7 * (double) Runtime.getRuntime().maxMemory() / sharing);
    double[] counts = new double[NUMBERS];
    long committed = System.nanoTime();
    try (KeyOutput output = new KeyOutput(directory, run, table().by(), task.number(), buckets)) {
      for (KeyedTable.Chunk next = chunks.hasNext() ? chunks.next() : null; next != null; ) {
        List<String> key = next.key();
        List<KeyedTable.Chunk> own = new ArrayList<>();
        long bytes = 0;
        for (;
            next != null && next.key().equals(key);
            next = chunks.hasNext() ? chunks.next() : null) {
          bytes += READING_BYTES * (long) next.rows().length;
          if (bytes < heap) {
            own.add(next);
          }
        }
        task.requireWanted();
        counts[fit(task, key, own, bytes, heap, output)]++;
        progress.accept(counts);
        if (System.nanoTime() - committed > 1e9 * experiment.checkpointSeconds()) {
          output.checkpoint();
          committed = System.nanoTime();
        }
      }
      output.finish();
    }
  }

  /** Returns which of the numbers the key adds to. */
  private int fit(
      TaskRunner.Task task,
      List<String> key,
      List<KeyedTable.Chunk> chunks,
      long bytes,
      long heap,
      KeyOutput output)
      throws IOException {
    KeyOutput.Stored before = output.stored(key);
    boolean fitted = before != null && before.error() == null;
    if (bytes >= heap && fitted) {
      throw new InputException(
          "The key "
              + String.join(", ", key)
              + " is stored, but its rows are now too large for one task. Raise the memory, or"
              + " leave it out of the table");
    }
    String fingerprint = "";
    HeldTables tables = new HeldTables();
    KeyRow row;
    try {
      if (key.contains("")) {
        throw new InputException(
            chunks.stream().findFirst().map(chunk -> chunk.name() + ": ").orElse("")
                + "these rows have no value of "
                + table().by().get(key.indexOf("")));
      }
      if (bytes >= heap) {
        throw WholeFit.tooLarge("rows need about " + ResourceEstimate.bytes(bytes), heap);
      }
      KeyRecording recording = new KeyRecording(table(), chunks);
      fingerprint = recording.fingerprint();
      if (fitted && before != null && before.fingerprint().equals(fingerprint)) {
        return 1;
      }
      List<String> notes = new ArrayList<>();
      Dataset data =
          recording.load(
              experiment.data(), new InputFiles(directory.storage(), inputs), notes::add);
      row = WholeFit.of(experiment, data, notes, task, heap, tables).finishKey(fingerprint);
    } catch (RuntimeException e) {
      row = KeyRow.failed(WholeFit.cause(e), fingerprint);
      if (before != null
          && fingerprint.equals(before.fingerprint())
          && Objects.equals(row.error(), before.error())) {
        return 1;
      }
      tables = new HeldTables();
      new KeySheets().addTo(tables, row, Stream.empty());
    }
    output.add(key, row, tables);
    return fitted ? 2 : 0;
  }
}
