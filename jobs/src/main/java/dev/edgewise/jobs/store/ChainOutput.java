package dev.edgewise.jobs.store;

import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.numerics.Simd;
import dev.edgewise.numerics.torch.TorchSettings;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.lang3.function.FailableRunnable;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The output of one chain. A chain with a task to itself streams its rows and takes checkpoints.
 * One of many small chains, or one of a key's, holds its rows until it has ended well, since rows
 * cannot be taken back out of a shared file.
 */
public final class ChainOutput implements SampleSink, Closeable {
  private static final String MARKER = ".checkpoint.json";

  /** Is told of each step, and may throw to stop the chain. */
  @FunctionalInterface
  public interface Watcher {
    void step(long step, double loss);
  }

  /**
   * A task that has only this chain.
   *
   * @param version that of the method's checkpoints
   */
  public record Alone(TaskOutput task, int version, double checkpointSeconds) {}

  /** Written after the state that it describes, so a marker that parses vouches for all of it. */
  record Marker(
      String state,
      long length,
      long step,
      long samples,
      long entries,
      double seconds,
      double storeSeconds,
      List<String> sampleFiles,
      List<String> lossFiles,
      @Nullable List<String> parameterFiles,
      int version) {
    List<String> parameters() {
      return parameterFiles == null ? List.of() : parameterFiles;
    }
  }

  private final Tables tables;
  private final ChainKey unit;
  private final int blocks;
  private final int nodes;
  private final TargetBlock block;
  private final @Nullable Alone alone;
  private final Watcher watcher;
  private final List<Sample> heldSamples = new ArrayList<>();
  private final List<LossRow> heldLosses = new ArrayList<>();
  private final List<StatisticRow> statistics = new ArrayList<>();
  private final long started = System.nanoTime();
  private long lastCheckpoint = started;
  private Marker resumed = new Marker("", 0, 0, 0, 0, 0, 0, List.of(), List.of(), List.of(), 0);
  private @Nullable Marker written;
  private @Nullable DataInputStream state;
  private String engine = "";
  private long step;
  private long samples;
  private long entries;
  private long storeNanos;

  public ChainOutput(
      Tables tables, ChainKey unit, int blocks, int nodes, @Nullable Alone alone, Watcher watcher) {
    this.tables = tables;
    this.unit = unit;
    this.blocks = blocks;
    this.nodes = nodes;
    this.alone = alone;
    this.watcher = watcher;
    block = TargetBlock.of(unit.block(), blocks, nodes);
  }

  /**
   * Takes over the latest whole checkpoint of any earlier attempt that has its method's version,
   * and returns its state.
   */
  public @Nullable DataInputStream resume() throws IOException {
    if (alone == null) {
      return null;
    }
    TaskOutput task = alone.task;
    Map<String, Long> lengths = new HashMap<>();
    for (FileStatus file : task.storage.list(task.folder)) {
      lengths.put(file.getPath().getName(), file.getLen());
    }
    for (String name : lengths.keySet()) {
      Marker marker =
          name.endsWith(MARKER) ? Json.read(task.storage, task.file(name), Marker.class) : null;
      if (marker != null
          && marker.version == alone.version
          && marker.step > resumed.step
          && lengths.keySet().containsAll(marker.parameters())
          && lengths.getOrDefault(marker.state, -1L) == marker.length
          && lengths.keySet().containsAll(marker.sampleFiles)
          && lengths.keySet().containsAll(marker.lossFiles)) {
        resumed = marker;
      }
    }
    if (resumed.step > 0) {
      state = new DataInputStream(task.storage.open(task.file(resumed.state)));
      task.to(SampleRow.TABLE).adopt(resumed.sampleFiles);
      task.to(LossRow.TABLE).adopt(resumed.lossFiles);
      task.to(ParameterRow.TABLE).adopt(resumed.parameters());
      step = resumed.step;
      samples = resumed.samples;
      entries = resumed.entries;
    }
    return state;
  }

  /** The samples of a chain that holds them. */
  public List<Sample> heldSamples() {
    return heldSamples;
  }

  @Override
  public void sample(Sample sample) throws IOException {
    samples++;
    entries += sample.network().size();
    if (alone == null) {
      heldSamples.add(sample);
    } else {
      timed(() -> write(sample));
    }
  }

