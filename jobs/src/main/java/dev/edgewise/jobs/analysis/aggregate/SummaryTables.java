package dev.edgewise.jobs.analysis.aggregate;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.assess.posterior.Moments;
import dev.edgewise.jobs.analysis.fit.ChainTotals;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.parquet.Column;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;

/** The small tables that the driver writes: points, chains, metrics and replicates. */
final class SummaryTables {
  record ReplicateRow(
      int point,
      String method,
      String parameters,
      String metric,
      long seeds,
      double mean,
      double sd) {}

  /** The columns that come before the metrics. */
  private record MetricsStart(
      int point, String method, String engine, int chains, long steps, long samples) {}

  /** The columns that come before the swept keys. */
  private record PointsStart(int point, int dataPoint, String parameters) {}

  static final RunTable<Object[]> METRICS = metricsTable();

  private SummaryTables() {}

  private static RunTable<Object[]> metricsTable() {
    List<Column> columns = new ArrayList<>(Schema.of(MetricsStart.class).columns());
    Stream.of(Metric.values()).forEach(one -> columns.add(new Column(one.column(), double.class)));
    columns.add(new Column("verdict", String.class));
    return new RunTable<>("metrics", Schema.of(columns));
  }

  static Object[] metrics(Results.Result result) {
    ChainTotals chains = result.group().chains();
    List<Object> row = new ArrayList<>(List.of(result.point(), result.method(), chains.engine()));
    row.addAll(List.of(chains.count(), chains.steps(), chains.samples()));
    Stream.of(Metric.values())
        .forEach(one -> row.add(result.metrics().getOrDefault(one, Double.NaN)));
    row.add(result.judgement().verdict().key());
    return row.toArray();
  }

  static void write(RunDirectory out, PooledRuns pool, Results results) throws IOException {
    HeldTables tables = new HeldTables();
    points(tables, pool);
    tables.rows(Outcome.TABLE).addAll(pool.outcomes);
    tables.rows(METRICS).addAll(results.results().stream().map(SummaryTables::metrics).toList());
    RunTable<ReplicateRow> replicates = RunTable.of("replicates", ReplicateRow.class);
    for (Results.Replicates group : results.replicates()) {
      String setting = json(group.parameters());
      for (Map.Entry<Metric, Moments> metric : group.metrics().entrySet()) {
        Moments seeds = metric.getValue();
        ReplicateRow row =
            new ReplicateRow(
                group.point(),
                group.method(),
                setting,
                metric.getKey().column(),
                seeds.count(),
                seeds.mean(),
                seeds.deviation());
        tables.rows(replicates).add(row);
      }
    }
    tables.publish(out, 0);
  }

  private static String json(Map<String, JsonNode> parameters) {
    return Json.MAPPER.createObjectNode().setAll(parameters).toString();
  }

  /** A column for each swept key: whole numbers, numbers or text, as its values allow. */
  private static void points(HeldTables tables, PooledRuns pool) {
    List<Map<String, JsonNode>> points =
        Indices.list(pool.config.points().size(), pool.config::parameters);
    List<Column> columns = new ArrayList<>(Schema.of(PointsStart.class).columns());
    List<List<Object>> rows = new ArrayList<>();
    for (int point = 0; point < points.size(); point++) {
      StoredData.Location data = pool.data.get(point);
      int dataPoint = data == null ? point : data.data().observationsAt();
      rows.add(new ArrayList<>(List.of(point, dataPoint, json(points.get(point)))));
    }
    for (Config.Axis axis : pool.config.axes()) {
      List<JsonNode> values =
          points.stream().map(point -> Objects.requireNonNull(point.get(axis.path()))).toList();
      Class<?> type = String.class;
      Function<JsonNode, Object> cell =
          node -> node.isValueNode() ? node.asText() : node.toString();
      if (values.stream().allMatch(JsonNode::isIntegralNumber)) {
        type = long.class;
        cell = JsonNode::asLong;
      } else if (values.stream().allMatch(JsonNode::isNumber)) {
        type = double.class;
        cell = JsonNode::asDouble;
      }
      columns.add(new Column(axis.column(), type));
      for (int point = 0; point < points.size(); point++) {
        rows.get(point).add(cell.apply(values.get(point)));
      }
    }
    RunTable<Object[]> table = new RunTable<>("points", Schema.of(columns));
    rows.forEach(row -> tables.rows(table).add(row.toArray()));
  }
}
