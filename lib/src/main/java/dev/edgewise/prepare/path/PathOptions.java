package dev.edgewise.prepare.path;

import dev.edgewise.prepare.surroundings.SurroundingOptions;
import java.io.Serializable;

/**
 * What the user has pinned about a recording. The rest is chosen from the data.
 *
 * @param reconstruct whether to look for the true states at all; otherwise the readings are them
 * @param pinnedSolver whether the problem's solver is the user's choice
 * @param outliers whether wild readings and jumps are set aside
 * @param filtered whether the readings came through a filter, so that their errors are correlated
 * @param standIn whether the model only stands in for the real one, so that large errors may be its
 *     own
 */
public record PathOptions(
    boolean reconstruct,
    Bound bound,
    boolean pinnedSolver,
    Switch measurementNoise,
    Coupling coupling,
    Levels levels,
    boolean outliers,
    boolean filtered,
    boolean standIn,
    SurroundingOptions surroundings)
    implements Serializable {
  /** Where the largest weight comes from. */
  public enum Bound {
    GIVEN,
    /** The model's usual one, which a reconstruction widens if it binds. */
    USUAL,
    FROM_DATA
  }

  /** Whether something is there. */
  public enum Switch {
    AUTO,
    TRUE,
    FALSE
  }

  /** The coupling of oscillators. */
  public enum Coupling {
    AUTO,
    SINE,
    LEARN
  }

  /** Which {@link Baseline}s are considered. */
  public enum Levels {
    AUTO,
    SHARED,
    SERIES,
    TREND
  }

  /** The readings as they are. */
  public static PathOptions asGiven(Bound bound) {
    return new PathOptions(
        false,
        bound,
        true,
        Switch.FALSE,
        Coupling.SINE,
        Levels.SHARED,
        false,
        false,
        false,
        SurroundingOptions.NONE);
  }

  /** Everything chosen from the data. */
  public static PathOptions automatic(Bound bound) {
    return new PathOptions(
        true,
        bound,
        false,
        Switch.AUTO,
        Coupling.AUTO,
        Levels.AUTO,
        true,
        false,
        false,
        SurroundingOptions.NONE);
  }

  /** With the simplest answer to each open question, for data too few to settle any. */
  PathOptions cautious() {
    return exact(
        coupling == Coupling.AUTO ? Coupling.SINE : coupling,
        levels == Levels.AUTO ? Levels.SHARED : levels,
        false);
  }

  PathOptions keepingOutliers() {
    return new PathOptions(
        reconstruct,
        bound,
        pinnedSolver,
        measurementNoise,
        coupling,
        levels,
        false,
        filtered,
        standIn,
        surroundings);
  }

  PathOptions forStandIn() {
    return new PathOptions(
        true,
        Bound.FROM_DATA,
        true,
        Switch.FALSE,
        Coupling.SINE,
        levels,
        outliers,
        false,
        true,
        surroundings);
  }

  /**
   * With exact readings wherever the user has not said otherwise. Noise or continuous time can
   * mimic part of a driver.
   */
  PathOptions exact() {
    return exact(coupling, levels, outliers);
  }

  private PathOptions exact(Coupling shape, Levels baselines, boolean wild) {
    Switch noise = measurementNoise == Switch.AUTO ? Switch.FALSE : measurementNoise;
    return new PathOptions(
        true, bound, true, noise, shape, baselines, wild, filtered, standIn, surroundings);
  }

  public PathOptions with(SurroundingOptions other) {
    return new PathOptions(
        reconstruct,
        bound,
        pinnedSolver,
        measurementNoise,
        coupling,
        levels,
        outliers,
        filtered,
        standIn,
        other);
  }
}
