package dev.edgewise.jobs.analysis.aggregate;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.parquet.Column;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableWriter;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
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

  static final Schema<Object[]> METRICS =
      Schema.of(
          Stream.of(
                  Stream.of(
                      new Column("point", int.class),
                      new Column("method", String.class),
                      new Column("engine", String.class),
                      new Column("chains", int.class),
                      new Column("steps", long.class),
                      new Column("samples", long.class)),
                  Arrays.stream(Metric.values())
                      .map(metric -> new Column(metric.column(), double.class)),
                  Stream.of(new Column("verdict", String.class)))
              .flatMap(columns -> columns)
              .toList());

  private SummaryTables() {}

  static Object[] metrics(Results.Result result) {
    return Stream.concat(
            Stream.<Object>of(
                result.point(),
                result.method(),
                result.engine(),
                result.chains(),
                result.steps(),
                result.samples()),
            Stream.<Object>concat(
                Arrays.stream(Metric.values())
                    .map(metric -> result.metrics().getOrDefault(metric, Double.NaN)),
                Stream.of(result.judgement().verdict().key())))
        .toArray();
  }

  static void write(RunDirectory out, PooledRuns pool, Results results) throws IOException {
    points(out, pool);
    TableWriter.publish(
        out.storage(), out.part("chains", 0), Schema.of(Outcome.class), pool.outcomes);
    TableWriter.publish(
        out.storage(),
        out.part("metrics", 0),
        METRICS,
        results.results().stream().map(SummaryTables::metrics).toList());
    if (!results.replicates().isEmpty()) {
      TableWriter.publish(
          out.storage(),
          out.part("replicates", 0),
          Schema.of(ReplicateRow.class),
          results.replicates().stream()
              .flatMap(
                  group ->
                      group.metrics().entrySet().stream()
                          .map(
                              entry ->
                                  new ReplicateRow(
                                      group.point(),
                                      group.method(),
                                      json(group.parameters()),
                                      entry.getKey().column(),
                                      entry.getValue().count(),
                                      entry.getValue().mean(),
                                      entry.getValue().deviation())))
              .toList());
    }
  }

  private static String json(Map<String, JsonNode> parameters) {
    return Json.MAPPER.createObjectNode().setAll(parameters).toString();
  }

  /** A column for each swept key: whole numbers, numbers or text, as its values allow. */
  private static void points(RunDirectory out, PooledRuns pool) throws IOException {
    List<Map<String, JsonNode>> points =
        IntStream.range(0, pool.config.points().size()).mapToObj(pool.config::parameters).toList();
    List<Column> columns =
        new ArrayList<>(
            List.of(
                new Column("point", int.class),
                new Column("data_point", int.class),
                new Column("parameters", String.class)));
    List<Function<Map<String, JsonNode>, Object>> cells = new ArrayList<>();
    for (Config.Axis axis : pool.config.axes()) {
      Function<Map<String, JsonNode>, JsonNode> value =
          point -> Objects.requireNonNull(point.get(axis.path()));
      boolean whole = points.stream().map(value).allMatch(JsonNode::isIntegralNumber);
      boolean numeric = points.stream().map(value).allMatch(JsonNode::isNumber);
      columns.add(
          new Column(axis.column(), whole ? long.class : numeric ? double.class : String.class));
      cells.add(
          value.andThen(
              node ->
                  whole
                      ? (Object) node.asLong()
                      : numeric
                          ? (Object) node.asDouble()
                          : node.isValueNode() ? node.asText() : node.toString()));
    }
    TableWriter.publish(
        out.storage(),
        out.part("points", 0),
        Schema.of(columns),
        IntStream.range(0, points.size())
            .mapToObj(
                point -> {
                  StoredData.Location data = pool.data.get(point);
                  return Stream.concat(
                          Stream.<Object>of(
                              point,
                              data == null ? point : data.data().observationsAt(),
                              json(points.get(point))),
                          cells.stream().map(cell -> cell.apply(points.get(point))))
                      .toArray();
                })
            .toList());
  }
}
