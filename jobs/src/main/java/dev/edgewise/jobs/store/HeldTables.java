package dev.edgewise.jobs.store;

import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.parquet.Schema;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The rows of some tables, in memory until all of them are known to be wanted. */
public final class HeldTables {
  record Held<T>(Schema<T> schema, List<T> rows) {}

  private final Map<String, Held<?>> tables = new LinkedHashMap<>();

  /** The rows of a table so far, which may be added to. A name always goes with the same schema. */
  @SuppressWarnings("unchecked")
  public <T> List<T> rows(String name, Schema<T> schema) {
    return (List<T>)
        tables.computeIfAbsent(name, added -> new Held<>(schema, new ArrayList<>())).rows;
  }

  public void add(Problem problem) {
    StoredData.nodeRows(0, problem.data(), problem.bipartite())
        .forEach(rows(RunDirectory.NODES, StoredData.NODES)::add);
    StoredData.networkRows(0, problem.data())
        .forEach(rows(RunDirectory.NETWORKS, StoredData.NETWORKS)::add);
    StoredData.inputRows(0, problem).forEach(rows(RunDirectory.INPUTS, StoredData.INPUTS)::add);
  }

  Map<String, Held<?>> tables() {
    return tables;
  }
}
