package dev.edgewise.learn;

import dev.edgewise.numerics.Dense;

/**
 * Mechanisms whose nodes go round by themselves. Strong coupling and like frequencies lock them
 * together.
 */
final class Oscillators {
  private Oscillators() {}

  private static double[] frequencies(Wiring wiring, Dice dice) {
    double detuning = dice.scale(0.003, 0.3);
    return Dense.draws(wiring.size(), () -> 1 + detuning * Mechanism.within(dice.normal(), -2, 2));
  }

  /**
   * Limit cycles, van der Pol's relaxation oscillators or Rössler's chaotic ones, coupled through
   * their first variables.
   */
  static Mechanism cycles(Wiring wiring, Dice dice) {
    int kind = dice.pick(0.45, 0.2, 0.35);
    double[] frequencies = frequencies(wiring, dice);
    double coupling = dice.scale(0.01, 0.6);
    double noisiness = dice.scale(0.003, 0.25);
    double stiffness = dice.scale(0.1, 1.5);
    return new ContinuousTime(wiring, dice, dice.scale(0.12, 3), 0.05) {
      @Override
      double[] start() {
        return new double[] {dice.normal(), dice.normal(), 0};
      }

      @Override
      double effect(int edge, double source, double[] target) {
        return coupling * Math.abs(wiring.weights()[edge]) * (source - target[0]);
      }

      @Override
      void advance(int node, double[] state, double input, double push, double noise) {
        double x = state[0];
        double growth =
            kind == 0 ? 0.4 * stiffness * (1 - x * x - state[1] * state[1]) : kind == 1 ? 0 : 0.2;
        double own =
            kind == 0 ? growth * x : kind == 1 ? stiffness * (x - x * x * x / 3) : -state[2];
        double slope = own - frequencies[node] * state[1] + input + 0.1 * push;
        state[0] = Mechanism.within(x + step * slope + noisiness * noise, -40, 40);
        state[1] =
            Mechanism.within(
                state[1] + step * (frequencies[node] * state[0] + growth * state[1]), -40, 40);
        state[2] =
            kind < 2
                ? 0
                : Math.min(50, (state[2] + 0.2 * step) * Math.exp(step * (state[0] - 5.7)));
      }
    };
  }

  /** Phases, whose coupling may have a lag and a second harmonic. */
  static Mechanism phases(Wiring wiring, Dice dice) {
    double[] frequencies = frequencies(wiring, dice);
    double coupling = dice.scale(0.01, 0.5);
    double noisiness = dice.scale(0.01, 0.4);
    double lag = dice.maybe(0.3, 0.1, 1);
    double harmonic = dice.maybe(0.25, 0.1, 0.7);
    return new ContinuousTime(wiring, dice, dice.scale(0.1, 1.5), 0.25) {
      @Override
      double[] start() {
        return new double[] {dice.between(0, 2 * Math.PI)};
      }

      @Override
      double effect(int edge, double source, double[] target) {
        double gap = source - target[0];
        return coupling
            * Math.abs(wiring.weights()[edge])
            * (Math.sin(gap - lag) + (harmonic == 0 ? 0 : harmonic * Math.sin(2 * gap)));
      }

      @Override
      void advance(int node, double[] state, double input, double push, double noise) {
        state[0] += step * (frequencies[node] + input + 0.05 * push) + noisiness * noise;
      }
    };
  }
}
