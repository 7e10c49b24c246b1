package dev.edgewise.learn;

import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/**
 * A random network: its edges in order of target, and a place in the plane for each node. Weights
 * are at most 1 in size.
 */
record Wiring(int size, int[] targets, int[] sources, double[] weights, double[][] places) {
  private enum Shape {
    RANDOM,
    REGULATORS,
    TREE,
    CHAIN,
    NEIGHBOURS,
    MODULES,
    LAYERS
  }

  static Wiring of(int size, boolean signed, boolean dense, Dice dice) {
    double[][] places = Dense.matrix(size, 2, (i, axis) -> dice.between(0, 1));
    Shape shape =
        Shape.values()[
            dense
                ? dice.pick(0.6, 0.1, 0, 0, 0.3)
                : dice.pick(0.27, 0.2, 0.12, 0.13, 0.13, 0.07, 0.08)];
    boolean[][] linked =
        dice.chance(0.06) ? new boolean[size][size] : links(shape, size, dense, places, dice);
    boolean reversed = shape != Shape.REGULATORS && dice.chance(0.4);
    boolean acyclic = dice.chance(0.3);
    double mutual =
        new double[] {0, dice.between(0.1, 0.7), 1}
            [shape == Shape.REGULATORS ? dice.pick(0.9, 0.1, 0) : dice.pick(0.6, 0.12, 0.28)];
    double weakest = dice.between(0.15, 0.9);
    double negative = signed && dice.chance(0.6) ? dice.between(0, 0.55) : 0;
    boolean symmetric = mutual == 1 && dice.chance(0.6);
    DoubleSupplier weight = () -> dice.scale(weakest, 1) * (dice.chance(negative) ? -1 : 1);
    double[][] weights = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        if (i != j && (reversed ? linked[j][i] : linked[i][j])) {
          // Shapes that have no cycles already run from low numbers to high, or all the other way.
          int to = acyclic && shape != Shape.REGULATORS && !reversed ? Math.max(i, j) : i;
          int from = i + j - to;
          weights[to][from] = weight.getAsDouble();
          if (dice.chance(mutual)) {
            weights[from][to] = symmetric ? weights[to][from] : weight.getAsDouble();
          }
        }
      }
    }
    return of(weights, places);
  }

  static Wiring empty(int size) {
    return of(new double[size][size], new double[size][2]);
  }

  /** Chains, rings, rivers that join, supplies that branch, meshes, and chains in pieces. */
  static Wiring ofPlant(int size, boolean mutual, Dice dice) {
    int shape = dice.pick(0.3, 0.05, 0.2, 0.13, 0.17, 0.15);
    double weakest = dice.between(0.25, 0.9);
    double[][] weights = new double[size][size];
    BiConsumer<Integer, Integer> link =
        (target, source) -> {
          weights[target][source] = target.equals(source) ? 0 : dice.scale(weakest, 1);
          if (mutual) {
            weights[source][target] = weights[target][source];
          }
        };
    for (int j = 0; j < size - 1; j++) {
      int skipped = (int) (-1.75 * dice.stream.logUniform());
      switch (shape) {
        case 0, 1 -> link.accept(j + 1, j);
        case 2 -> link.accept(Math.min(size - 1, j + 1 + skipped), j);
        case 3 -> link.accept(j + 1, Math.max(0, j - skipped));
        case 4 -> {
          for (int n = dice.below(3); n >= 0; n--) {
            link.accept(j + 1, j - dice.below(Math.min(4, j + 1)));
          }
        }
        default -> link.accept(j + 1, dice.chance(0.65) ? j : j + 1);
      }
    }
    link.accept(0, shape == 1 ? size - 1 : 0);
    for (int n = (int) (size * dice.maybe(0.3, 0.05, 0.6)); n > 0; n--) {
      link.accept(dice.below(size), dice.below(size));
    }
    return dice.chance(0.04) ? empty(size) : of(weights, new double[size][2]);
  }

  private static Wiring of(double[][] weights, double[][] places) {
    int size = weights.length;
    Network network = Network.of(size, size, (i, j) -> weights[i][j]);
    return new Wiring(
        size,
        IntStream.range(0, size)
            .flatMap(i -> Arrays.stream(network.sources(i)).map(j -> i))
            .toArray(),
        network.sources(),
        network.weights(),
        places);
  }

  private static boolean[][] links(
      Shape shape, int size, boolean dense, double[][] places, Dice dice) {
    double degree =
        dense
            ? size * dice.between(0.15, 0.45)
            : Math.min(dice.scale(0.4, 4.5), 0.5 * (size - 0.5));
    double[] reach = Dense.draws(size, () -> Math.pow(1 - dice.between(0, 0.999), -1 / 1.2) - 0.95);
    double total = Arrays.stream(reach).sum();
    double bushiness = dice.scale(0.7, size + 1.0);
    int groups = 2 + dice.below(4);
    int span = 1 + dice.pick(0.75, 0.2, 0.05);
    boolean ring = dice.chance(0.2);
    boolean[][] linked = new boolean[size][size];
    for (int i = 0; i < size; i++) {
      int parent = Math.max(0, i - 1 + (int) (bushiness * dice.stream.logUniform()));
      for (int j = 0; j < size; j++) {
        linked[i][j] =
            switch (shape) {
              case RANDOM -> dice.chance(degree / (size - 1));
              case REGULATORS -> dice.chance(degree * reach[j] / total);
              case TREE -> j == parent || (j < i && dice.chance((span - 1.0) / size));
              case CHAIN -> (ring || j < i) && Math.floorMod(i - j, size) <= span;
              case NEIGHBOURS ->
                  distance(places, i, j) < Math.sqrt(0.45 * degree / size) && dice.chance(0.8);
              case MODULES ->
                  dice.chance(
                      i % groups == j % groups
                          ? Math.min(0.7, degree * groups / size)
                          : 0.15 / size);
              case LAYERS ->
                  i * groups / size == j * groups / size + 1
                      && dice.chance(Math.min(0.8, degree * groups / size));
            };
      }
    }
    return linked;
  }

  static double distance(double[][] places, int i, int j) {
    return Math.hypot(places[i][0] - places[j][0], places[i][1] - places[j][1]);
  }

  int edges() {
    return weights.length;
  }

  /** Each node's sum of the sizes of its incoming weights. */
  double[] intake() {
    double[] sums = new double[size];
    IntStream.range(0, edges()).forEach(e -> sums[targets[e]] += Math.abs(weights[e]));
    return sums;
  }

  /** About the largest eigenvalue in size, by the growth of a random vector; at least 0.7. */
  double radius(Dice dice) {
    double[] vector = Dense.draws(size, dice::normal);
    double growth = 0;
    for (int step = 0; step < 60; step++) {
      double[] next = new double[size];
      for (int e = 0; e < edges(); e++) {
        next[targets[e]] += weights[e] * vector[sources[e]];
      }
      double norm = Math.sqrt(Arrays.stream(next).map(x -> x * x).sum()) + 1e-30;
      growth += step < 20 ? 0 : Math.log(norm) / 40;
      vector = Arrays.stream(next).map(x -> x / norm).toArray();
    }
    return Math.max(0.7, Math.exp(growth));
  }
}
