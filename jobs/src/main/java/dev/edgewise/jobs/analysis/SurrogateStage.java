package dev.edgewise.jobs.analysis;

import dev.edgewise.check.Surrogates;
import dev.edgewise.jobs.store.Commit;
import dev.edgewise.method.Method;
import dev.edgewise.method.SampleKind;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * Measures chance discoveries for each point, in tasks of their own that need none of its samples.
 */
final class SurrogateStage {
  /** The tasks for each point, each with targets and shifts of its own. */
  private static final int REPLICATES = 2;

  /** The evidence of some shifted sources at one point. */
  record Evidence(int point, double[] values) implements Serializable {}

  private SurrogateStage() {}

  /** With a partition for each task of the {@link PointStage}. */
  static JavaRDD<Evidence> of(JavaSparkContext context, Broadcast<AnalysisPlan> plan) {
    List<Integer> tasks =
        plan.value().points().values().stream()
            .filter(SurrogateStage::wanted)
            .map(AnalysisPlan.Point::task)
            .distinct()
            .flatMap(task -> IntStream.range(task * REPLICATES, (task + 1) * REPLICATES).boxed())
            .toList();
    return Shuffle.toTasks(
            context
                .parallelize(tasks, Math.max(1, tasks.size()))
                .flatMapToPair(task -> run(plan.value(), task / REPLICATES, task % REPLICATES)),
            plan.value().pointTasks())
        .values();
  }

  /** An optimiser claims no edge, and a known grid has none to discover. */
  private static boolean wanted(AnalysisPlan.Point point) {
    Commit.Data data = point.data().data();
    return point.groups().stream().anyMatch(group -> group.kind() != SampleKind.OPTIMISER_PATH)
        && point.experiment().methods().stream().allMatch(Method::discovers)
        && Surrogates.applyTo(
            point.experiment().dimensions(data.rows(), data.columns(), data.transitions()));
  }

  private static Iterator<Tuple2<Integer, Evidence>> run(AnalysisPlan plan, int task, int replicate)
      throws IOException {

    List<AnalysisPlan.Point> points =
        plan.points().values().stream()
            .filter(point -> point.task() == task && wanted(point))
            .toList();
    StoredProblems problems = new StoredProblems(plan, points);
    List<Tuple2<Integer, Evidence>> found = new ArrayList<>();
    for (AnalysisPlan.Point point : points) {
      found.add(
          new Tuple2<>(
              task,
              new Evidence(
                  point.index(), Surrogates.of(problems.take(point).problem(), replicate))));
    }
    return found.iterator();
  }
}
