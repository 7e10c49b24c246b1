package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import dev.edgewise.data.Network;
import java.util.Arrays;
import java.util.Map;

/**
 * Retail centres of sizes W compete for the demand of origin zones of sizes O. With A of shape
 * destinations × origins and C = A^β entry by entry:
 *
 * <pre>D = W^α ∘ C·(O / Cᵀ·W^α),  dW = ε·W∘(D − κW)·dt + σ·W∘dξ</pre>
 */
public record HarrisWilson(double alpha, double beta, double kappa, double epsilon)
    implements Dynamics {
  /** Sizes and weights are raised to powers, whose slopes are infinite at zero. */
  static final double SMALLEST = 1e-12;

  public HarrisWilson {
    if (alpha < 0 || beta <= 0 || kappa < 0 || epsilon <= 0) {
      throw new IllegalArgumentException(
          "beta and epsilon must be positive, and alpha and kappa must not be negative");
    }
  }

  /** The paper's values for London. */
  public HarrisWilson() {
    this(0.92, 0.54, 8.3, 2);
  }

  @Override
  public String name() {
    return "harris-wilson";
  }

  @Override
  public Map<String, Double> parameters() {
    return Map.of("alpha", alpha, "beta", beta, "kappa", kappa, "epsilon", epsilon);
  }

  @Override
  public Dynamics with(Map<String, Double> values) {
    return new HarrisWilson(
        values.getOrDefault("alpha", alpha),
        values.getOrDefault("beta", beta),
        values.getOrDefault("kappa", kappa),
        values.getOrDefault("epsilon", epsilon));
  }

  @Override
  public Drive drive() {
    return Drive.ORIGINS;
  }

  @Override
  public boolean multiplicativeNoise() {
    return true;
  }

  @Override
  public boolean scaleFree() {
    return true;
  }

  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    NDArray convenience = power(network, beta);
    NDArray attraction = power(state, alpha);
    NDArray demand =
        attraction.mul(drive.div(attraction.matMul(convenience)).matMul(convenience.transpose()));
    return state.mul(demand.sub(state.mul(kappa))).mul(epsilon);
  }

  private static NDArray power(NDArray base, double exponent) {
    return base.clip(SMALLEST, Double.MAX_VALUE).log().mul(exponent).exp();
  }

  Force on(Network network) {
    int origins = network.columns();
    double[] convenience =
        Arrays.stream(network.dense()).map(a -> Math.pow(Math.max(a, SMALLEST), beta)).toArray();
    double[] attraction = new double[network.rows()];
    double[] share = new double[origins];
    return (state, drive, out) -> {
      Arrays.fill(share, 0);
      for (int i = 0; i < state.length; i++) {
        attraction[i] = Math.pow(Math.max(state[i], SMALLEST), alpha);
        for (int j = 0; j < origins; j++) {
          share[j] += attraction[i] * convenience[i * origins + j];
        }
      }
      Arrays.setAll(share, j -> drive[j] / share[j]);
      for (int i = 0; i < state.length; i++) {
        double reach = 0;
        for (int j = 0; j < origins; j++) {
          reach += convenience[i * origins + j] * share[j];
        }
        out[i] = epsilon * state[i] * (attraction[i] * reach - kappa * state[i]);
      }
    };
  }
}
