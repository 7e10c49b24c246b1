package dev.edgewise.jobs.analysis.aggregate;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.Groups;
import dev.edgewise.assess.posterior.EdgeDraws;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.Outlook;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.SideFile;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.analysis.fit.StoredProblems;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import java.io.IOException;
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
      List<SideFile> sides,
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
    List<Outcome> finished = pool.outcomes.stream().filter(Outcome::done).toList();
    Map<ChainKey, List<Outcome>> done =
        Groups.of(finished, chain -> new ChainKey(chain.point(), chain.method(), 0, 0));
    List<Integer> live = done.keySet().stream().map(ChainKey::point).distinct().sorted().toList();
    Set<Integer> featured =
        IntStream.range(0, FEATURED_POINTS)
            .filter(n -> !live.isEmpty())
            .mapToObj(n -> live.get(n * (live.size() - 1) / (FEATURED_POINTS - 1)))
            .collect(Collectors.toSet());
    long featuredGroups =
        done.keySet().stream().filter(key -> featured.contains(key.point())).count();
    int reported = REPORTED_EDGES / (int) Math.max(1, featuredGroups);
    Function<Integer, StoredData.Location> data =
        point -> Objects.requireNonNull(pool.data.get(point));
    long entries = finished.stream().mapToLong(Outcome::entries).sum();
    Packing edgeTasks = new Packing(8 * entries, 2 * slots);
    Packing pointTasks =
        new Packing(live.stream().map(data).mapToLong(AnalysisPlan::bytes).sum(), slots);
    Map<Integer, Point> points = new TreeMap<>();
    List<SampleGroup> groups = new ArrayList<>();

    for (int point : live) {
      Experiment experiment = pool.config.points().get(point);
      StoredData.Location location = data.apply(point);
      EdgeIndex index = pool.index(point);
      int first = groups.size();
      int listed = featured.contains(point) ? reported : 0;
      Map<String, StoredDraws> shown = new HashMap<>();
      for (Method method : pool.methods.getOrDefault(point, Map.of()).values()) {
        List<Outcome> chains = done.get(new ChainKey(point, method.name(), 0, 0));
        if (chains != null) {
          int[] tasks = blockTasks(chains, method.kind(), index, edgeTasks);
          SampleGroup group =
              SampleGroup.of(groups.size(), experiment, method, index, chains, tasks, listed);

          groups.add(group);
          StoredDraws some = listed > 0 ? Outlook.draws(pool, group) : null;
          if (some != null) {
            shown.put(method.name(), some);
          }
        }
      }
      List<SampleGroup> own = List.copyOf(groups.subList(first, groups.size()));
      int task = pointTasks.place(bytes(location));
      boolean single = pool.config.points().size() == 1;
      points.put(
          point,
          new Point(point, experiment, location, own, pool.sides(point), shown, task, single));
    }
    return new AnalysisPlan(out, points, groups, edgeTasks.task + 1, pointTasks.task + 1);
  }

  /** Cuts a group's edges into blocks, and gives each a task. */
  private static int[] blockTasks(
      List<Outcome> chains, SampleKind kind, EdgeIndex index, Packing tasks) {
    long bytes = chains.stream().mapToLong(Outcome::entries).sum() * (index.directed() ? 8 : 4);
    bytes += 200 * Math.min(index.size(), bytes / 8);
    long cuts =
        Math.max(index.size() / EdgeDraws.WIDEST, bytes / Math.max(1 << 20, tasks.capacity));
    int blocks = kind == SampleKind.POINT_ESTIMATE ? 1 : (int) Math.min(index.size(), 1 + cuts);
    long share = bytes / blocks + 36 * chains.stream().mapToLong(Outcome::samples).sum();
    return IntStream.range(0, blocks).map(block -> tasks.place(share)).toArray();
  }

  /** What a point's last task holds. */
  private static long bytes(StoredData.Location point) {
    return (24L * point.data().transitions() + 100L * point.data().rows()) * point.data().columns();
  }

  SampleGroup group(ChainKey chain) {
    List<SampleGroup> own = point(chain.point()).groups();
    return own.stream()
        .filter(group -> group.method().equals(chain.method()))
        .findFirst()
        .orElseThrow();
  }

  /** Those whose verdict a task gives. */
  List<Point> pointsOf(int task) {
    return points.values().stream().filter(point -> point.task == task).toList();
  }

  StoredProblems problems(List<Point> some) throws IOException {
    return new StoredProblems(out.storage(), some.stream().map(Point::data).toList());
  }

  /** The one that gives its verdict. */
  int task(SampleGroup group) {
    return point(group.point()).task();
  }

  Point point(int index) {
    return Objects.requireNonNull(points.get(index));
  }
}
