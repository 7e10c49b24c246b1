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
  POINT_ESTIMATE;

  public boolean markovChain() {
    return this == CONTINUOUS_DRAWS || this == SPARSE_DRAWS;
  }
}