  private void write(Sample sample) throws IOException {
    RowSink<SampleRow> rows = tables.to(SampleRow.TABLE);
    for (int target = block.from(); target < block.to(); target++) {
      rows.write(SampleRow.of(unit, sample, target));
    }
    // The rows of inputs follow the nodes'. Each block has the entries of its own targets there.
    for (int input = nodes; input < sample.network().rows(); input++) {
      rows.write(SampleRow.of(unit, sample, input));
    }
    for (Parameter parameter : sample.parameters()) {
      tables.to(ParameterRow.TABLE).write(ParameterRow.of(unit, sample.step(), parameter));
    }
  }

  @Override
  public void loss(LossRecord record) throws IOException {
    LossRow row = LossRow.of(unit, record);
    if (alone == null) {
      heldLosses.add(row);
    } else {
      timed(() -> tables.to(LossRow.TABLE).write(row));
    }
  }

  private void timed(FailableRunnable<IOException> write) throws IOException {
    long before = System.nanoTime();
    write.run();
    storeNanos += System.nanoTime() - before;
  }

  @Override
  public void statistic(String name, double... values) {
    statistics.add(
        new StatisticRow(unit.point(), unit.method(), unit.chain(), name, values, null, null));
  }

  @Override
  public void edgeParameter(String name, int target, int source, double... values) {
    Integer one = source == EdgeParameters.ALL ? null : source;
    statistics.add(
        new StatisticRow(unit.point(), unit.method(), unit.chain(), name, values, target, one));
  }

  @Override
  public void engine(String name) {
    engine = name;
  }

  @Override
  public void progress(long at, double loss) {
    step = at;
    watcher.step(at, loss);
  }

  @Override
  public void checkpoint(SampleSink.State current) throws IOException {
    if (alone == null || System.nanoTime() - lastCheckpoint < 1e9 * alone.checkpointSeconds) {
      return;
    }
    TaskOutput task = alone.task;
    Storage storage = task.storage;
    Path file = task.file(UUID.randomUUID().toString());
    storage.write(file, out -> current.writeTo(new DataOutputStream(out)));
    Marker marker =
        new Marker(
            file.getName(),
            storage.of(file).getFileStatus(file).getLen(),
            step,
            samples,
            entries,
            seconds(),
            storeSeconds(),
            task.to(SampleRow.TABLE).seal(),
            task.to(LossRow.TABLE).seal(),
            task.to(ParameterRow.TABLE).seal(),
            alone.version);
    storage.write(file.suffix(MARKER), out -> out.write(Json.MAPPER.writeValueAsBytes(marker)));
    if (written != null) {
      storage.delete(task.file(written.state + MARKER));
      storage.delete(task.file(written.state));
    }
    written = marker;
    lastCheckpoint = System.nanoTime();
  }

  private double seconds() {
    return resumed.seconds + (System.nanoTime() - started) / 1e9;
  }

  private double storeSeconds() {
    return resumed.storeSeconds + storeNanos / 1e9;
  }

  /** Keeps the chain's rows if it is done, and otherwise drops every one. */
  public Outcome end(String status, String message, String device, int threads) throws IOException {
    boolean done = status.equals(Outcome.DONE);
    if (done) {
      for (Sample sample : heldSamples) {
        timed(() -> write(sample));
      }
      timed(() -> tables.to(LossRow.TABLE).writeAll(heldLosses));
      timed(() -> tables.to(StatisticRow.TABLE).writeAll(statistics));
    } else if (alone != null) {
      alone.task.to(SampleRow.TABLE).discard();
      alone.task.to(LossRow.TABLE).discard();
      alone.task.to(ParameterRow.TABLE).discard();
    }
    return new Outcome(
        unit.point(),
        unit.method(),
        unit.chain(),
        unit.block(),
        blocks,
        status,
        message,
        engine,
        device,
        step,
        done ? samples : 0,
        done ? entries : 0,
        seconds(),
        storeSeconds(),
        resumed.step,
        threads,
        Simd.available(),
        TorchSettings.telemetryOff());
  }

  @Override
  public void close() throws IOException {
    if (state != null) {
      state.close();
    }
  }
}
