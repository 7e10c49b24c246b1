package dev.edgewise.learn;

import dev.edgewise.data.Dataset;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;

/** The ways in which something outside a world may move, slowly. */
enum Cause {
  WANDERING,
  SMOOTH,
  STEPS,
  STORMS,
  CYCLES,
  DRIFT;

  /** Any but a drift, which never returns. */
  static Cause any(Dice dice) {
    return values()[dice.below(values().length - 1)];
  }

  /** In standard units. It changes within about {@code span} rows. */
  double[] path(int rows, double span, Dice dice) {
    double[] path =
        switch (this) {
          case WANDERING -> dice.wandering(rows, span);
          case SMOOTH -> fading(dice.wandering(rows, span), span);
          case STEPS -> steps(rows, span, dice);
          case STORMS -> fading(Dense.draws(rows, () -> rain(span, dice)), span);
          case CYCLES -> cycles(rows, span, dice);
          case DRIFT -> drift(rows, dice);
        };
    double mean = Dataset.mean(path);
    double deviation = Dataset.deviation(path);
    return Dense.vector(rows, t -> (path[t] - mean) / deviation);
  }

  private static double[] fading(double[] values, double span) {
    double kept = Math.exp(-1 / span);
    Arrays.setAll(values, t -> t == 0 ? values[t] : kept * values[t - 1] + (1 - kept) * values[t]);
    return values;
  }

  private static double rain(double span, Dice dice) {
    return (dice.chance(0.25 / span) ? -dice.stream.logUniform() : 0) + 0.003 * dice.normal();
  }

  private static double[] steps(int rows, double span, Dice dice) {
    double[] path = new double[rows];
    Arrays.setAll(path, t -> t == 0 || dice.chance(0.4 / span) ? dice.normal() : path[t - 1]);
    return path;
  }

  /** From sines to square waves, whose height may wander. */
  private static double[] cycles(int rows, double span, Dice dice) {
    double phase = dice.between(0, 2 * Math.PI);
    double squareness = dice.between(0.3, 4);
    double overtone = dice.between(0, 0.6);
    double unsteady = dice.maybe(0.8, 0.03, 0.5);
    double[] height = dice.wandering(rows, span);
    return Dense.vector(
        rows,
        t -> {
          double angle = 2 * Math.PI * t / (6 * span + 2) + phase;
          double wave = Math.sin(angle) + overtone * Math.sin(2 * angle);
          return Math.tanh(squareness * wave) * (1 + unsteady * height[t]);
        });
  }

  private static double[] drift(int rows, Dice dice) {
    double trend = dice.maybe(0.6, 0.05, 1.5);
    double[] path = new double[rows];
    Arrays.setAll(path, t -> t == 0 ? 0 : path[t - 1] + trend + dice.normal());
    return path;
  }
}
