package dev.edgewise.model;

import ai.djl.ndarray.NDArray;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Terms;
import java.util.Map;

/** The model for data whose equations nobody knows. */
record UnknownDynamics(int lags, boolean sameTime) implements FeatureGroups {
  private static final int LONGEST_LAG = 50;

  UnknownDynamics() {
    this(3, false);
  }

  @Override
  public String name() {
    return "auto";
  }

  @Override
  public Map<String, Double> parameters() {
    return Map.of("lags", (double) lags);
  }

  @Override
  public Dynamics with(Map<String, Double> values) {
    double longest = values.getOrDefault("lags", (double) lags);
    if (longest < 1 || longest > LONGEST_LAG || longest != Math.rint(longest)) {
      throw new IllegalArgumentException("--lags must be a whole number from 1 to " + LONGEST_LAG);
    }
    return new UnknownDynamics((int) longest, sameTime);
  }

  @Override
  public FeatureGroups withSameTime(boolean allowed) {
    return new UnknownDynamics(lags, allowed);
  }

  @Override
  public Terms standIn() {
    return new Linear();
  }

  @Override
  public Drive drive() {
    return Drive.OFFSET;
  }

  @Override
  public boolean signed() {
    return true;
  }

  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    return standIn().force(state, network, drive);
  }
}
