package dev.edgewise.jobs.store;

import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.jobs.parquet.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A named result of a whole chain: one number, or one for each node or line. A parameter of edges
 * also has their target, and their source if it is about one edge.
 */
public record StatisticRow(
    int point,
    String method,
    int chain,
    String name,
    double[] values,
    @Nullable Integer target,
    @Nullable Integer source) {
  public static final Schema<StatisticRow> SCHEMA = Schema.of(StatisticRow.class);

  static StatisticRow of(ChainKey unit, String name, double[] values) {
    return new StatisticRow(unit.point(), unit.method(), unit.chain(), name, values, null, null);
  }

  static StatisticRow of(ChainKey unit, String name, int target, int source, double[] values) {
    return new StatisticRow(
        unit.point(),
        unit.method(),
        unit.chain(),
        name,
        values,
        target,
        source == EdgeParameters.ALL ? null : source);
  }
}
