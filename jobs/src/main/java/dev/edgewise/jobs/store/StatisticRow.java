package dev.edgewise.jobs.store;

import dev.edgewise.jobs.parquet.Schema;

/** A named result of a whole chain: one number, or one for each node or line. */
public record StatisticRow(int point, String method, int chain, String name, double[] values) {
  public static final Schema<StatisticRow> SCHEMA = Schema.of(StatisticRow.class);
}
