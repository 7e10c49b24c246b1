package dev.edgewise.learn;

import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Mechanisms that take one step for each row. */
final class DiscreteTime {
  private DiscreteTime() {}

  /** With delays, effects within a step, curved and multiplied effects, and nodes that ring. */
  static Mechanism autoregression(Wiring wiring, boolean atOnce, Dice dice) {
    int size = wiring.size();
    double most = dice.chance(atOnce ? 0.6 : 0.15) ? 0 : dice.between(0.1, 0.99);
    boolean alike = dice.chance(0.45);
    double[] own = Dense.draws(size, () -> alike ? most : dice.between(0, most));
    double ringing = dice.maybe(0.25, 0.1, 0.85);
    double[] second = Dense.draws(size, () -> -dice.between(0, ringing));
    int longest = new int[] {1, 2 + dice.below(4), 5 + dice.below(22)}[dice.pick(0.55, 0.35, 0.1)];
    double instant = atOnce ? 1 : dice.chance(0.3) ? dice.between(0.3, 1.4) : 0;
    IntPredicate rises = e -> wiring.sources()[e] < wiring.targets()[e];
    boolean upwards =
        IntStream.range(0, wiring.edges()).filter(rises).count() * 2 >= wiring.edges();
    int[] lags = new int[wiring.edges()];
    Arrays.setAll(
        lags, e -> rises.test(e) == upwards && dice.chance(instant) ? 0 : 1 + dice.below(longest));
    double gain = dice.between(0.3, 1) / wiring.radius(dice);
    double damping = dice.between(0.4, 1);
    double[] weights =
        Dense.vector(
            wiring.edges(),
            e -> gain * wiring.weights()[e] * Math.pow(1 - own[wiring.targets()[e]], damping));
    // An effect within a step may pass straight on to the reading, as a sum does its parts'.
    boolean passed = dice.chance(0.5);
    int[] shapes = Mechanism.shapes(wiring, dice);
    double multiplied = dice.maybe(0.12, 0.2, 1);
    int[] partners = new int[wiring.edges()];
    for (int e = 0; e < partners.length; e++) {
      boolean sameTarget = e > 0 && wiring.targets()[e - 1] == wiring.targets()[e];
      int partner = sameTarget ? wiring.sources()[e - 1] : wiring.targets()[e];
      partners[e] = dice.chance(multiplied) ? partner : -1;
    }
    return (course, incidents) -> {
      double[][] x = new double[course.shocks().length][size];
      double[][] kept = new double[x.length][size];
      double start = dice.scale(1, 5);
      Arrays.setAll(x[0], i -> start * dice.normal());
      kept[0] = x[0];
      for (int t = 1; t < x.length; t++) {
        for (int n = 0, m = 0; n < size; n++) {
          int i = upwards ? n : size - 1 - n;
          double next =
              own[i] * (1 - second[i]) * kept[t - 1][i]
                  + second[i] * kept[Math.max(0, t - 2)][i]
                  + course.shocks()[t][i]
                  + course.pushes()[t][i];
          double direct = 0;
          for (;
              m < weights.length && wiring.targets()[upwards ? m : weights.length - 1 - m] == i;
              m++) {
            int e = upwards ? m : weights.length - 1 - m;
            double effect =
                (incidents.acts(e, t) ? 1 : 0)
                    * Mechanism.bent(shapes[e], x[Math.max(0, t - lags[e])][wiring.sources()[e]])
                    * (partners[e] < 0 ? 1 : 0.5 + Mechanism.bent(1, x[t - 1][partners[e]]));
            direct += passed && lags[e] == 0 ? gain * wiring.weights()[e] * effect : 0;
            next += passed && lags[e] == 0 ? 0 : weights[e] * effect;
          }
          kept[t][i] = incidents.state(kept, t, i, next);
          x[t][i] = incidents.state(x, t, i, next + direct);
        }
      }
      return x;
    };
  }

  /** Logistic or Ricker maps, most of them chaotic. */
  static Mechanism maps(Wiring wiring, Dice dice) {
    boolean ricker = dice.chance(0.4);
    double[] rates =
        Dense.draws(wiring.size(), () -> ricker ? dice.between(1.8, 3.2) : dice.between(3.6, 4));
    double coupling = dice.scale(0.02, 0.4);
    double noise = dice.scale(0.002, 0.05);
    boolean afterwards = dice.chance(0.5);
    double[] intake = wiring.intake();
    return (course, incidents) -> {
      double[][] x = new double[course.shocks().length][];
      x[0] = Dense.draws(wiring.size(), () -> dice.between(0.05, 0.95));
      for (int t = 1; t < x.length; t++) {
        double[] last = x[t - 1];
        double[] mapped =
            Dense.vector(
                last.length,
                i ->
                    ricker
                        ? last[i] * Math.exp(rates[i] * (1 - 3.5 * last[i]))
                        : rates[i] * last[i] * (1 - last[i]));
        x[t] = mapped.clone();
        for (int e = 0; e < wiring.edges(); e++) {
          int i = wiring.targets()[e];
          double share = coupling * Math.abs(wiring.weights()[e]) / Math.max(1, intake[i]);
          double pull = (afterwards ? mapped : last)[wiring.sources()[e]] - mapped[i];
          x[t][i] += incidents.acts(e, t) ? share * pull : 0;
        }
        for (int i = 0; i < last.length; i++) {
          double free = x[t][i] + noise * (course.shocks()[t][i] + course.pushes()[t][i]);
          x[t][i] = incidents.state(x, t, i, Mechanism.within(free, 0.002, 0.998));
        }
      }
      return x;
    };
  }
}
