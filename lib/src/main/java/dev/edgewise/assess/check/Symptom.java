package dev.edgewise.assess.check;

/** A way in which the data contradict the model. */
public enum Symptom {
  /** Errors in the observations make consecutive residuals oppose each other. */
  MEASUREMENT_NOISE,
  /** Consecutive residuals agree: something smooth is missing. */
  SMOOTH_RESIDUALS,
  /** Under inertia, noise within a step also enters the next: an autocorrelation of 1/4. */
  NOISE_BETWEEN_STEPS,
  /** A directed network would explain the residuals. */
  ONE_WAY_EDGES,
  /** A finer integrator would explain the residuals. */
  COARSE_SAMPLING,
  /** Another form of coupling would explain the residuals. */
  WRONG_COUPLING,
  /** Unseen data are predicted much worse than seen data. */
  POOR_PREDICTION,
  /** Some nodes are far noisier than others. */
  UNEQUAL_NOISE,
  /** The weights change over time. */
  CHANGING_NETWORK,

  /** The weights differ between series. */
  DISAGREEING_SERIES,

  /** Some node's residuals agree or oppose each other several steps apart, as after smoothing. */
  SMOOTHED_NODES,
  /**
   * The residuals of a few pairs of nodes move together, as under a source that was not recorded.
   */
  UNRECORDED_NODES,
  /** A node's events depend on its own last one, or on earlier inputs. */
  MEMORY,
  /** Inputs do not add up as the model says. */
  WRONG_RESPONSE,
  /** The baselines change over time. */
  DRIFT,
  /** A source's surprises go with its targets' in the same bin. */
  COARSE_BINS,

  /** Counts vary more than Poisson's do. */
  BURSTS,

  /** Inhibition takes some node's rate to zero. */
  SILENCED,

  /**
   * A bend in how the sources act would explain the residuals, once the weights have followed it.
   */
  BENT_COUPLING
}
