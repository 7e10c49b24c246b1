package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.assess.check.Fragility;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.model.Family;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which edges of a fit fail the safeguards of {@link Fragility}. Each pair is tested once. */
public final class FragileEdges {
  /** What is wrong with such an edge. It follows "its" or "their". */
  public static final String FAULT =
      "evidence comes from a few rows, or from two nodes that merely wander or swing alike";

  /** Null for a fit to which the safeguards do not apply. */
  private final @Nullable Fragility fragility;

  private final int nodes;
  private final Map<Long, Boolean> tested = new HashMap<>();

  /** The pairs with an edge whose standard score is beyond what two random walks give. */
  private final Set<Long> plain;

  /** The evidence of an edge that the model believes in is its squared standard score. */
  FragileEdges(Fit fit, Predicate<EdgeSummary> believed, ToDoubleFunction<EdgeSummary> evidence) {
    Problem problem = fit.prepared().problem();
    boolean applies =
        problem.family().checks().contains(Family.Check.COPIES)
            && !problem.dynamics().periodic()
            && !problem.bipartite()
            && fit.prepared().variables() == null;
    fragility = applies ? new Fragility(problem.data(), !fit.prepared().unitless()) : null;
    nodes = problem.rows();
    plain =
        fit.edges().stream()
            .filter(believed)
            .filter(edge -> Math.sqrt(evidence.applyAsDouble(edge)) > Fragility.OF_LEVELS)
            .map(EdgeSummary::pair)
            .collect(Collectors.toSet());
  }

  boolean has(EdgeSummary edge) {
    int low = Math.min(edge.target(), edge.source());
    int high = Math.max(edge.target(), edge.source());
    return fragility != null
        && low < high
        && high < nodes
        && tested.computeIfAbsent(
            edge.pair(),
            pair -> Objects.requireNonNull(fragility).fragile(low, high, plain.contains(pair)));
  }
}
