package dev.edgewise.jobs.ml;

import dev.edgewise.graph.Network;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * What a model holds. Nodes are in the order of the vectors' entries.
 *
 * @param offsets the estimated frequencies; empty if there are none
 * @param edges rows of {@link #EDGES}
 */
record FittedNetwork(
    List<String> targets,
    List<String> sources,
    boolean directed,
    List<Double> offsets,
    List<String> warnings,
    List<Row> edges)
    implements Serializable {
  static final StructType EDGES =
      StructType.fromDDL(
          "source string, target string, estimate double, mean double, sd double, lower double,"
              + " upper double, prob_edge double");
  private static final StructType REST =
      StructType.fromDDL(
          "targets array<string>, sources array<string>, directed boolean, offsets array<double>,"
              + " warnings array<string>");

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

  void save(SparkSession spark, String path) {
    spark.createDataFrame(edges, EDGES).coalesce(1).write().parquet(path + "/edges");
    spark
        .createDataFrame(
            List.of(RowFactory.create(targets, sources, directed, offsets, warnings)), REST)
        .write()
        .parquet(path + "/nodes");
  }

  static FittedNetwork load(SparkSession spark, String path) {
    Row rest = spark.read().schema(REST).parquet(path + "/nodes").head();
    return new FittedNetwork(
        List.copyOf(rest.getList(0)),
        List.copyOf(rest.getList(1)),
        rest.getBoolean(2),
        List.copyOf(rest.getList(3)),
        List.copyOf(rest.getList(4)),
        spark.read().schema(EDGES).parquet(path + "/edges").collectAsList());
  }
}
