package dev.edgewise.jobs.ask;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.assess.graph.Pair;
import dev.edgewise.assess.posterior.Weighting;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.export.EdgeRow;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.predict.FinishedRun;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A finished run, as the networks that a query is about: one for each point, or for each key. */
final class AskedRun {
  /**
   * One of them.
   *
   * @param label its point or its key, as text
   */
  @DefaultSerializer(JavaSerializer.class)
  record Unit(
      List<String> label,
      List<String> names,
      boolean directed,
      SampleKind kind,
      Weighting weighting,
      boolean trusted)
      implements Serializable {
    static Unit of(
        List<String> label, Experiment experiment, Method method, Dataset data, String verdict) {
      if (experiment.solver().dynamics().drive() == Dynamics.Drive.ORIGINS) {
        throw new InputException(
            "ask is for networks among one set of nodes, and this one is from origins to"
                + " destinations");
      }
      return new Unit(
          label,
          data.targets().stream().map(Node::name).toList(),
          experiment.directed(),
          method.kind(),
          experiment.posterior().forKind(method.kind()).weighting(),
          verdict.equals(Verdict.TRUSTED.key()));
    }
  }

  private static final Schema<Pair> PAIRS = Schema.of(Pair.class);

  final FinishedRun stored;
  final Config config;
  final Method method;
  private final @Nullable Integer point;

  /** Unless a point is named, a sweep of seeds stands for its pool. */
  AskedRun(RunDirectory given, Query query) throws IOException {
    FinishedRun named = FinishedRun.of(given);
    boolean pooled = query.point() == null && named.summary().has("pooled");
    stored = pooled ? FinishedRun.of(given.pooled()) : named;
    config = stored.config();
    point = query.point();
    if (point != null && (point < 0 || point >= config.points().size())) {
      throw new InputException("--point must be from 0 to " + (config.points().size() - 1));
    }
    List<Method> drawn =
        config.points().get(Objects.requireNonNullElse(point, 0)).methods().stream()
            .filter(each -> each.discovers() && each.kind() != SampleKind.POINT_ESTIMATE)
            .toList();
    Method asked = FinishedRun.last(drawn, query.method());
    if (drawn.isEmpty()) {
      throw new InputException(
          stored.directory()
              + " has no draws of a network. Run it with --method calibrated or ensemble");
    } else if (asked == null) {
      String known = Readings.few(drawn.stream().map(Method::name).toList());
      throw new InputException(stored.directory() + " has draws only of " + known);
    }
    method = asked;
  }

  /** The columns that tell its networks apart. */
  List<String> columns() {
    if (!stored.by().isEmpty() || config.points().size() == 1) {
      return stored.by();
    }
    return Stream.concat(Stream.of("point"), config.axes().stream().map(Config.Axis::column))
        .toList();
  }

  List<String> label(int number) {
    Stream<String> values =
        config.parameters(number).values().stream()
            .map(value -> value.isValueNode() ? value.asText() : value.toString());
    return config.points().size() == 1
        ? List.of()
        : Stream.concat(Stream.of(String.valueOf(number)), values).toList();
  }

  /** A point that has draws, with its data. Each key is of the point zero. */
  record Point(int number, Unit unit, Dataset data) {}

  List<Point> points(PooledRuns pool, boolean withSeries) throws IOException {
    Map<Integer, JsonNode> results = stored.results(method);
    results.keySet().retainAll(pool.data.keySet());
    results.keySet().removeIf(number -> point != null && !point.equals(number));
    List<StoredData.Location> locations = results.keySet().stream().map(pool.data::get).toList();
    var data = StoredData.read(stored.directory().storage(), locations, withSeries);
    List<Point> points = new ArrayList<>();
    results.forEach(
        (number, result) -> {
          Dataset own = Objects.requireNonNull(data.get(pool.data.get(number)));
          String verdict = result.path("verdict").asText();
          Unit unit = Unit.of(label(number), config.points().get(number), method, own, verdict);
          points.add(new Point(number, unit, own));
        });
    return points;
  }

  /** The edges of the method, by the label of their network. */
  Map<List<String>, List<Pair>> pairs() throws IOException {
    Map<List<String>, List<Pair>> pairs = new HashMap<>();
    RunDirectory directory = stored.directory();
    List<String> by = stored.by();
    List<Path> files =
        by.isEmpty()
            ? directory.storage().list(directory.path("edges")).stream()
                .map(FileStatus::getPath)
                .filter(file -> file.getName().startsWith("part-"))
                .toList()
            : stored.commits().stream().map(commit -> directory.part("edges", commit)).toList();
    Map<Integer, List<String>> labels = new HashMap<>();
    // A key's column is named beside all the table's columns.
    List<String> columns = KeyRow.columnsBeside(EdgeRow.TABLE.schema().names(), by);
    BiConsumer<List<String>, Pair> keep =
        (key, pair) -> {
          if (pair.method().equals(method.name()) && (point == null || point == pair.point())) {
            List<String> label =
                by.isEmpty() ? labels.computeIfAbsent(pair.point(), this::label) : key;
            pairs.computeIfAbsent(label, added -> new ArrayList<>()).add(pair);
          }
        };
    for (Path file : files) {
      if (directory.storage().exists(file)) {
        KeyRow.forEach(directory.storage(), file, PAIRS, columns, keep);
      }
    }
    return pairs;
  }
}
