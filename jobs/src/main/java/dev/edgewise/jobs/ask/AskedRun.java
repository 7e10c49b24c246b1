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
import dev.edgewise.jobs.predict.PredictJob;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.run.Job;
import dev.edgewise.jobs.store.KeyCommit;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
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

  final RunDirectory directory;
  final Manifest manifest;
  final Config config;
  final Method method;

  /** The columns of a key; none for a run without. */
  final List<String> by;

  private final JsonNode summary;
  private final @Nullable Integer point;

  /** Unless a point is named, a sweep of seeds stands for its pool. */
  AskedRun(RunDirectory given, Query query) throws IOException {
    boolean pooled = query.point() == null && PredictJob.summary(given).has("pooled");
    directory = pooled ? given.pooled() : given;
    summary = PredictJob.summary(directory);
    manifest = Objects.requireNonNull(directory.manifest());
    config = Config.stored(manifest.given(), "run.json", List.of());
    point = query.point();
    if (point != null && (point < 0 || point >= config.points().size())) {
      throw new InputException("--point must be from 0 to " + (config.points().size() - 1));
    }
    List<Method> drawn =
        config.points().get(Objects.requireNonNullElse(point, 0)).methods().stream()
            .filter(each -> each.discovers() && each.kind() != SampleKind.POINT_ESTIMATE)
            .toList();
    method =
        drawn.stream()
            .filter(each -> query.method() == null || each.name().equalsIgnoreCase(query.method()))
            .reduce((earlier, later) -> later)
            .orElseThrow(
                () ->
                    new InputException(
                        directory
                            + (drawn.isEmpty()
                                ? " has no draws of a network. Run it with --method calibrated or"
                                    + " ensemble"
                                : " has draws only of "
                                    + Readings.few(drawn.stream().map(Method::name).toList()))));
    by = Optional.ofNullable(config.keyed()).map(KeyedTable::by).orElse(List.of());
  }

  /** The columns that tell its networks apart. */
  List<String> columns() {
    return !by.isEmpty()
        ? by
        : config.points().size() == 1
            ? List.of()
            : Stream.concat(Stream.of("point"), config.axes().stream().map(Config.Axis::column))
                .toList();
  }

  List<String> label(int number) {
    return config.points().size() == 1
        ? List.of()
        : Stream.concat(
                Stream.of(String.valueOf(number)),
                config.parameters(number).values().stream()
                    .map(value -> value.isValueNode() ? value.asText() : value.toString()))
            .toList();
  }

  /** A point that has draws, with its data. */
  record Point(int number, Unit unit, Dataset data) {}

  List<Point> points(PooledRuns pool, boolean withSeries) throws IOException {
    Map<Integer, String> verdicts = new TreeMap<>();
    for (JsonNode row : summary.path("results")) {
      int number = row.path("point").asInt();
      if (row.path("method").asText().equals(method.name())
          && (point == null || point == number)
          && pool.location(number) != null) {
        verdicts.put(number, row.path("verdict").asText());
      }
    }
    Map<StoredData.Location, Dataset> data =
        StoredData.read(
            directory.storage(),
            verdicts.keySet().stream().map(pool::location).toList(),
            withSeries);
    List<Point> points = new ArrayList<>();
    verdicts.forEach(
        (number, verdict) -> {
          Dataset own = Objects.requireNonNull(data.get(pool.location(number)));
          Unit unit = Unit.of(label(number), config.points().get(number), method, own, verdict);
          points.add(new Point(number, unit, own));
        });
    return points;
  }

  PooledRuns pool() throws IOException {
    return new PooledRuns(Job.members(directory), config);
  }

  /** Those of a run of keys. */
  List<String> commits() throws IOException {
    return KeyCommit.latest(directory, manifest.id());
  }

  /** The edges of the method, by the label of their network. */
  Map<List<String>, List<Pair>> pairs() throws IOException {
    Map<List<String>, List<Pair>> pairs = new HashMap<>();
    List<Path> files =
        by.isEmpty()
            ? directory.storage().list(directory.path("edges")).stream()
                .map(FileStatus::getPath)
                .filter(file -> file.getName().startsWith("part-"))
                .toList()
            : commits().stream().map(commit -> directory.part("edges", commit)).toList();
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
