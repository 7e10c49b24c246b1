package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.jobs.store.Outcome;
import java.io.Serializable;
import java.util.List;

/**
 * What the finished chains of one method at one point amount to.
 *
 * @param steps those of the longest
 */
public record ChainTotals(
    String engine, int count, long steps, long samples, double trainSeconds, double storeSeconds)
    implements Serializable {
  static ChainTotals of(List<Outcome> blocks) {
    List<Outcome> chains = blocks.stream().filter(outcome -> outcome.block() == 0).toList();
    return new ChainTotals(
        Outcome.listed(chains, Outcome::engine),
        chains.size(),
        chains.stream().mapToLong(Outcome::steps).max().orElse(0),
        chains.stream().mapToLong(Outcome::samples).sum(),
        blocks.stream().mapToDouble(block -> block.seconds() - block.storeSeconds()).sum(),
        blocks.stream().mapToDouble(Outcome::storeSeconds).sum());
  }
}
