package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Terms;
import java.util.List;
import java.util.Map;

/**
 * Coupled oscillators, of first order when α = 0:
 *
 * <pre>α·φᵢ″ + β·φᵢ′ = Pᵢ + κ·Σⱼ aᵢⱼ·sin(φⱼ − φᵢ)</pre>
 */
public record Kuramoto(double alpha, double beta, double kappa) implements Terms {

  public Kuramoto {
    if (alpha < 0 || beta < 0 || (alpha == 0 && beta == 0) || kappa == 0) {
      throw new IllegalArgumentException(
          "alpha and beta must not be negative, nor both zero, and kappa must not be zero");
    }
  }

  public Kuramoto() {
    this(0, 1, 1);
  }

  @Override
  public String name() {
    return "kuramoto";
  }

  @Override
  public Map<String, Double> parameters() {
    return Map.of("alpha", alpha, "beta", beta, "kappa", kappa);
  }

  @Override
  public Dynamics with(Map<String, Double> values) {
    return new Kuramoto(
        values.getOrDefault("alpha", alpha),
        values.getOrDefault("beta", beta),
        values.getOrDefault("kappa", kappa));
  }

  @Override
  public double inertia() {
    return alpha;
  }

  @Override
  public double friction() {
    return beta;
  }

  @Override
  public Drive drive() {
    return Drive.OFFSET;
  }

  @Override
  public boolean periodic() {
    return true;
  }

  @Override
  public List<Feature> coupling() {
    return List.of(FourierCoupling.harmonic(1, kappa, 0));
  }
}
