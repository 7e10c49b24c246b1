package dev.edgewise.jobs.store;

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
    @Nullable Integer source)
    implements ChainRow {
  public static final RunTable<StatisticRow> TABLE = RunTable.of("statistics", StatisticRow.class);
}
