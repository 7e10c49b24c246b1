package dev.edgewise.learn;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * What a world is made of, before it is simulated.
 *
 * @param nodes those that are recorded
 * @param size those and the hidden ones
 * @param harshness from 0 to 1, scales the chance of each trouble
 * @param model the built-in model that a user might fit to it
 * @param trials whether its series are many and short
 * @param rows of each series
 */
record WorldPlan(
    Kind kind,
    boolean dense,
    int nodes,
    int size,
    double harshness,
    String model,
    boolean trials,
    int series,
    int rows) {
  /** In one world in so many, each node has a good share of all others for its sources. */
  private static final int DENSE_EVERY = 12;

  /** The shares of the worlds that have two or three nodes, and that have over {@link #SMALL}. */
  private static final double TINY = 0.03;

  private static final int SMALL = 30;

  /** Of those, the share that has over {@link #LARGE}, up to {@link #LARGEST}. */
  private static final double HUGE = 1.0 / 30;

  private static final int LARGE = 120;
  private static final int LARGEST = 260;

  /** At full harshness, the share of the worlds that have hidden nodes. */
  private static final double PARTLY_HIDDEN = 0.42;

  /** The share of the worlds that are fitted as linear, whatever they are. */
  private static final double TAKEN_FOR_LINEAR = 0.1;

  /** The share of the worlds that have a few long series, and not one. */
  private static final double REPEATED = 0.2;

  /** The readings of all nodes that a world may have, so that none takes long to fit. */
  private static final double MOST_READINGS = 6e4;

  /** The same for the share of the worlds that are long. */
  private static final double MOST_LONG_READINGS = 1.5e5;

  private static final double LONG = 0.025;

  /** The kinds of dynamics, with how often each comes and what goes with it. */
  enum Kind {
    AUTOREGRESSION(0.15, 0.2, 0.08, 0.14),
    /** Effects arrive within a row, where often nothing shows their direction. */
    INSTANT(0.04, 0, 0.08, 0.14),
    LEAKY_UNITS(0.08, 0.12, 0.08, 0.14),
    FLOWS(0.055, 0.1, 0.08, 0.14),
    GENES(0.085, 0.05, 0.2, 0.7),
    ABUNDANCES(0.035, 0.1, 0.08, 0.4, "lotka-volterra", 0.25),
    MAPS(0.02, 0.25, 0.08, 0.14),
    CYCLES(0.04, 0.08, 0.08, 0.14),
    PHASES(0.035, 0.1, 0.08, 0.14, "kuramoto", 0.6),
    SPINS(0.015, 0, 0.02, 0.1, "ising", 0.7),
    INFECTIONS(0.015, 0, 0.02, 0.3, "epidemic", 0.7),
    COUNTS(0.015, 0, 0.02, 0.1, "poisson", 0.7),
    PLANT(0.38, 0, 0.01, 0),
    UNLINKED(0.035, 0, 0.01, 0);

    private final double ofSparse;
    private final double ofDense;
    private final double large;
    private final double trials;
    private final String model;
    private final double modelled;

    Kind(double ofSparse, double ofDense, double large, double trials) {
      this(ofSparse, ofDense, large, trials, "auto", 0);
    }

    /**
     * Its shares of the sparse worlds and of the dense ones. Then the shares of its own worlds that
     * are large, that come as trials, and that are fitted with its own model.
     */
    Kind(
        double ofSparse,
        double ofDense,
        double large,
        double trials,
        String model,
        double modelled) {
      this.ofSparse = ofSparse;
      this.ofDense = ofDense;
      this.large = large;
      this.trials = trials;
      this.model = model;
      this.modelled = modelled;
    }

    boolean physical() {
      return this == PLANT || this == UNLINKED;
    }

    boolean events() {
      return this == SPINS || this == INFECTIONS || this == COUNTS;
    }
  }

  static WorldPlan of(long seed, Dice dice) {
    boolean dense = seed % DENSE_EVERY == 0;
    DoubleStream shares =
        Arrays.stream(Kind.values()).mapToDouble(kind -> dense ? kind.ofDense : kind.ofSparse);
    Kind kind = Kind.values()[dice.pick(shares.toArray())];
    int nodes = (int) nodes(kind, dense, dice);
    double harshness = kind.physical() ? 0.8 : new double[] {0, 0.4, 1}[dice.pick(0.15, 0.25, 0.6)];
    double mostHidden = nodes * (kind.physical() ? 0.35 : 0.6);
    int hidden = dice.chance(PARTLY_HIDDEN * harshness) ? 1 + (int) dice.between(0, mostHidden) : 0;
    String model = nodes > SMALL ? "auto" : model(kind, dice);
    boolean trials = dice.chance(kind.trials);
    int series =
        trials
            ? (int) dice.scale(3, Math.min(60, 1200.0 / nodes))
            : dice.chance(REPEATED) ? 2 + dice.below(8) : 1;
    int rows = trials ? (int) dice.scale(6, 55) : Math.max(25, rows(nodes, model, dice) / series);
    return new WorldPlan(
        kind, dense, nodes, nodes + hidden, harshness, model, trials, series, rows);
  }

  private static double nodes(Kind kind, boolean dense, Dice dice) {
    if (dice.chance(TINY)) {
      return dice.between(2, 4);
    } else if (!dense && dice.chance(kind.large)) {
      return dice.chance(HUGE) ? dice.between(LARGE, LARGEST) : dice.scale(SMALL, LARGE);
    }
    return dice.scale(dense ? 8 : kind.physical() ? 3 : 4, SMALL);
  }

  private static String model(Kind kind, Dice dice) {
    if (dice.chance(kind.modelled)) {
      return kind.model;
    }
    return !kind.events() && dice.chance(TAKEN_FOR_LINEAR) ? "linear" : "auto";
  }

  /** Of all series together. A model with equations takes longer to fit, and so gets fewer. */
  private static int rows(int nodes, String model, Dice dice) {
    boolean free = model.equals("auto");
    if (free && dice.chance(LONG)) {
      return (int) Math.min(dice.scale(5000, 30_000), MOST_LONG_READINGS / nodes);
    }
    double share = free ? dice.scale(0.3, 1) : 0.2;
    return (int) Math.min(dice.scale(60, 5000), MOST_READINGS * share / nodes);
  }

  /**
   * Whether it is fitted with the equations that made it, which need the states in their own units.
   */
  boolean modelled() {
    return kind.modelled > 0 && model.equals(kind.model);
  }
}
