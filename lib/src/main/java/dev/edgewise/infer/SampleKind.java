package dev.edgewise.infer;

/** What a method's samples are, which decides how they are weighted and summarised. */
public enum SampleKind {
  /** Points that an optimiser visited, weighted by their loss. The estimate is the mode. */
  OPTIMISER_PATH,
  /** Markov chain draws with equal weights. The estimate is the mode. */
  CONTINUOUS_DRAWS,
  /** Markov chain draws in which a weight may be exactly zero. The estimate is the median. */
  SPARSE_DRAWS,
  /** One estimate in double precision, with standard errors where they exist. */
  POINT_ESTIMATE,
  /**
   * Independent draws, one from each chain, in which a weight may be exactly zero. The estimate is
   * the median.
   */
  INDEPENDENT_DRAWS;

  /** Whether the share of the samples that have an edge is its probability. */
  public boolean sparse() {
    return this == SPARSE_DRAWS || this == INDEPENDENT_DRAWS;
  }

  /** Whether the samples are draws from a posterior. */
  public boolean posterior() {
    return markovChain() || sparse();
  }

  public boolean markovChain() {
    return this == CONTINUOUS_DRAWS || this == SPARSE_DRAWS;
  }
}
