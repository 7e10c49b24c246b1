package dev.edgewise.learn;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;

/** The kinds of random choice that a world is made of. */
final class Dice {
  final RandomStream stream;

  Dice(RandomStream stream) {
    this.stream = stream;
  }

  boolean chance(double probability) {
    return stream.uniform() < probability;
  }

  double between(double low, double high) {
    return stream.uniform(low, high);
  }

  /** Evenly over the orders of magnitude. */
  double scale(double low, double high) {
    return Math.exp(between(Math.log(low), Math.log(high)));
  }

  /** A scale with some probability, and otherwise zero. */
  double maybe(double probability, double low, double high) {
    return chance(probability) ? scale(low, high) : 0;
  }

  double normal() {
    return stream.gaussian();
  }

  int below(int bound) {
    return stream.below(bound);
  }

  /** The place of one of some shares, which sum to one. */
  int pick(double... shares) {
    double left = stream.uniform();
    int place = 0;
    while (place < shares.length - 1 && (left -= shares[place]) > 0) {
      place++;
    }
    return place;
  }

  /** An autoregression with unit variance, which forgets in about so many steps. */
  double[] wandering(int length, double steps) {
    double memory = Math.exp(-1 / steps);
    double[] path = Dense.draws(length, this::normal);
    for (int t = 1; t < length; t++) {
      path[t] = memory * path[t - 1] + Math.sqrt(1 - memory * memory) * path[t];
    }
    return path;
  }
}
