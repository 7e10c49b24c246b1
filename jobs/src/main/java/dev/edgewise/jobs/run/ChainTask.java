package dev.edgewise.jobs.run;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.InputException;
import dev.edgewise.MachineFault;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ChainOutput;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.PreparedProblems;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.SampleReader;
import dev.edgewise.jobs.store.TaskOutput;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.numerics.torch.Torch;
import dev.edgewise.numerics.torch.TorchSettings;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.ParquetRuntimeException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What one task does: it runs each chain, and commits them together. A chain that fails is
 * recorded. A failure of storage or of the machine fails the task and leaves its checkpoints, so
 * that Spark tries it again elsewhere.
 *
 * @param starts the sample files that hold the chains that these start from
 * @param spareCores what the task may use even if Spark gave it fewer
 */
@DefaultSerializer(JavaSerializer.class)
record ChainTask(List<PlannedChain> units, List<Path> starts, int spareCores)
    implements Serializable {

  /**
   * The later points of a sweep are prepared again by whoever needs them, so that the files stay
   * few.
   */
  private static final int STORED_PREPARATIONS = 100;

  /** What all the tasks of a run share. */
  @DefaultSerializer(JavaSerializer.class)
  record Shared(RunDirectory directory, String run, Map<String, String> inputs)
      implements Serializable {
    DatasetCache.Loaded load(Experiment experiment) throws IOException {
      return DatasetCache.load(experiment.data(), new InputFiles(directory.storage(), inputs));
    }

    /** The first unit of a point stores it. */
    PreparedProblem prepared(PlannedChain unit) throws IOException {
      DatasetCache.Loaded loaded = load(unit.experiment());
      Path file = directory.preparation(unit.key().point());
      Storage storage = directory.storage();
      PreparedProblem prepared =
          PreparedProblems.of(
              storage, file, unit.experiment(), loaded.fingerprint(), loaded.data(), loaded::data);
      if (unit.observationsAt() >= 0 && unit.key().point() < STORED_PREPARATIONS) {
        PreparedProblems.store(storage, file, prepared);
      }
      return prepared;
    }

    void requireVisible() throws IOException {
      if (!directory.visible()) {
        throw new InputException(
            directory
                + " is not visible on an executor. On a cluster --out must be on shared storage,"
                + " such as hdfs:// or s3a://");
      }
    }
  }

  /** Its progress is what {@link TrainingProgress} takes. */
  void run(TaskRunner.Task task, Shared shared, Consumer<double[]> progress) throws IOException {
    TorchSettings.apply();
    TorchSettings.useThreads(task.cores());
    shared.requireVisible();
    Map<ChainKey, Network> warm = warmStarts(shared.directory.storage());
    List<Outcome> outcomes = new ArrayList<>();
    PlannedChain first = units.get(0);
    String extent =
        units.size() > 1 ? "-n" + units.size() : first.blocks() > 1 ? "-of" + first.blocks() : "";
    try (TaskOutput output =
        new TaskOutput(shared.directory, shared.run, first.key().label() + extent)) {
      double[] done = new double[2];
      for (PlannedChain unit : units) {
        double seconds = TaskPacking.seconds(unit);
        ChainOutput.Watcher watcher =
            (step, loss) -> {
              task.requireWanted();
              double share = Math.min(1, (double) step / (double) unit.cost().steps());
              progress.accept(
                  new double[] {done[0], done[1] + seconds * share, (double) step, loss});
            };
        outcomes.add(run(task, unit, shared, output, warm.get(startKey(unit)), watcher));
        done[0] += 1.0 / unit.blocks();
        done[1] += seconds;
        progress.accept(new double[] {done[0], done[1], 0, 0});
      }
      output.commit(outcomes);
    }
  }

  private Outcome run(
      TaskRunner.Task task,
      PlannedChain unit,
      Shared shared,
      TaskOutput output,
      @Nullable Network start,
      ChainOutput.Watcher watcher)
      throws IOException {
    Experiment experiment = unit.experiment();

    String device = Devices.choose(experiment.device(), task.gpus(), Torch::gpuCount);

    int threads = Math.max(task.cores(), spareCores);

    RuntimeException unloaded = null;
    try {
      if (unit.refusal() != null) {
        throw new InputException(unit.refusal());
      }
      DatasetCache.Loaded loaded = shared.load(experiment);
      if (unit.observationsAt() >= 0) {
        Problem posed = experiment.problem(loaded.data());
        output.data(
            unit.key().point(), unit.observationsAt(), posed, loaded.fingerprint(), loaded.notes());
      }
    } catch (InputException | IllegalArgumentException | ArithmeticException e) {
      failTaskForMachine(e);
      unloaded = e;
    }
    ChainOutput.Alone alone =
        new ChainOutput.Alone(
            output, unit.method().checkpointVersion(), experiment.checkpointSeconds());
    int nodes = unit.dimensions().rows();
    try (ChainOutput sink =
        new ChainOutput(
            output, unit.key(), unit.blocks(), nodes, units.size() == 1 ? alone : null, watcher)) {
      try {
        if (unloaded != null) {
          throw unloaded;
        }
        DataInputStream state = sink.resume();
        Survey survey = SurveyTask.read(unit, shared);
        int block = unit.key().block();
        Chain chain =
            new Chain(unit.seed(), block, unit.blocks(), threads, device, start, state, survey);
        shared.prepared(unit).run(unit.method(), chain, sink);
      } catch (DivergedException e) {
        return sink.end(Outcome.DIVERGED, String.valueOf(e.getMessage()), device, threads);
      } catch (InputException e) {
        failTaskForMachine(e);
        return sink.end(Outcome.REFUSED, String.valueOf(e.getMessage()), device, threads);
      } catch (CancellationException | UncheckedIOException | ParquetRuntimeException e) {
        throw e;
      } catch (RuntimeException e) {
        failTaskForMachine(e);
        LoggerFactory.getLogger(ChainTask.class).error("{} failed", unit.key(), e);
        return sink.end(
            Outcome.FAILED, e.toString().lines().findFirst().orElse(""), device, threads);
      }
      return sink.end(
          Outcome.DONE, Devices.warning(experiment.device(), task.gpus(), device), device, threads);
    }
  }

  /**
   * The driver has read every input already, so a failure to read one here is the machine's too.
   */
  static void failTaskForMachine(RuntimeException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof MachineFault fault) {
        throw fault;
      }
      if (cause instanceof IOException || cause instanceof Error || Torch.blamesMachine(cause)) {
        throw new MachineFault(cause.toString(), cause);
      }
    }
  }

  static ChainKey startKey(PlannedChain unit) {
    return new ChainKey(
        unit.key().point(), String.valueOf(unit.startsFrom()), unit.key().chain(), 0);
  }

  /** The last sample of each chain that one of these starts from. */
  private Map<ChainKey, Network> warmStarts(Storage storage) throws IOException {
    Map<ChainKey, EdgeIndex> wanted = new HashMap<>();
    for (PlannedChain unit : units) {
      Dimensions size = unit.dimensions();
      wanted.put(startKey(unit), new EdgeIndex(size.rows(), size.columns(), true));
    }
    Map<ChainKey, Network> found = new HashMap<>();
    for (Path start : starts) {
      try (SampleReader reader = new SampleReader(storage, List.of(start), wanted::get)) {
        for (SampleReader.Stored next = reader.next(); next != null; next = reader.next()) {
          found.put(next.unit(), next.sample().network());
        }
      }
    }
    return found;
  }
}
