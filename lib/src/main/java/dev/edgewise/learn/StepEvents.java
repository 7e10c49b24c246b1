package dev.edgewise.learn;

import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import org.apache.commons.lang3.math.NumberUtils;

/** Mechanisms whose states are events in steps. Shared pushes make them more or less likely. */
final class StepEvents {
  /** A node's next state, from its last one, the sum over its edges, and the push on it. */
  private interface Rule {
    double next(int node, double last, double input, double push);
  }

  private StepEvents() {}

  static Mechanism spins(Wiring wiring, Dice dice) {
    double gain = dice.scale(0.15, 1.2) / wiring.radius(dice);
    double[] fields = Dense.draws(wiring.size(), () -> 0.2 * dice.normal());
    Rule rule =
        (node, last, input, push) ->
            dice.chance(1 / (1 + Math.exp(-2 * (fields[node] + gain * input) - push))) ? 1 : -1;
    return of(wiring, wiring.weights(), 0, rule);
  }

  static Mechanism infections(Wiring wiring, Dice dice) {
    double gain = dice.scale(0.1, 0.9);
    double outside = dice.scale(0.005, 0.1);
    double recovery = dice.between(0.15, 0.7);
    Rule rule =
        (node, last, input, push) -> {
          double escape =
              last > 0 ? recovery : Math.exp(-gain * input - outside * Math.exp(push / 2));
          return dice.chance(escape) ? 0 : 1;
        };
    return of(wiring, sizes(wiring), 0, rule);
  }

  static Mechanism counts(Wiring wiring, Dice dice) {
    double gain = dice.between(0.15, 0.85) / Math.max(1, NumberUtils.max(wiring.intake()));
    double usual = dice.scale(0.05, 5);
    double[] backgrounds = Dense.draws(wiring.size(), () -> usual * dice.scale(0.5, 2));
    Rule rule =
        (node, last, input, push) ->
            (double)
                dice.stream.poisson(
                    backgrounds[node] * Math.exp(Math.min(3, push / 3)) + gain * input);
    return of(wiring, sizes(wiring), dice.maybe(0.3, 0.2, 0.7), rule);
  }

  private static double[] sizes(Wiring wiring) {
    return Arrays.stream(wiring.weights()).map(Math::abs).toArray();
  }

  /** A share {@code decay} of each node's input is left after a step. */
  private static Mechanism of(Wiring wiring, double[] weights, double decay, Rule rule) {
    return (course, incidents) -> {
      double[][] x = new double[course.pushes().length][wiring.size()];
      double[] inputs = new double[wiring.size()];
      for (int t = 0; t < x.length; t++) {
        for (int i = 0; i < inputs.length; i++) {
          double push = course.pushes()[t][i] + course.glare()[t][i];
          x[t][i] = rule.next(i, t == 0 ? 0 : x[t - 1][i], inputs[i], push);
          inputs[i] *= decay;
        }
        for (int e = 0; e < weights.length; e++) {
          double effect = (1 - decay) * weights[e] * x[t][wiring.sources()[e]];
          inputs[wiring.targets()[e]] += incidents.acts(e, t) ? effect : 0;
        }
      }
      return x;
    };
  }
}
