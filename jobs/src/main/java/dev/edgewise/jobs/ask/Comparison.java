package dev.edgewise.jobs.ask;

import dev.edgewise.InputException;
import dev.edgewise.assess.graph.Changes;
import dev.edgewise.assess.graph.GraphQuestion;
import dev.edgewise.assess.graph.Pair;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.ask.AskedRun.Point;
import dev.edgewise.jobs.ask.AskedRun.Unit;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.store.StoredKeys;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compares two runs, each network with that of the same key or point. */
final class Comparison {

  private Comparison() {}

  static List<Asking.Part> of(AskedRun now, AskedRun before) throws IOException {
    if (!now.method.kind().sparse() || !before.method.kind().sparse()) {
      throw new InputException("changes needs the draws of calibrated or ensemble, in both runs");
    }
    if (!now.columns().equals(before.columns())) {
      throw new InputException("changes needs two runs with the same keys or sweeps, or with none");
    }
    Map<List<String>, Point> earlier = sides(before);
    Map<List<String>, List<Pair>> pairs = now.pairs();
    Map<List<String>, List<Pair>> earlierPairs = before.pairs();
    List<Asking.Part> parts = new ArrayList<>();
    for (Point side : sides(now).values()) {
      List<String> label = side.unit().label();
      Point other = earlier.get(label);
      Set<String> nodes = new TreeSet<>(side.unit().names());
      nodes.retainAll(other == null ? List.of() : other.unit().names());
      if (other == null || nodes.size() < 2) {
        continue;
      }
      if (side.unit().directed() != other.unit().directed()) {
        throw new InputException("changes needs two directed networks, or two undirected ones");
      }
      GraphQuestion.Answer answer =
          Changes.of(
              pairs.getOrDefault(label, List.of()),
              earlierPairs.getOrDefault(label, List.of()),
              nodes,
              side.unit().directed(),
              side.unit().trusted() && other.unit().trusted());
      Set<List<Double>> seen = rows(other, nodes).collect(Collectors.toSet());
      long overlap = rows(side, nodes).filter(seen::contains).count();
      if (overlap > 0) {
        String caution =
            " The two runs share %s rows, which makes them look more alike than they are."
                .formatted(overlap);
        answer = new GraphQuestion.Answer(answer.rows(), answer.sentence() + caution);
      }
      parts.add(new Asking.Part(side.unit(), false, answer));
    }
    return parts;
  }

  private static Map<List<String>, Point> sides(AskedRun run) throws IOException {
    Map<List<String>, Point> sides = new TreeMap<>(Comparator.comparing(KeyedTable.Chunk::order));
    if (run.stored.by().isEmpty()) {
      run.points(run.stored.pool(), true).forEach(point -> sides.put(point.unit().label(), point));
      return sides;
    }
    Experiment experiment = run.config.points().get(0);
    StoredKeys keys = new StoredKeys(run.stored.directory(), run.stored.by(), "", List.of());
    for (String commit : run.stored.commits()) {
      keys.forEach(
          commit,
          key -> {
            Unit unit = Unit.of(key.key(), experiment, run.method, key.data(), key.verdict());
            sides.put(key.key(), new Point(0, unit, key.data()));
          });
    }
    return sides;
  }

  /** Each row's time, and its readings of some nodes. */
  private static Stream<List<Double>> rows(Point side, Set<String> nodes) {
    int[] columns = nodes.stream().limit(20).mapToInt(side.unit().names()::indexOf).toArray();
    return side.data().series().stream()
        .flatMap(
            series -> IntStream.range(0, series.length()).mapToObj(t -> row(series, t, columns)));
  }

  private static List<Double> row(Series series, int t, int[] columns) {
    DoubleStream time = DoubleStream.of(series.epoch().origin() + series.times()[t]);
    DoubleStream readings = Arrays.stream(columns).mapToDouble(i -> series.states()[t][i]);
    return DoubleStream.concat(time, readings).boxed().toList();
  }
}
