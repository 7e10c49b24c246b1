package dev.edgewise.jobs.ml;

import dev.edgewise.dynamics.Family;
import dev.edgewise.dynamics.FourierCoupling;
import dev.edgewise.graph.Network;
import dev.edgewise.jobs.analysis.Predictor;
import dev.edgewise.solver.Solver;
import java.io.Serializable;
import java.util.ArrayList;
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
    List<Row> edges)
    implements Serializable {
  static final StructType EDGES =
      StructType.fromDDL(
          "source string, target string, estimate double, mean double, sd double, lower double,"
              + " upper double, prob_edge double, score double, found boolean, lag int");
  private static final StructType REST =
      StructType.fromDDL(
          "targets array<string>, sources array<string>, directed boolean, offsets array<double>,"
              + " warnings array<string>, verdict string, scheme string, substeps int, coupling"
              + " array<double>, stand_in array<double>");

  /**
   * What the fit chose from the data: how to step, and the shape of a learnt coupling if there is
   * one. A stand-in network is a list of target, source, weight, target and so on.
   */
  record Choice(Solver.Scheme scheme, int substeps, List<Double> coupling, List<Double> standIn)
      implements Serializable {
    static Choice of(Predictor predictor) {
      Solver solver = predictor.solver();
      List<Double> standIn = new ArrayList<>();
      if (predictor.standIn() != null) {
        predictor
            .standIn()
            .forEach((i, j, weight) -> standIn.addAll(List.of((double) i, (double) j, weight)));
      }
      FourierCoupling learnt = FourierCoupling.of(solver.dynamics());
      return new Choice(
          solver.scheme(),
          solver.substeps(),
          learnt != null && learnt.equals(solver.dynamics()) ? learnt.shape() : List.of(),
          standIn);
    }
  }

  /** The solver that was fitted, given the one that the Params describe. */
  Solver solver(Solver configured) {
    if (choice == null) {
      return configured;
    }
    Family family = Family.of(configured.dynamics());
    if (!family.known()) {
      return Solver.euler(family.equations());
    }
    FourierCoupling sine = FourierCoupling.of(configured.dynamics());
    return new Solver(
        sine == null || choice.coupling.isEmpty()
            ? configured.dynamics()
            : new FourierCoupling(sine.base(), choice.coupling),
        choice.scheme,
        choice.substeps);
  }

  /** The network with which that solver predicts. */
  Network predictor() {
    if (choice == null || choice.standIn.isEmpty()) {
      return estimate();
    }
    Network.Builder builder = new Network.Builder(targets.size(), sources.size(), 0);
    for (int n = 0; n < choice.standIn.size(); n += 3) {
      builder.add(
          choice.standIn.get(n).intValue(),
          choice.standIn.get(n + 1).intValue(),
          choice.standIn.get(n + 2));
    }
    return builder.build();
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

  void save(SparkSession spark, String path) {
    spark.createDataFrame(edges, EDGES).coalesce(1).write().parquet(path + "/edges");
    spark
        .createDataFrame(
            List.of(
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
                    choice == null ? null : choice.standIn)),
            REST)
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
        Objects.requireNonNullElse(rest.getString(5), ""),
        rest.isNullAt(6)
            ? null
            : new Choice(
                Solver.Scheme.valueOf(rest.getString(6)),
                rest.getInt(7),
                List.copyOf(rest.getList(8)),
                List.copyOf(rest.getList(9))),
        spark.read().schema(EDGES).parquet(path + "/edges").collectAsList());
  }
}
