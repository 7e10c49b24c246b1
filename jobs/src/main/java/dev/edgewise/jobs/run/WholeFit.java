package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.analysis.aggregate.HeldAnalysis;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ChainOutput;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.numerics.torch.Torch;
import dev.edgewise.numerics.torch.TorchSettings;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.slf4j.LoggerFactory;

/** One problem from its data to its verdict, on this thread and in memory. */
public final class WholeFit {
  /**
   * The heap that an entry of a sample takes, with its parameters, its rows and its part of the
   * analysis.
   */
  private static final int ENTRY_BYTES = 130;

  private WholeFit() {}

  /**
   * The chains get the seeds that they would in a run of this problem alone, and their rows go to
   * the tables.
   *
   * @throws InputException if it needs more heap than it may take
   */
  public static HeldAnalysis of(
      Experiment experiment,
      Dataset data,
      List<String> notes,
      TaskRunner.Task task,
      long heapBytes,
      HeldTables tables)
      throws IOException {
    TorchSettings.apply();
    TorchSettings.useThreads(task.cores());
    List<PlannedChain> units =
        Plan.units(0, experiment, Plan.size(data, experiment, "The data"), 0, null);
    double needed =
        units.stream().mapToDouble(unit -> ENTRY_BYTES * unit.sampleEntries()).sum()
            + (double)
                units.stream().mapToLong(unit -> unit.heapBytes() * unit.blocks()).max().orElse(0);
    if (needed > (double) heapBytes) {
      String size = data.rows() + " nodes and " + data.transitions(0) + " steps";
      throw tooLarge(size + " need about " + ResourceEstimate.bytes((long) needed), heapBytes);
    }
    PreparedProblem prepared = PreparedProblem.of(experiment.problem(data), experiment.path());
    String device = Devices.choose(experiment.device(), task.gpus(), Torch::gpuCount);
    Map<ChainKey, List<Sample>> samples = new LinkedHashMap<>();
    units.removeIf(unit -> unit.key().block() > 0);
    units.sort(Comparator.comparing(unit -> unit.startsFrom() != null));
    for (PlannedChain unit : units) {
      List<Sample> start = samples.get(ChainTask.startKey(unit));
      Network warm = start == null ? null : start.get(start.size() - 1).network();
      int nodes = unit.dimensions().rows();
      ChainOutput sink =
          new ChainOutput(tables, unit.key(), 1, nodes, null, (step, loss) -> task.requireWanted());
      prepared.run(unit.method(), new Chain(unit.seed(), 0, 1, 1, device, warm, null), sink);
      tables.rows(Outcome.TABLE).add(sink.end(Outcome.DONE, "", device, 1));
      samples.put(unit.key(), sink.heldSamples());
    }
    return new HeldAnalysis(experiment, prepared, samples, tables, notes);
  }

  static InputException tooLarge(String need, long heapBytes) {
    return new InputException(
        "This key is too large for one task: its "
            + need
            + ", and a task has "
            + ResourceEstimate.bytes(heapBytes)
            + ". Give it to infer alone, or raise spark.executor.memory (locally,"
            + " spark.driver.memory)");
  }

  /**
   * Why one problem failed, in a line. A failure that is the machine's, or the job's end, is thrown
   * on.
   */
  public static String cause(RuntimeException failure) {
    if (failure instanceof CancellationException || failure instanceof UncheckedIOException) {
      throw failure;
    }
    ChainTask.failTaskForMachine(failure);
    if (failure instanceof InputException || failure instanceof DivergedException) {
      return String.valueOf(failure.getMessage());
    }
    LoggerFactory.getLogger(WholeFit.class).error("A fit failed", failure);
    return failure.toString().lines().findFirst().orElse("");
  }
}
