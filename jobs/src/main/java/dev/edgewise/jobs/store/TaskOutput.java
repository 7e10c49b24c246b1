package dev.edgewise.jobs.store;

import dev.edgewise.data.Dataset;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Schema;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.hadoop.fs.Path;

/** Everything that one attempt at a task writes. Until {@link #commit}, none of it counts. */
public final class TaskOutput implements Closeable {
  private final RunDirectory directory;
  private final String run;
  private final String task;
  private final String attempt;
  private final Path folder;
  final PendingTable<SampleRow> samples;
  final PendingTable<LossRow> losses;
  final PendingTable<ParameterRow> parameters;
  final PendingTable<StatisticRow> statistics;
  private final PendingTable<StoredData.InputRow> inputs;
  private final PendingTable<StoredData.NetworkRow> networks;
  private final PendingTable<StoredData.NodeRow> nodes;
  private final List<Commit.Data> data = new ArrayList<>();
  private boolean committed;

  /** All attempts at a task, in this driver's life or a later one, must give it the same name. */
  public TaskOutput(RunDirectory directory, String run, String task) {
    this.directory = directory;
    this.run = run;
    this.task = task;
    attempt = task + "-" + UUID.randomUUID().toString().substring(0, 8);
    folder = new Path(directory.work(), run + "/" + task);
    samples = table(RunDirectory.SAMPLES, SampleRow.SCHEMA);
    parameters = table(RunDirectory.PARAMETERS, ParameterRow.SCHEMA);
    losses = table(RunDirectory.LOSSES, LossRow.SCHEMA);
    statistics = table(RunDirectory.STATISTICS, StatisticRow.SCHEMA);
    inputs = table(RunDirectory.INPUTS, StoredData.INPUTS);
    networks = table(RunDirectory.NETWORKS, StoredData.NETWORKS);
    nodes = table(RunDirectory.NODES, StoredData.NODES);
  }

  private <T> PendingTable<T> table(String name, Schema<T> schema) {
    return new PendingTable<>(directory, name, schema, folder, attempt);
  }

  Storage storage() {
    return directory.storage();
  }

  Path folder() {
    return folder;
  }

  /** Stores a point's dataset; its observations only if no earlier point has the same. */
  public void data(
      int point, int observationsAt, Problem problem, String fingerprint, List<String> notes)
      throws IOException {
    Dataset dataset = problem.data();
    nodes.writeAll(StoredData.nodeRows(point, dataset, problem.bipartite()));
    networks.writeAll(StoredData.networkRows(point, dataset));
    if (point == observationsAt) {
      inputs.writeAll(StoredData.inputRows(point, problem));
    }
    data.add(
        new Commit.Data(
            point,
            observationsAt,
            dataset.rows(),
            dataset.columns(),
            problem.dimensions().transitions(),
            fingerprint,
            notes));
  }

  private List<PendingTable<?>> tables() {
    return List.of(samples, parameters, losses, statistics, inputs, networks, nodes);
  }

  public void commit(List<Outcome> outcomes) throws IOException {
    Map<String, Long> lengths = new TreeMap<>();
    for (PendingTable<?> pending : tables()) {
      pending.publish(lengths);
    }
    Commit commit = new Commit(run, attempt, lengths, outcomes, data);
    committed = true;
    Path file = new Path(directory.path(RunDirectory.COMMITS), attempt + ".json");
    storage().write(file, out -> out.write(Json.MAPPER.writeValueAsBytes(commit)));
    storage().delete(folder);
  }

  @Override
  public void close() {
    if (!committed) {
      tables().forEach(PendingTable::discard);
    }
  }

  @Override
  public String toString() {
    return task;
  }
}
