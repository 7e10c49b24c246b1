package dev.edgewise.jobs.analysis;

import dev.edgewise.check.Surrogates;
import dev.edgewise.jobs.input.DataSource;
import dev.edgewise.jobs.store.Commit;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.jobs.store.WorkingProblems;
import dev.edgewise.method.Method;
import dev.edgewise.method.SampleKind;
import dev.edgewise.series.Dataset;
import dev.edgewise.torch.TorchSettings;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
            point
                .experiment()
                .dimensions(new DataSource.Size(data.rows(), data.columns(), data.transitions())));
  }

  private static Iterator<Tuple2<Integer, Evidence>> run(AnalysisPlan plan, int task, int replicate)
      throws IOException {
    TorchSettings.apply();
    List<AnalysisPlan.Point> points =
        plan.points().values().stream()
            .filter(point -> point.task() == task && wanted(point))
            .toList();
    Map<Integer, Dataset> datasets =
        StoredData.read(
            plan.out().storage(), points.stream().map(AnalysisPlan.Point::data).toList(), true);
    return points.stream()
        .map(
            point ->
                new Tuple2<>(
                    task,
                    new Evidence(
                        point.index(),
                        Surrogates.of(
                            WorkingProblems.of(
                                    point.experiment(),
                                    Objects.requireNonNull(datasets.remove(point.index())))
                                .problem(),
                            replicate))))
        .iterator();
  }
}
