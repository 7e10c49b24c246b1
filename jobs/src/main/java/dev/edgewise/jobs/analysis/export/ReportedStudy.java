package dev.edgewise.jobs.analysis.export;

import dev.edgewise.data.Layers;
import dev.edgewise.jobs.analysis.verdict.StudySummary;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the report shows of a study's subjects and conditions.
 *
 * @param groups by subject, its condition; empty for one who has several
 * @param weights those of the strongest edges, as far as there is room
 */
record ReportedStudy(
    List<String> subjects,
    List<String> groups,
    List<String> conditions,
    List<OwnWeights> weights,
    List<StudySummary.Difference> differences)
    implements Serializable {
  private static final int MOST_WEIGHTS = 40_000;
  private static final int MOST_DIFFERENCES = 2000;

  /** By subject: the estimate and the ends of its interval. */
  record OwnWeights(int source, int target, double[][] values) implements Serializable {}

  /** Null for a fit that is of no study. */
  static @Nullable ReportedStudy of(StudySummary study, List<ReportedFit.Edge> edges) {
    Layers layers = study.layers;
    if (layers.count() == 1) {
      return null;
    }
    String[] groups = new String[layers.subjects().size()];
    for (int layer = 0; layer < layers.count(); layer++) {
      int subject = layers.subjectOf()[layer];
      groups[subject] = groups[subject] == null ? layers.members().get(layer).condition() : "";
    }
    List<OwnWeights> weights = new ArrayList<>();
    for (ReportedFit.Edge edge : edges) {
      float[][] own = study.subjects(edge.target(), edge.source());
      if (own.length > 0 && weights.size() < MOST_WEIGHTS / groups.length) {
        double[][] values = Dense.matrix(own.length, 3, (subject, n) -> own[subject][n]);
        weights.add(new OwnWeights(edge.source(), edge.target(), values));
      }
    }
    return new ReportedStudy(
        layers.subjects(),
        List.of(groups),
        layers.conditions(),
        weights,
        study.differences().stream()
            .sorted(Comparator.comparingDouble(one -> -one.probability()))
            .limit(MOST_DIFFERENCES)
            .toList());
  }
}
