package dev.edgewise.learn;

import java.util.stream.IntStream;

/** Dynamics on a {@link Wiring}, with their parameters drawn. */
interface Mechanism {
  /** The states by row and node, from a random start. */
  double[][] run(Forcing.Course course, Incidents incidents);

  /** One of several shapes that an effect may have; the first is straight. */
  static double bent(int shape, double x) {
    return switch (shape) {
      case 0 -> x;
      case 1 -> 1.5 * x / Math.sqrt(1 + 2.25 * x * x);
      case 2 -> Math.sqrt(1 + 2 * x * x) - 1.5;
      case 3 -> Math.max(x, 0) - 0.4;
      case 4 -> Math.sin(1.5 * x);
      default -> x > 0.3 ? 1.2 : -0.7;
    };
  }

  /** A shape for each edge. */
  static int[] shapes(Wiring wiring, Dice dice) {
    double curved = dice.chance(0.4) ? dice.between(0.2, 1) : 0;
    int common = dice.chance(0.4) ? 1 + dice.below(5) : 0;
    return IntStream.range(0, wiring.edges())
        .map(e -> !dice.chance(curved) ? 0 : common > 0 ? common : 1 + dice.below(5))
        .toArray();
  }

  static double within(double x, double low, double high) {
    return Math.max(low, Math.min(high, x));
  }
}
