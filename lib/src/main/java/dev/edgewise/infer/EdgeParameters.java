package dev.edgewise.infer;

import java.util.List;

/** The names under which a method may store what it knows of edges besides their weights. */
public final class EdgeParameters {
  /** The candidates of a target, where they are not all of its possible sources. */
  public static final String CANDIDATES = "edge_candidates";

  /** For each candidate of a target: the mean probability of the edge, given all the others. */
  public static final String PROBABILITY = "edge_probability";

  /** Likewise, its mean log odds. */
  public static final String LOG_ODDS = "edge_log_odds";

  /** Likewise, its mean log Bayes factor, which knows nothing of the rest of the network. */
  public static final String EVIDENCE = "edge_evidence";

  /**
   * For each candidate of a target in turn: the variance that each delay explains, from zero up.
   */
  public static final String LAGS = "edge_lags";

  /**
   * For one edge: some states of its source, then the mean effect at each, then its mean square.
   */
  public static final String EFFECT = "edge_effect";

  /**
   * For one edge between nodes with several variables: the probability of each pair of them, by the
   * target's variable and then the source's.
   */
  public static final String CARRIERS = "edge_carriers";

  /** Those that every candidate has. */
  public static final List<String> OF_CANDIDATES = List.of(PROBABILITY, LOG_ODDS, EVIDENCE, LAGS);

  /** Stands for the source of a parameter that is about all candidates of its target. */
  public static final int ALL = -1;

  private EdgeParameters() {}
}
