package dev.edgewise.jobs.result;

import dev.edgewise.dynamics.Events;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.method.Problem;
import dev.edgewise.regression.Design;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the data of one point say about its model. */
interface PointEvidence {
  /** Null for a model that cannot be checked. */
  static @Nullable PointEvidence of(List<Fit> fits, boolean allRanks) {
    Problem problem = fits.get(0).working().problem();
    return problem.dynamics() instanceof FeatureGroups
        ? new GroupEvidence(fits.get(0).working())
        : problem.dynamics() instanceof Events
            ? new EventEvidence(problem)
            : Design.obstacle(problem.dimensions()) == null
                ? new TermsEvidence(fits, allRanks)
                : null;
  }

  /** Adds the metrics of a fit's residuals to its card, and returns what speaks against it. */
  List<Doubt> examine(Fit fit, Claims claims, Scorecard card);

  /** Null unless the data leave some weights open. */
  default @Nullable Doubt shortfall() {
    return null;
  }

  /** Whether the residuals were looked at on a fit's behalf. */
  default boolean checked(Fit fit) {
    return true;
  }

  /** Whether a search with enough data found no edge that chance would not give. */
  default boolean empty() {
    return false;
  }
}
