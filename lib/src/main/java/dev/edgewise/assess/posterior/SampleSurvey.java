package dev.edgewise.assess.posterior;

import java.util.Arrays;
import java.util.Comparator;

/** The first pass over a set of samples: their losses, and the one with the lowest. */
public final class SampleSurvey {
  private static final Comparator<NodeProfile> BEST_FIRST =
      Comparator.comparingDouble(NodeProfile::loss)
          .thenComparingInt(NodeProfile::chain)
          .thenComparingLong(NodeProfile::step);

  private final SampleLosses losses = new SampleLosses();
  private NodeProfile best;

  public SampleSurvey(NodeProfile profile) {
    best = profile;
    losses.add(profile.chain(), profile.step(), profile.loss(), profile.dataLoss());
  }

  public SampleSurvey merge(SampleSurvey other) {
    losses.merge(other.losses);
    best = BEST_FIRST.compare(other.best, best) < 0 ? other.best : best;
    return this;
  }

  public SampleLosses losses() {
    return losses;
  }

  public NodeProfile best() {
    return best;
  }

  /** Kish's effective number of samples, 1/Σw². */
  public double effectiveSize(Weighting weighting) {
    return 1 / Arrays.stream(losses.weights(weighting)).map(w -> w * w).sorted().sum();
  }
}
