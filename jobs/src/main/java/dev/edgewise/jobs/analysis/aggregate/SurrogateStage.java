package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.check.Surrogates;
import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.StoredProblems;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Measures chance discoveries for each point, in tasks of their own that need none of its samples.
 */
final class SurrogateStage {
  /** The tasks for each point, each with targets and shifts of its own. */
  static final int REPLICATES = 2;

  /** The evidence of some shifted sources at one point. */
  record Evidence(int point, double[] values) implements Serializable {}

  private SurrogateStage() {}

  /** With a partition for each task of the {@link PointStage}. */
  static TaskRunner.Stage<Evidence> of(TaskRunner runner, TaskRunner.Shared<AnalysisPlan> plan) {
    List<Integer> tasks =
        plan.value().points().values().stream()
            .filter(point -> wanted(point.groups()))
            .map(AnalysisPlan.Point::task)
            .distinct()
            .flatMap(task -> IntStream.range(task * REPLICATES, (task + 1) * REPLICATES).boxed())
            .toList();
    TaskRunner.Work<Integer, Routed<Evidence>> work =
        (task, own) -> own.hasNext() ? run(plan.value(), own.next()) : Collections.emptyIterator();
    return runner.stage(tasks).route(plan.value().pointTasks(), work);
  }

  /** An optimiser claims no edge, and a known grid has none to discover. */
  static boolean wanted(List<SampleGroup> groups) {
    return groups.stream()
        .anyMatch(group -> group.kind() != SampleKind.OPTIMISER_PATH && group.discovers());
  }

  /** That of one replicate; none for a model without working residuals. */
  static double[] evidence(Problem problem, int replicate) {
    TargetModels models = Sampling.of(problem.dimensions()).targets(problem);
    return models == null ? new double[0] : Surrogates.of(models, replicate);
  }

  private static Iterator<Routed<Evidence>> run(AnalysisPlan plan, int number) throws IOException {
    int task = number / REPLICATES;

    List<AnalysisPlan.Point> points =
        plan.pointsOf(task).stream().filter(point -> wanted(point.groups())).toList();
    StoredProblems problems = plan.problems(points);
    List<Routed<Evidence>> found = new ArrayList<>();
    for (AnalysisPlan.Point point : points) {
      Problem problem = problems.take(point.data(), point.experiment()).problem();
      double[] values = evidence(problem, number % REPLICATES);
      found.add(new Routed<>(task, new Evidence(point.index(), values)));
    }
    return found.iterator();
  }
}
