package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.verdict.Judgement.Finding;
import java.util.List;

/**
 * Gives the verdict on each fit of one point: on a network that was inferred, or on the lines of a
 * known grid.
 */
public interface Judge {
  /**
   * Adds its metrics to a fit's card.
   *
   * @param assumptions what the run chose from the data
   */
  Judgement judge(Fit fit, Claims claims, Scorecard card, List<String> assumptions);

  /** Which of a fit's edges stand out. */
  Claims claims(Fit fit, StudySummary study);

  /** What speaks against every fit of the point, but does not forbid trust in a sparse one. */
  default List<Finding> shortfalls() {
    return List.of();
  }

  /** The verdict on each line of a grid. */
  default List<LineVerdicts.Row> lines() {
    return List.of();
  }
}
