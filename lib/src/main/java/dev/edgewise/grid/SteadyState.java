package dev.edgewise.grid;

import dev.edgewise.InputException;
import dev.edgewise.data.Network;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.dynamics.Force;
import dev.edgewise.model.Kuramoto;
import java.util.Arrays;

/** The phase-locked state of a grid, Pᵢ + κ·Σⱼ aᵢⱼ·sin(φⱼ − φᵢ) = 0, with bus 0 at phase zero. */
final class SteadyState {
  private static final int ITERATIONS = 40;

  private SteadyState() {}

  /** The largest angle across a line in the linear approximation, which scales with the powers. */
  static double largestLinearAngle(Network network, double[] powers, double kappa) {
    double[] phases = newtonStep(network, new double[powers.length], powers, kappa);
    return Line.of(network).stream()
        .mapToDouble(line -> Math.abs(phases[line.from()] - phases[line.to()]))
        .max()
        .orElse(0);
  }

  /** By Newton's method. A Jacobian that stays positive definite shows that the state is stable. */
  static double[] of(Network network, double[] powers, double kappa) {
    Force force = Expansion.of(new Kuramoto(0, 1, kappa)).on(network);
    double[] phases = new double[powers.length];
    double[] imbalance = new double[powers.length];
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
      force.evaluate(phases, powers, imbalance);
      double[] step = newtonStep(network, phases, imbalance, kappa);
      Arrays.setAll(phases, i -> phases[i] + step[i]);
      if (Arrays.stream(step).allMatch(change -> Math.abs(change) < 1e-10)) {
        return phases;
      }
    }
    throw cannotLock();
  }

  private static double[] newtonStep(
      Network network, double[] phases, double[] imbalance, double kappa) {
    SparseSystem jacobian = new SparseSystem(phases.length);
    // Tying bus 0 to the ground removes the freedom to turn all phases together.
    jacobian.add(0, 0, Math.abs(kappa));
    network.forEach(
        (i, j, weight) -> {
          double stiffness = kappa * weight * Math.cos(phases[j] - phases[i]);
          jacobian.add(i, i, stiffness);
          jacobian.add(i, j, -stiffness);
        });
    try {
      return jacobian.factorise().solve(imbalance);
    } catch (ArithmeticException unstable) {
      throw cannotLock();
    }
  }

  private static InputException cannotLock() {
    return new InputException(
        "The grid cannot phase-lock: its lines cannot carry these powers. Lower"
            + " Power_grid.largest_angle or power_scale, or raise Data.kappa");
  }
}
