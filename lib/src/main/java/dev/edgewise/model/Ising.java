package dev.edgewise.model;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Distribution;
import dev.edgewise.model.likelihood.Scatter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Spins that all update at once: sᵢ is next +1 with probability 1/(1 + exp(−2(hᵢ + Σⱼ aᵢⱼ·sⱼ))).
 */
record Ising() implements Events {
  @Override
  public String name() {
    return "ising";
  }

  @Override
  public boolean signed() {
    return true;
  }

  @Override
  public Scatter scatter() {
    return Scatter.LOGISTIC;
  }

  @Override
  public double source(double state) {
    return state > 0 ? 1 : -1;
  }

  @Override
  public double outcome(double state, double next) {
    return next > 0 ? 1 : 0;
  }

  @Override
  public @Nullable String refusal(double state, boolean minusOne) {
    return state == 1 || state == (minusOne ? -1 : 0) ? null : "1 or -1, or else 1 or 0 throughout";
  }

  @Override
  public double binned(double before, int events) {
    return events > 0 ? 1 : -1;
  }

  @Override
  public List<String> rateNames() {
    return List.of("field");
  }

  @Override
  public double largestWeight() {
    return 3;
  }

  @Override
  public Distribution usualWeights() {
    return Distribution.uniform(0.2, 0.6);
  }

  @Override
  public Map<String, Double> simulation() {
    return Map.of("field_std", 0.1);
  }

  @Override
  public double drawBaseline(Map<String, Double> settings, RandomStream random) {
    return settings.getOrDefault("field_std", 0.0) * random.gaussian();
  }

  @Override
  public double drawNext(
      double state, double predictor, Map<String, Double> settings, RandomStream random) {
    return 2 * scatter().draw(predictor, random) - 1;
  }

  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    return state.sub(0.5).sign().matMul(network.transpose()).add(drive).tanh().sub(state);
  }
}
