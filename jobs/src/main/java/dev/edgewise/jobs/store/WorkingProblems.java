package dev.edgewise.jobs.store;

import dev.edgewise.dynamics.Events;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.path.WorkingProblem;
import dev.edgewise.series.Dataset;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;

/**
 * Makes working problems on an executor. A reconstruction takes seconds, and large data take room,
 * and all the chains and the analysis of a point need the same one.
 */
public final class WorkingProblems {
  private static final Shelf<WorkingProblem> RECONSTRUCTED = new Shelf<>(256);
  private static final Shelf<WorkingProblem> LARGE = new Shelf<>(2);

  private WorkingProblems() {}

  /**
   * The outline has the nodes and networks of the data, whose series are read only if they are
   * needed.
   */
  public static WorkingProblem of(
      Experiment experiment, String fingerprint, Dataset outline, Shelf.Maker<Dataset> data)
      throws IOException {
    Shelf.Maker<WorkingProblem> maker =
        () -> new WorkingProblem(experiment.problem(data.make()), experiment.path());
    boolean large = experiment.problem(outline).dimensions().large();
    if (!experiment.path().reconstruct()
        && !large
        && !(experiment.solver().dynamics() instanceof Events)) {
      return maker.make();
    }
    return (large ? LARGE : RECONSTRUCTED)
        .get(
            List.of(
                fingerprint,
                experiment.data(),
                experiment.solver(),
                experiment.directed(),
                experiment.maxWeight(),
                experiment.path(),
                outline.targets(),
                new TreeMap<>(outline.networks())
                    .values().stream()
                        .map(
                            network ->
                                Arrays.deepHashCode(
                                    new Object[] {
                                      network.rowStart(), network.sources(), network.weights()
                                    }))
                        .toList()),
            maker);
  }
}
