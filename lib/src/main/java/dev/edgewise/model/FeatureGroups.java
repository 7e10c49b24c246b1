package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Terms;

/**
 * A model with no equations. What a source does to a target is learnt, as a sum of general features
 * of its recent states, and an edge is present if any of them is.
 */
public interface FeatureGroups extends Dynamics {
  /** The longest delay, in steps. */
  int lags();

  /** Whether a source may act faster than the sampling. */
  boolean sameTime();

  /** The model that fills gaps, finds outliers and levels, and makes predictions for this one. */
  Terms standIn();

  FeatureGroups withSameTime(boolean allowed);

  /** The consecutive lags that one edge has, where each edge finds where its own begin. */
  default int window() {
    return lags() > 6 ? 3 : lags();
  }
}
