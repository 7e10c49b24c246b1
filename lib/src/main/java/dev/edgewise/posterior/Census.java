package dev.edgewise.posterior;

import java.util.Arrays;
import java.util.Comparator;

/** The first pass over a set of samples: their losses, and the one with the lowest. */
public final class Census {
  private static final Comparator<NodeProfile> BEST_FIRST =
      Comparator.comparingDouble(NodeProfile::loss)
          .thenComparingInt(NodeProfile::chain)
          .thenComparingLong(NodeProfile::step);

  private final Ledger ledger = new Ledger();
  private NodeProfile best;

  public Census(NodeProfile profile) {
    best = profile;
    ledger.add(profile.chain(), profile.step(), profile.loss(), profile.dataLoss());
  }

  public Census merge(Census other) {
    ledger.merge(other.ledger);
    best = BEST_FIRST.compare(other.best, best) < 0 ? other.best : best;
    return this;
  }

  public Ledger ledger() {
    return ledger;
  }

  public NodeProfile best() {
    return best;
  }

  /** Kish's effective number of samples, 1/Σw². */
  public double effectiveSize(Weighting weighting) {
    return 1 / Arrays.stream(ledger.weights(weighting)).map(w -> w * w).sorted().sum();
  }
}
