package dev.edgewise.jobs.ml;

import static org.apache.spark.sql.functions.col;

import dev.edgewise.InputException;
import dev.edgewise.jobs.analysis.aggregate.Results;
import dev.edgewise.jobs.analysis.keys.KeyResults;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Job;
import dev.edgewise.jobs.run.KeyedJob;
import dev.edgewise.jobs.run.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;

/**
 * One fit: the DataFrame is written as long tables, and the job runs on them. In those tables a
 * node is called by its place in the vector, so that any name survives.
 */
final class Fitting {
  private final NetworkParams stage;
  private final Dataset<?> data;
  private final ColumnNames columns;
  private final Cluster cluster;
  private final String runsPath;
  private final List<String> keptRun = new ArrayList<>();

  Fitting(NetworkParams stage, Dataset<?> data) {
    this.stage = stage;
    this.data = data;
    columns = ColumnNames.of(stage);
    runsPath = ColumnNames.value(stage, stage.runsPath(), "");
    cluster = new Cluster(JavaSparkContext.fromSparkContext(data.sparkSession().sparkContext()));
  }

  /** Where the run is kept, and then the names of its nodes; empty if it is not. */
  List<String> kept() {
    return keptRun;
  }

  Fitted run() throws IOException {
    Storage storage = cluster.storage();

    // A relative name is in the user's home on HDFS; locally the temporary folder is better.
    String parent =
        !runsPath.isEmpty()
            ? runsPath
            : cluster.local() ? "file:" + System.getProperty("java.io.tmpdir") : ".edgewise";
    Path folder = new Path(storage.locate(parent), "fit-" + UUID.randomUUID());
    try {
      return runIn(folder);
    } finally {
      if (runsPath.isEmpty()) {
        storage.delete(folder);
      }
    }
  }

  private Fitted runIn(Path folder) throws IOException {
    Path series = new Path(folder, "series.parquet");
    Path drives = new Path(folder, "drives.parquet");
    List<String> targets = write(columns.state(), "n", series);
    List<String> driven = columns.drive().isEmpty() ? targets : write(columns.drive(), "o", drives);
    List<String> sources = ParamConfig.bipartite(stage) ? driven : targets;
    if (!runsPath.isEmpty()) {
      keptRun.add(folder.toString());
      keptRun.addAll(targets);
    }
    Config config = ParamConfig.of(stage, series.toString(), drives.toString());
    Job job = new Job(cluster, Progress.SILENT, false, directory -> {});
    Experiment experiment = config.points().get(0);
    String method = experiment.methods().get(experiment.methods().size() - 1).name();
    if (config.keyed() != null) {
      KeyResults keys = new KeyedJob(job).run(config, folder.toString());
      if (keys.failed() == keys.keys()) {
        throw new InputException("Every key failed. " + keys.failures().get(0).cause());
      }
      KeyedNetworks networks =
          KeyedNetworks.of(data.sparkSession(), folder.toString(), method, targets, columns.by());
      return runsPath.isEmpty() ? networks.detached() : networks;
    }
    Results results = job.run(config, folder.toString());
    Results.Result result = results.results().isEmpty() ? null : results.last();
    if (result == null || !result.method().equals(method)) {
      throw new IllegalStateException(
          "No chain of " + method + " finished. " + String.join(". ", results.warnings()));
    }
    Column[] stored =
        Arrays.stream(FittedNetwork.EDGES.fieldNames())
            .map(name -> col(name.matches("source|target") ? name + "_index" : name))
            .toArray(Column[]::new);
    Dataset<Row> table = data.sparkSession().read().parquet(new Path(folder, "edges").toString());
    List<Row> edges = new ArrayList<>();
    for (Row row : table.where(col("method").equalTo(method)).select(stored).collectAsList()) {
      Object[] cells = IntStream.range(0, row.size()).mapToObj(row::get).toArray();
      cells[0] = sources.get(row.getInt(0));
      cells[1] = targets.get(row.getInt(1));
      edges.add(RowFactory.create(cells));
    }
    return new FittedNetwork(
        targets,
        sources,
        experiment.directed(),
        Arrays.stream(result.predictor().offsets()).boxed().toList(),
        results.warnings(),
        result.judgement().verdict().key(),
        FittedNetwork.Choice.of(result.predictor()),
        edges,
        result.judgement().likely());
  }

  /**
   * Writes a vector column as series, time, node and value, and returns the names of its entries.
   */
  private List<String> write(String vector, String prefix, Path table) {
    List<Row> first = data.select(ColumnNames.column(vector)).na().drop().takeAsList(1);
    if (first.isEmpty()) {
      throw new IllegalArgumentException("The column " + vector + " holds no vectors");
    }
    int size = first.get(0).<Vector>getAs(0).size();
    List<String> names = ColumnNames.names(data.schema(), vector, prefix, size);
    if (Set.copyOf(names).size() < size) {
      throw new IllegalArgumentException(
          "Two entries of the column " + vector + " have the same name");
    }
    Column values =
        org.apache.spark.ml.functions.vector_to_array(ColumnNames.column(vector), "float64");
    Column refusal = functions.lit("The vectors in the column " + vector + " differ in length");
    Column entries =
        functions.posexplode(
            functions
                .when(functions.size(values).equalTo(size), values)
                .otherwise(functions.raise_error(refusal)));
    Stream<Column> own = Stream.of(columns.label(), ColumnNames.column(columns.time()), entries);
    List<String> header =
        ListUtils.union(columns.storedKey(), List.of("series", "time", "node", "value"));
    data.select(Stream.concat(columns.key(), own).toArray(Column[]::new))
        .toDF(header.toArray(String[]::new))
        .write()
        .parquet(table.toString());
    return names;
  }
}
