package dev.edgewise.learn;

import dev.edgewise.numerics.Dense;

/** Mechanisms whose nodes would come to rest if they were left alone. */
final class Relaxations {
  private Relaxations() {}

  /**
   * Units that leak and add up their inputs, from many rows in a relaxation time to many of those
   * in a row.
   */
  static Mechanism leakyUnits(Wiring wiring, Dice dice) {
    int[] shapes = Mechanism.shapes(wiring, dice);
    double gain = dice.between(0.35, 1) / wiring.radius(dice);
    double start = dice.scale(1, 5);
    return new ContinuousTime(wiring, dice, dice.scale(0.05, 15), 0.25) {
      @Override
      double[] start() {
        return new double[] {start * dice.normal()};
      }

      @Override
      double effect(int edge, double source, double[] target) {
        return gain * wiring.weights()[edge] * Mechanism.bent(shapes[edge], source);
      }

      @Override
      void advance(int node, double[] state, double input, double push, double noise) {
        state[0] += step * paces[node] * (input + push - state[0]) + Math.sqrt(paces[node]) * noise;
      }
    };
  }

  /**
   * Heat or a flow: each node moves towards its sources, and loses little by itself. With inertia
   * it overshoots, as masses on springs and vehicles do.
   */
  static Mechanism flows(Wiring wiring, Dice dice) {
    double leak = dice.scale(0.005, 0.6);
    double[] intake = wiring.intake();
    double inertia = dice.maybe(0.35, 0.3, 3);
    double start = dice.scale(0.5, 4);
    return new ContinuousTime(wiring, dice, dice.scale(0.04, 8), 0.15) {
      @Override
      double[] start() {
        return new double[] {start * dice.normal(), 0};
      }

      @Override
      double effect(int edge, double source, double[] target) {
        return Math.abs(wiring.weights()[edge])
            / Math.max(1, intake[wiring.targets()[edge]] / 2)
            * (source - target[0]);
      }

      @Override
      void advance(int node, double[] state, double input, double push, double noise) {
        double move = step * paces[node] * (input + leak * (push - state[0])) + 0.5 * noise;
        state[1] = inertia == 0 ? move / step : state[1] + (move - step * state[1]) / inertia;
        state[0] += step * state[1];
      }
    };
  }

  /** Genes whose regulators switch them on and off, directly or through their proteins. */
  static Mechanism genes(Wiring wiring, Dice dice) {
    double[] halves = Dense.draws(wiring.edges(), () -> dice.scale(0.15, 0.8));
    double[] basal = Dense.draws(wiring.size(), () -> dice.between(-1.5, 1.5));
    double strength = dice.between(2, 6);
    boolean steep = dice.chance(0.5);
    double translation = dice.maybe(0.6, 0.4, 3);
    double noisiness = dice.scale(0.015, 0.2);
    boolean scattered = dice.chance(0.6);
    return new ContinuousTime(wiring, dice, dice.scale(0.15, 3), 0.2) {
      @Override
      double[] start() {
        double level = dice.between(0.02, 1);
        return new double[] {level, scattered ? dice.between(0.02, 1) : level};
      }

      @Override
      double output(double[] state) {
        return state[translation == 0 ? 0 : 1];
      }

      @Override
      double effect(int edge, double source, double[] target) {
        double ratio = source * source / (halves[edge] * halves[edge]);
        double bound = steep ? ratio * ratio : ratio;
        return strength * wiring.weights()[edge] * (bound / (1 + bound) - 0.5);
      }

      @Override
      void advance(int node, double[] state, double input, double push, double noise) {
        double made = 1 / (1 + Math.exp(-input - basal[node] - 0.6 * push));
        state[1] += step * translation * (state[0] - state[1]);
        double shock = noisiness * Math.sqrt(paces[node] * (made + state[0])) * noise;
        state[0] = Math.max(1e-4, state[0] + step * paces[node] * (made - state[0]) + shock);
      }
    };
  }

  /** The logarithms of species that compete, prey and help one another. */
  static Mechanism abundances(Wiring wiring, Dice dice) {
    double gain = dice.between(0.4, 1.6) / wiring.radius(dice);
    double crowding = dice.chance(0.25) ? dice.scale(0.05, 0.5) : 1;
    double noisiness = dice.scale(0.03, 0.8);
    double start = dice.scale(0.3, 1.5);
    // Where crowding is weak, each pair acts as predator and prey, or nothing would hold it.
    double[] weights = wiring.weights().clone();
    for (int e = 0; crowding != 1 && e < weights.length; e++) {
      weights[e] = Math.abs(weights[e]) * Integer.signum(wiring.targets()[e] - wiring.sources()[e]);
    }
    return new ContinuousTime(wiring, dice, dice.scale(0.08, 4), 0.08) {
      @Override
      double[] start() {
        return new double[] {Math.min(1.5, start * dice.normal())};
      }

      @Override
      double output(double[] state) {
        return Math.exp(state[0]) - 1;
      }

      @Override
      double effect(int edge, double source, double[] target) {
        return gain * weights[edge] * source;
      }

      @Override
      void advance(int node, double[] state, double input, double push, double noise) {
        double growth = input - crowding * output(state) + 0.3 * push;
        state[0] =
            Mechanism.within(state[0] + step * paces[node] * growth + noisiness * noise, -7, 3);
      }
    };
  }
}
