package dev.edgewise.simulate;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import java.math.BigDecimal;
import java.util.Arrays;

/**
 * Runs a model forward with noise. Additive noise has deviation σ per step, with no √dt, and a
 * second-order model's velocity is the difference of its noisy phases, so the one-step likelihood
 * is exactly Gaussian. Multiplicative noise is applied through its exact Stratonovich solution,
 * x·exp(σ√dt·ξ), after the drift.
 *
 * @param sigmas for each recorded state of each node, for a step of dt
 * @param jitter the share by which a step may be longer or shorter
 */
public record Simulator(Solver solver, Network network, double dt, double[] sigmas, double jitter) {
  public Simulator(Solver solver, Network network, double dt, double sigma) {
    this(solver, network, dt, Dense.draws(network.rows(), () -> sigma), 0);
  }

  /** One observation for each row of {@code drives}, the first of which is {@code start}. */
  public Series run(
      String label,
      double[] start,
      double[] startVelocity,
      double[][] drives,
      RandomStream random) {
    Family family = Family.of(solver.dynamics());
    Stepper stepper = Stepper.on(solver, network);
    double[] state = start.clone();
    double[] velocity = startVelocity.clone();
    double[][] states = new double[drives.length][];
    states[0] = Arrays.copyOf(start, sigmas.length);
    double[] times = new double[drives.length];
    for (int t = 1; t < drives.length; t++) {
      double step = jitter == 0 ? dt : dt * random.uniform(1 - jitter, 1 + jitter);
      times[t] = jitter == 0 ? time(dt, t) : times[t - 1] + step;
      stepper.advance(state, velocity, drives[t - 1], step);
      for (int i = 0; i < sigmas.length; i++) {
        double noise = sigmas[i] * Math.pow(step / dt, solver.history() + 0.5) * random.gaussian();
        if (solver.dynamics().multiplicativeNoise()) {
          state[i] *= Math.exp(Math.sqrt(dt) * noise);
        } else {
          state[i] = family.disturbed(state[i], noise);
          velocity[i] += noise / step;
        }
        requireFinite(t, state[i]);
      }
      states[t] = Arrays.copyOf(state, sigmas.length);
    }
    return new Series(label, times, states, drives);
  }

  /** The series as an instrument with independent errors of this deviation would record it. */
  public static Series measured(
      Dynamics dynamics, Series series, double deviation, RandomStream random) {
    return deviation == 0
        ? series
        : series.mapped(
            (node, state) -> Family.of(dynamics).disturbed(state, deviation * random.gaussian()));
  }

  /** The time of step t, in decimal, so that files show 0.07 and not 0.07000000000000001. */
  public static double time(double dt, int t) {
    return BigDecimal.valueOf(dt).multiply(BigDecimal.valueOf(t)).doubleValue();
  }

  public static void requireFinite(int step, double state) {
    if (!Double.isFinite(state)) {
      throw new InputException(
          "The simulation blew up at step " + step + "; try a smaller Data.dt");
    }
  }
}
