package dev.edgewise.jobs.ml;

import dev.edgewise.data.Network;
import dev.edgewise.jobs.analysis.fit.Predictor;
import dev.edgewise.model.Family;
import dev.edgewise.simulate.Solver;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What a model holds. Nodes are in the order of the vectors' entries.
 *
 * @param offsets the estimated frequencies; empty if there are none
 * @param choice null in a model that the first release saved
 * @param edges rows of {@link #EDGES}
 */
record FittedNetwork(
    List<String> targets,
    List<String> sources,
    boolean directed,
    List<Double> offsets,
    List<String> warnings,
    String verdict,
    @Nullable Choice choice,
    List<Row> edges,
    String likely)
    implements Fitted {
  static final StructType EDGES =
      StructType.fromDDL(
          "source string, target string, estimate double, mean double, sd double, lower double,"
              + " upper double, prob_edge double, score double, found boolean, lag int, confidence"
              + " double, link_confidence double");
  private static final StructType REST =
      StructType.fromDDL(
          "targets array<string>, sources array<string>, directed boolean, offsets array<double>,"
              + " warnings array<string>, verdict string, scheme string, substeps int, coupling"
              + " array<double>, stand_in array<double>, likely string");

  /**
   * What the fit chose from the data: how to step, and the shape of a learnt coupling if there is
   * one. A stand-in network is a list of target, source, weight, target and so on.
   */
  record Choice(Solver.Scheme scheme, int substeps, List<Double> coupling, List<Double> standIn)
      implements Serializable {
    static Choice of(Predictor predictor) {
      Solver solver = predictor.solver();
      return new Choice(
          solver.scheme(),
          solver.substeps(),
          Arrays.stream(Family.of(solver.dynamics()).learnt()).boxed().toList(),
          Arrays.stream(Predictor.listed(predictor.standIn())).boxed().toList());
    }

    /** As a saved model or the predictors table has it. */
    static Choice in(Row row, String network) {
      return new Choice(
          Solver.Scheme.valueOf(row.<String>getAs("scheme")),
          row.<Integer>getAs("substeps"),
          List.copyOf(row.getList(row.fieldIndex("coupling"))),
          List.copyOf(row.getList(row.fieldIndex(network))));
    }

    /** The solver that was fitted, given the one that the Params describe. */
    Solver solver(Solver configured) {
      Family family = Family.of(configured.dynamics());
      if (!family.equations().equals(configured.dynamics())) {
        return Solver.euler(family.equations());
      }
      return new Solver(family.withLearnt(coupling), scheme, substeps);
    }

    Network network(int targets, int sources) {
      Network.Builder builder = new Network.Builder(targets, sources, 0);
      for (int n = 0; n < standIn.size(); n += 3) {
        builder.add(standIn.get(n).intValue(), standIn.get(n + 1).intValue(), standIn.get(n + 2));
      }
      return builder.build();
    }
  }

  @Override
  public Dataset<Row> edgeTable() {
    return SparkSession.active().createDataFrame(edges, EDGES);
  }

  @Override
  public FittedNetwork only() {
    return this;
  }

  @Override
  public Dataset<Row> keys() {
    throw new IllegalStateException("This model has one network, and no keys. Fit it with byCols");
  }

  @Override
  public Dataset<Row> predict(Dataset<?> data, ColumnNames columns, Solver configured) {
    Solver solver = choice == null ? configured : choice.solver(configured);
    Network network =
        choice == null || choice.standIn.isEmpty()
            ? estimate()
            : choice.network(targets.size(), sources.size());
    NextState step = new NextState(solver, network, columns.drive().isEmpty() ? offsets : null);
    Column next = functions.udf(step, SQLDataTypes.VectorType()).apply(columns.step());
    return data.select(functions.col("*"), columns.asPrediction(next, solver));
  }

  Network estimate() {
    Map<String, Integer> rows = places(targets);
    Map<String, Integer> columns = places(sources);
    SortedMap<Long, Double> entries = new TreeMap<>();
    for (Row edge : edges) {
      int j = Objects.requireNonNull(columns.get(edge.getString(0)));
      int i = Objects.requireNonNull(rows.get(edge.getString(1)));
      entries.put(Network.key(i, j), edge.getDouble(2));
      if (!directed) {
        entries.put(Network.key(j, i), edge.getDouble(2));
      }
    }
    return Network.of(targets.size(), sources.size(), entries);
  }

  private static Map<String, Integer> places(List<String> names) {
    return IntStream.range(0, names.size()).boxed().collect(Collectors.toMap(names::get, n -> n));
  }

  @Override
  public void save(SparkSession spark, String path) {
    spark.createDataFrame(edges, EDGES).coalesce(1).write().parquet(path + "/edges");
    Row rest =
        RowFactory.create(
            targets,
            sources,
            directed,
            offsets,
            warnings,
            verdict,
            choice == null ? null : choice.scheme.name(),
            choice == null ? null : choice.substeps,
            choice == null ? null : choice.coupling,
            choice == null ? null : choice.standIn,
            likely);
    spark.createDataFrame(List.of(rest), REST).write().parquet(path + "/nodes");
  }

  static FittedNetwork load(SparkSession spark, String path) {
    Row rest = spark.read().schema(REST).parquet(path + "/nodes").head();
    return new FittedNetwork(
        List.copyOf(rest.getList(0)),
        List.copyOf(rest.getList(1)),
        rest.getBoolean(2),
        List.copyOf(rest.getList(3)),
        List.copyOf(rest.getList(4)),
        Objects.requireNonNullElse(rest.getString(5), ""),
        rest.isNullAt(6) ? null : Choice.in(rest, "stand_in"),
        spark.read().schema(EDGES).parquet(path + "/edges").collectAsList(),
        Objects.requireNonNullElse(rest.getString(10), ""));
  }
}
