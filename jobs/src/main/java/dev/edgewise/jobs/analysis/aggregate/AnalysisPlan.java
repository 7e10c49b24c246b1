package dev.edgewise.jobs.analysis.aggregate;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.assess.posterior.EdgeDraws;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.Outlook;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * How an analysis is cut into tasks. The samples of a point and method are a group; its edges are
 * cut into blocks whose draws fit in one task, however many samples there are.
 */
@DefaultSerializer(JavaSerializer.class)
record AnalysisPlan(
    RunDirectory out,
    Map<Integer, Point> points,
    List<SampleGroup> groups,
    Map<ChainKey, Integer> groupIds,
    int edgeTasks,
    int pointTasks)
    implements Serializable {
  /** The draws that one task summarises. It holds about four times this while it does. */
  private static final long TASK_BYTES = 48L << 20;

  /**
   * Points that the report shows in detail, and the edges that it lists for all of them together.
   */
  private static final int FEATURED_POINTS = 4;

  private static final int REPORTED_EDGES = 24_000;

  /**
   * A sweep point that has results. {@code single} says whether it is the run's only one. {@code
   * shown} has some chains of each method, if the report shows a forecast from them.
   */
  record Point(
      int index,
      Experiment experiment,
      StoredData.Location data,
      List<SampleGroup> groups,
      List<PooledRuns.Side> losses,
      List<PooledRuns.Side> statistics,
      List<PooledRuns.Side> parameters,
      Map<String, StoredDraws> shown,
      int task,
      boolean single)
      implements Serializable {}

  /** Deals items out in order, starting a new task whenever one is full. */
  private static final class Packing {
    private final long capacity;
    private long filled;
    private int task;

    Packing(long total, int slots) {
      capacity = Math.max(1, Math.min(TASK_BYTES, total / Math.min(slots, 64)));
    }

    int place(long bytes) {
      if (filled > 0 && filled + bytes / 2 > capacity) {
        task++;
        filled = 0;
      }
      filled += bytes;
      return task;
    }
  }

  static AnalysisPlan of(PooledRuns pool, RunDirectory out, int slots) {
    Map<ChainKey, List<Outcome>> done =
        pool.outcomes.stream()
            .filter(Outcome::done)
            .collect(Collectors.groupingBy(outcome -> key(outcome.point(), outcome.method())));
    List<Integer> live = done.keySet().stream().map(ChainKey::point).distinct().sorted().toList();
    Set<Integer> featured =
        IntStream.range(0, FEATURED_POINTS)
            .filter(n -> !live.isEmpty())
            .mapToObj(n -> live.get(n * (live.size() - 1) / (FEATURED_POINTS - 1)))
            .collect(Collectors.toSet());
    int reported =
        REPORTED_EDGES
            / (int)
                Math.max(
                    1,
                    done.keySet().stream().filter(key -> featured.contains(key.point())).count());
    Function<Integer, StoredData.Location> data =
        point -> Objects.requireNonNull(pool.data.get(point));
    Function<Integer, Long> pointBytes =
        point ->
            24L * data.apply(point).data().transitions() * data.apply(point).data().columns()
                + 100L * data.apply(point).data().rows() * data.apply(point).data().columns();
    Packing edgeTasks =
        new Packing(
            done.values().stream()
                .flatMap(List::stream)
                .mapToLong(outcome -> 8 * outcome.entries())
                .sum(),
            2 * slots);
    Packing pointTasks = new Packing(live.stream().mapToLong(pointBytes::apply).sum(), slots);
    Map<Integer, Point> points = new TreeMap<>();
    List<SampleGroup> groups = new ArrayList<>();
    Map<ChainKey, Integer> ids = new HashMap<>();
    for (int point : live) {
      Experiment experiment = pool.config.points().get(point);
      EdgeIndex index =
          new EdgeIndex(
              data.apply(point).data().rows(),
              data.apply(point).data().columns(),
              experiment.directed());
      int first = groups.size();
      for (Method method : pool.methods.getOrDefault(point, Map.of()).values()) {
        List<Outcome> chains = done.get(key(point, method.name()));
        if (chains != null) {
          long bytes =
              chains.stream().mapToLong(Outcome::entries).sum() * (index.directed() ? 8 : 4);
          bytes += 200 * Math.min(index.size(), bytes / 8);
          long losses = 36 * chains.stream().mapToLong(Outcome::samples).sum();
          int blocks =
              method.kind() == SampleKind.POINT_ESTIMATE
                  ? 1
                  : (int)
                      Math.min(
                          index.size(),
                          1
                              + Math.max(
                                  index.size() / EdgeDraws.WIDEST,
                                  bytes / Math.max(1 << 20, edgeTasks.capacity)));
          long share = bytes / blocks + losses;
          ids.put(key(point, method.name()), groups.size());
          groups.add(
              SampleGroup.of(
                  groups.size(),
                  point,
                  experiment,
                  method,
                  index,
                  (int) chains.stream().filter(outcome -> outcome.block() == 0).count(),
                  IntStream.range(0, blocks).map(block -> edgeTasks.place(share)).toArray(),
                  featured.contains(point) ? reported : 0));
        }
      }
      points.put(
          point,
          new Point(
              point,
              experiment,
              data.apply(point),
              List.copyOf(groups.subList(first, groups.size())),
              featured.contains(point)
                  ? List.copyOf(pool.losses.getOrDefault(point, Map.of()).values())
                  : List.of(),
              List.copyOf(pool.statistics.getOrDefault(point, Map.of()).values()),
              List.copyOf(pool.parameters.getOrDefault(point, Map.of()).values()),
              featured.contains(point)
                  ? Outlook.draws(pool, groups.subList(first, groups.size()))
                  : Map.of(),
              pointTasks.place(pointBytes.apply(point)),
              pool.config.points().size() == 1));
    }
    return new AnalysisPlan(out, points, groups, ids, edgeTasks.task + 1, pointTasks.task + 1);
  }

  private static ChainKey key(int point, String method) {
    return new ChainKey(point, method, 0, 0);
  }

  SampleGroup group(ChainKey chain) {
    return groups.get(Objects.requireNonNull(groupIds.get(key(chain.point(), chain.method()))));
  }

  Point point(int index) {
    return Objects.requireNonNull(points.get(index));
  }
}
