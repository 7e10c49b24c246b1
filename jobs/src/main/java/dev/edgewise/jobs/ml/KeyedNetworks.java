package dev.edgewise.jobs.ml;

import dev.edgewise.data.Network;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF6;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** A network for each key. Its tables stay on the cluster, and end with the key's columns. */
record KeyedNetworks(Dataset<Row> edgeTable, Dataset<Row> keys, Dataset<Row> predictors)
    implements Fitted {
  private static final String PREDICTOR = "edgewise_predictor";

  /** From a run whose nodes are called by their places among some names. */
  static KeyedNetworks of(
      SparkSession spark, String run, String method, List<String> names, List<String> by) {
    Column listed = functions.array(names.stream().map(functions::lit).toArray(Column[]::new));
    Dataset<Row> stored = spark.read().parquet(run + "/edges");
    Dataset<Row> edges = stored.where(functions.col("method").equalTo(method));
    for (String end : List.of("source", "target")) {
      edges = edges.withColumn(end, listed.getItem(functions.col(end).cast("int")));
    }
    Stream<Column> edge = Stream.of(FittedNetwork.EDGES.fieldNames()).map(functions::col);
    Stream<Column> key = Stream.of("verdict", "found", "likely", "error").map(functions::col);
    Column predictor =
        functions.struct("nodes", "scheme", "substeps", "coupling", "offsets", "network");
    return new KeyedNetworks(
        keyed(edges, edge, by),
        keyed(spark.read().parquet(run + "/keys"), key, by),
        keyed(spark.read().parquet(run + "/predictors"), Stream.of(predictor.as(PREDICTOR)), by));
  }

  private static Dataset<Row> keyed(Dataset<Row> stored, Stream<Column> columns, List<String> by) {
    Column[] chosen = columns.toArray(Column[]::new);
    List<String> names = KeyRow.columnsBeside(List.of(stored.select(chosen).columns()), by);
    String[] all = stored.columns();
    for (int n = 0; n < by.size(); n++) {
      Column key = ColumnNames.column(all[all.length - by.size() + n]);
      chosen = ArrayUtils.add(chosen, key.as(names.get(n)));
    }
    return stored.select(chosen);
  }

  /** With its tables copied to the executors, so that the run may be deleted. */
  KeyedNetworks detached() {
    return new KeyedNetworks(
        edgeTable.localCheckpoint(), keys.localCheckpoint(), predictors.localCheckpoint());
  }

  @Override
  public FittedNetwork only() {
    throw new IllegalStateException(
        "This model has a network for each key. Use keys() and edges()");
  }

  @Override
  public Dataset<Row> predict(Dataset<?> data, ColumnNames columns, Solver configured) {
    String[] names =
        IntStream.rangeClosed(0, columns.by().size())
            .mapToObj(n -> n == 0 ? PREDICTOR : PREDICTOR + n)
            .toArray(String[]::new);
    List<Column> key = columns.key().toList();
    Column same =
        IntStream.range(0, key.size())
            .mapToObj(n -> key.get(n).equalTo(functions.col(names[n + 1])))
            .reduce(Column::and)
            .orElseThrow();
    Column next =
        functions
            .udf(new OwnNextState(configured), SQLDataTypes.VectorType())
            .apply(ArrayUtils.add(columns.step(), functions.col(PREDICTOR)));
    return data.join(predictors.toDF(names), same, "left")
        .select(functions.col("*"), columns.asPrediction(next, configured))
        .drop(names);
  }

  /** The step of a row's own key. An entry that the key has no readings of is NaN. */
  private static final class OwnNextState
      implements UDF6<Vector, Vector, Vector, Double, Double, Row, Vector> {
    private static final long serialVersionUID = 1L;
    private final Solver configured;

    /** A key's rows follow one another. */
    private transient @Nullable Row last;

    private transient @Nullable NextState step;
    private int[] places = {};

    OwnNextState(Solver configured) {
      this.configured = configured;
    }

    @Override
    @SuppressWarnings("NullAway") // Spark takes null for a missing value.
    public synchronized @Nullable Vector call(
        @Nullable Vector state,
        @Nullable Vector previous,
        @Nullable Vector drive,
        @Nullable Double behind,
        @Nullable Double ahead,
        @Nullable Row predictor) {
      if (state == null || predictor == null) {
        return null;
      }
      if (!predictor.equals(last)) {
        last = predictor;
        places = predictor.getString(0).lines().mapToInt(Integer::parseInt).toArray();
        FittedNetwork.Choice choice = FittedNetwork.Choice.in(predictor, "network");
        Network network = choice.network(places.length, places.length);
        step = new NextState(choice.solver(configured), network, predictor.getList(4));
      }
      Vector own =
          step.call(taken(state), previous == null ? null : taken(previous), null, behind, ahead);
      double[] next = new double[state.size()];
      Arrays.fill(next, Double.NaN);
      for (int n = 0; own != null && n < places.length; n++) {
        next[places[n]] = own.apply(n);
      }
      return own == null ? null : Vectors.dense(next);
    }

    private Vector taken(Vector all) {
      return Vectors.dense(Arrays.stream(places).mapToDouble(all::apply).toArray());
    }
  }

  @Override
  public void save(SparkSession spark, String path) {
    edgeTable.write().parquet(path + "/edges");
    keys.write().parquet(path + "/keys");
    predictors.write().parquet(path + "/predictors");
  }

  /** The model may then be saved over the same path. */
  static KeyedNetworks load(SparkSession spark, String path) {
    return new KeyedNetworks(
            spark.read().parquet(path + "/edges"),
            spark.read().parquet(path + "/keys"),
            spark.read().parquet(path + "/predictors"))
        .detached();
  }
}
