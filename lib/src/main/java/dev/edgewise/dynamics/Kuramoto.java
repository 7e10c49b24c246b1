package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import dev.edgewise.graph.Network;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;

/**
 * Coupled oscillators, of first order when α = 0:
 *
 * <pre>α·φᵢ″ + β·φᵢ′ = Pᵢ + κ·Σⱼ aᵢⱼ·sin(φⱼ − φᵢ)</pre>
 *
 * <p>With s = sin φ and c = cos φ the sum is c∘(As) − s∘(Ac): N sines and two matrix-vector
 * products.
 */
public record Kuramoto(double alpha, double beta, double kappa)
    implements HandDerived, LinearInNetwork {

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
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    NDArray sin = state.sin();
    NDArray cos = state.cos();
    NDArray transpose = network.transpose();
    NDArray coupling = cos.mul(sin.matMul(transpose)).sub(sin.mul(cos.matMul(transpose)));
    return drive.add(kappa == 1 ? coupling : coupling.mul(kappa));
  }

  @Override
  public Force on(Network network) {
    double[] sin = new double[network.rows()];
    double[] cos = new double[network.rows()];
    return (state, drive, out) -> {
      Arrays.setAll(sin, i -> Math.sin(state[i]));
      Arrays.setAll(cos, i -> Math.cos(state[i]));
      Arrays.setAll(
          out,
          i ->
              drive[i]
                  + kappa
                      * (cos[i] * network.rowTimes(i, sin) - sin[i] * network.rowTimes(i, cos)));
    };
  }

  @Override
  public Adjoint adjoint(int rows, int columns, int slots) {
    return new KuramotoAdjoint(kappa, rows, slots);
  }

  @Override
  public void factors(double state, double[] out) {
    out[1] = Math.sin(state);
    out[3] = Math.cos(state);
    out[0] = kappa * out[3];
    out[2] = -kappa * out[1];
  }

  @Override
  public boolean antisymmetric() {
    return true;
  }

  @Override
  public List<DoubleBinaryOperator> rivalCouplings() {
    return List.of(
        (own, other) -> Math.cos(other - own),
        (own, other) -> Math.sin(2 * (other - own)),
        (own, other) -> Math.cos(2 * (other - own)));
  }
}
