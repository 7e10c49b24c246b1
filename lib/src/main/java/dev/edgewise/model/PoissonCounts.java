package dev.edgewise.model;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Distribution;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.likelihood.Scatter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Counts with mean μᵢ + Σⱼ aᵢⱼ·xⱼ, where the trace xⱼ moves a share 1 − decay of the way to node
 * j's count at each step. A weight is so the number of events that one event causes in all.
 */
record PoissonCounts(double decay) implements Events {
  PoissonCounts() {
    this(Double.NaN);
  }

  @Override
  public String name() {
    return "poisson";
  }

  @Override
  public Map<String, Double> parameters() {
    return Map.of("decay", decay);
  }

  @Override
  public Dynamics with(Map<String, Double> values) {
    return decaying(values.getOrDefault("decay", decay));
  }

  @Override
  public Events decaying(double other) {
    if (other < 0 || other >= 1) {
      throw new IllegalArgumentException("Data.decay must be from 0 up to 1");
    }
    return new PoissonCounts(other);
  }

  @Override
  public boolean selfLoops() {
    return true;
  }

  @Override
  public Scatter scatter() {
    return Scatter.POISSON;
  }

  @Override
  public double source(double state) {
    return state;
  }

  @Override
  public double outcome(double state, double next) {
    return next;
  }

  @Override
  public @Nullable String refusal(double state, boolean minusOne) {
    return state >= 0 && state == Math.rint(state) ? null : "a whole number, and not negative";
  }

  @Override
  public double binned(double before, int events) {
    return events;
  }

  @Override
  public List<String> rateNames() {
    return List.of("background");
  }

  @Override
  public double largestWeight() {
    return 5;
  }

  @Override
  public Distribution usualWeights() {
    return Distribution.uniform(0.08, 0.18);
  }

  @Override
  public Map<String, Double> simulation() {
    return Map.of("background", 0.3, "true_decay", 0.0);
  }

  @Override
  public double drawBaseline(Map<String, Double> settings, RandomStream random) {
    return Math.max(
        scatter().leastBaseline(),
        settings.getOrDefault("background", 0.0) * random.uniform(0.5, 1.5));
  }

  @Override
  public double drawNext(
      double state, double predictor, Map<String, Double> settings, RandomStream random) {
    return scatter().draw(predictor, random);
  }

  /** It knows only the last counts, and so takes them for the traces. */
  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    return state.matMul(network.transpose()).add(drive).sub(state);
  }
}
