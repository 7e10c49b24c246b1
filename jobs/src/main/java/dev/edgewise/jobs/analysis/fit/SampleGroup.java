package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.PosteriorSettings;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.Outcome;
import java.io.Serializable;
import java.util.List;

/**
 * The samples of one method at one point.
 *
 * @param remedy what to tell a user whose chains do not agree
 * @param discovers whether the point looks for edges, and not for faults in a network that is known
 * @param tasks the task of each block of edges
 * @param reported how many edges the report lists; zero if it does not show this group
 */
public record SampleGroup(
    int id,
    int point,
    String method,
    SampleKind kind,
    String remedy,
    EdgeIndex index,
    boolean bipartite,
    boolean discovers,
    PosteriorSettings settings,
    ChainTotals chains,
    int[] tasks,
    int reported)
    implements Serializable {
  /** The first edge of a block, or the end of the last. */
  public long boundary(int block) {
    return block * index.size() / tasks.length;
  }

  /** From the blocks of its finished chains. */
  public static SampleGroup of(
      int id,
      Experiment experiment,
      Method method,
      EdgeIndex index,
      List<Outcome> chains,
      int[] tasks,
      int reported) {
    return new SampleGroup(
        id,
        chains.get(0).point(),
        method.name(),
        method.kind(),
        method.remedy(),
        index,
        experiment.solver().dynamics().drive() == Dynamics.Drive.ORIGINS,
        experiment.methods().stream().allMatch(Method::discovers),
        experiment.posterior().forKind(method.kind()),
        ChainTotals.of(chains),
        tasks,
        reported);
  }
}
