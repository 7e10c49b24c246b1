package dev.edgewise.jobs.analysis.export;

import dev.edgewise.data.Layers;
import dev.edgewise.jobs.analysis.verdict.StudySummary;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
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
    IntStream.range(0, layers.count())
        .forEach(
            l ->
                groups[layers.subjectOf()[l]] =
                    groups[layers.subjectOf()[l]] == null
                        ? layers.members().get(l).condition()
                        : "");
    return new ReportedStudy(
        layers.subjects(),
        List.of(groups),
        layers.conditions(),
        edges.stream()
            .map(
                edge ->
                    new OwnWeights(
                        edge.source(),
                        edge.target(),
                        Arrays.stream(study.subjects(edge.target(), edge.source()))
                            .map(own -> new double[] {own[0], own[1], own[2]})
                            .toArray(double[][]::new)))
            .filter(own -> own.values.length > 0)
            .limit(MOST_WEIGHTS / groups.length)
            .toList(),
        study.differences().stream()
            .sorted(Comparator.comparingDouble(one -> -one.probability()))
            .limit(MOST_DIFFERENCES)
            .toList());
  }
}
