package dev.edgewise.learn;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.function.DoubleSupplier;

/**
 * What acts on a world from outside its network: each node's shocks, and slow pushes that many may
 * share.
 */
final class Forcing {
  /**
   * One series' worth, by row and node.
   *
   * @param glare what is added to the readings, and not to the dynamics
   */
  record Course(double[][] shocks, double[][] pushes, double[][] glare) {}

  private final Dice dice;
  private final int size;
  private final int tails;
  private final double volatility;
  private final boolean sharedVolatility;
  private final double[] scales;

  /** How many rows each node's shocks remember. */
  private final double[] colours;

  /** By node, the shares of all nodes' shocks in its own; empty if they are independent. */
  private final double[][] mixing;

  private final double[][] loadings;
  private final double[] memories;
  private final double period;
  private final boolean locked;
  private final boolean inside;
  private final double perturbation;

  /** The harshness, from 0 to 1, scales the chance of each trouble. */
  Forcing(Wiring wiring, double harshness, boolean trials, Dice dice) {
    this.dice = dice;
    size = wiring.size();
    tails = dice.chance(0.65 * harshness) ? 1 + dice.below(5) : 0;
    volatility = dice.maybe(0.25 * harshness, 0.25, 1);
    sharedVolatility = dice.chance(0.7);
    double spread = dice.between(1, 3);
    scales = Dense.draws(size, () -> dice.scale(1 / Math.sqrt(spread), Math.sqrt(spread)));
    colours = new double[size];
    double colour = dice.maybe(0.2 * harshness, 0.5, 20);
    Arrays.setAll(colours, i -> colour * dice.scale(0.5, 2));
    if (dice.chance(0.25)) {
      // A few nodes are stirred hard, most often those that nothing else acts on, and the rest
      // follow.
      double quiet = dice.scale(0.02, 0.6);
      double smooth = dice.maybe(0.6, 1, 40);
      double[] intake = wiring.intake();
      int first = dice.chance(0.6) ? 0 : dice.below(size);
      for (int i = 0; i < size; i++) {
        boolean stirred = intake[i] == 0 || i == first || dice.chance(0.05);
        scales[i] *= stirred ? 1 : quiet;
        colours[i] = stirred ? smooth : colours[i];
      }
    }
    double range = dice.maybe(0.15 * harshness, 0.04, 0.5);
    Dense.Entries nearness =
        (i, j) -> Math.exp(-Wiring.distance(wiring.places(), i, j) / range * 2);
    mixing =
        Dense.rows(range == 0 ? 0 : size, i -> unit(Dense.vector(size, j -> nearness.get(i, j))));
    int drivers = dice.chance(0.5 * harshness) ? 1 + dice.pick(0.55, 0.3, 0.15) : 0;
    double strength = dice.scale(0.15, 2.5);
    double reached = dice.chance(0.6) ? 1 : 0.4;
    boolean alike = dice.chance(0.6);
    DoubleSupplier loading =
        () ->
            dice.chance(reached) ? strength * (alike ? dice.between(0.3, 1.5) : dice.normal()) : 0;
    loadings = Dense.rows(drivers, k -> Dense.draws(size, loading));
    memories = Dense.draws(drivers, () -> dice.scale(0.2, 200));
    period = dice.maybe(0.35, 5, 400);
    locked = dice.chance(0.5);
    inside = dice.chance(0.6);
    perturbation = trials ? dice.maybe(0.5, 1, 6) : 0;
  }

  private static double[] unit(double[] vector) {
    double norm = Math.sqrt(Arrays.stream(vector).map(x -> x * x).sum());
    return Arrays.stream(vector).map(x -> x / norm).toArray();
  }

  private double shock() {
    return switch (tails) {
      case 0 -> dice.normal();
      case 1 -> dice.normal() / Math.sqrt(dice.stream.gamma(2));
      case 2 -> -dice.stream.logUniform() - 1;
      case 3 ->
          (dice.chance(0.1) ? -2.2 * dice.stream.logUniform() : 0) - 0.22 + 0.2 * dice.normal();
      case 4 ->
          (dice.chance(0.015) ? -6 * dice.stream.logUniform() : 0) - 0.09 + 0.3 * dice.normal();
      default -> dice.between(-1.7, 1.7);
    };
  }

  /** The first {@code unseen} rows are not recorded. */
  Course course(int rows, int unseen) {
    double[][] shocks = shocks(rows);
    double[][] shared = new double[rows][size];
    for (int k = 0; k < loadings.length; k++) {
      double[] path = dice.wandering(rows, memories[k]);
      double phase = locked ? 0 : dice.between(0, 2 * Math.PI);
      double lags = k == 0 && period > 0 && !locked ? dice.maybe(0.5, 0.05, 3) : 0;
      for (int i = 0; i < size; i++) {
        double own = phase + lags * dice.normal();
        for (int t = 0; t < rows; t++) {
          double value = path[t];
          if (k == 0 && period > 0) {
            double angle = 2 * Math.PI * t / period + own;
            double wave = 1.3 * Math.sin(angle) + 0.5 * Math.sin(2 * angle + 1);
            value = wave * (1 + 0.2 * path[t]) + 0.15 * path[t];
          }
          shared[t][i] += loadings[k][i] * value;
        }
      }
    }
    double[][] pushes = inside ? shared : new double[rows][size];
    double share = dice.between(0.1, 0.5);
    for (int i = 0; perturbation > 0 && i < size; i++) {
      double push = dice.chance(share) ? perturbation * dice.normal() : 0;
      for (int t = unseen; t < (rows + unseen) / 2; t++) {
        pushes[t][i] += push;
      }
    }
    return new Course(shocks, pushes, inside ? new double[rows][size] : shared);
  }

  private double[][] shocks(int rows) {
    SeriesKernels kernels = SeriesKernels.create();
    double[][] shocks = new double[rows][];
    for (int t = 0; t < rows; t++) {
      double[] own = Dense.draws(size, this::shock);
      shocks[t] =
          mixing.length == 0
              ? own
              : Arrays.stream(mixing).mapToDouble(shares -> kernels.dot(shares, own)).toArray();
    }
    double[] loudness = dice.wandering(rows, dice.scale(5, 100));
    boolean abrupt = dice.chance(0.3);
    for (int i = 0; i < size; i++) {
      loudness =
          sharedVolatility || volatility == 0 ? loudness : dice.wandering(rows, dice.scale(5, 100));
      double memory = colours[i] == 0 ? 0 : Math.exp(-1 / colours[i]);
      double last = 0;
      for (int t = 0; t < rows; t++) {
        double level = abrupt ? Math.signum(loudness[t] - 0.5) : loudness[t];
        double swell = volatility == 0 ? 1 : Math.exp(volatility * level);
        last = memory * last + Math.sqrt(1 - memory * memory) * shocks[t][i] * swell;
        shocks[t][i] = scales[i] * last;
      }
    }
    return shocks;
  }
}
