package dev.edgewise.learn;

import dev.edgewise.numerics.Dense;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A physical system under instruments: smooth, sampled fast, and driven through a few nodes by slow
 * outside causes.
 */
final class Plant {
  private static final int LONGEST_DELAY = 40;

  private enum Kind {
    /** Each node moves towards its sources, as heat does. */
    LAGS,
    /** Each drains into the next. */
    TANKS,
    SPRINGS,
    /** Each passes on what it gets, quickly but perhaps late. */
    RELAYS,
    /** Each follows its source with inertia, as vehicles do. */
    FOLLOWERS;

    boolean passesOn() {
      return this == TANKS || this == RELAYS;
    }
  }

  private final Dice dice;
  private final Kind kind;
  private final Wiring wiring;

  /** The rows in which a node responds. */
  private final double pace;

  /** The nodes through which it is driven. */
  private final boolean[] heads;

  private Plant(int size, int rows, Dice dice) {
    this.dice = dice;
    kind = Kind.values()[dice.pick(0.32, 0.2, 0.13, 0.25, 0.1)];
    boolean mutual =
        kind == Kind.SPRINGS
            || (kind != Kind.FOLLOWERS && dice.chance(kind == Kind.LAGS ? 0.55 : 0.1));
    wiring = Wiring.ofPlant(size, mutual, dice);
    pace = Math.min(dice.scale(0.3, 40), rows / 12.0);
    double[] intake = wiring.intake();
    double further = dice.chance(0.4) ? 0.15 : 0;
    heads = new boolean[size];
    IntStream.range(0, size).forEach(i -> heads[i] = intake[i] == 0 || dice.chance(further));
    heads[0] |= !ArrayUtils.contains(heads, true) || dice.chance(0.5);
  }

  /** For series of so many rows. */
  static Machinery of(int size, int rows, Dice dice) {
    Plant plant = new Plant(size, rows, dice);
    int unseen = dice.chance(0.8) ? (int) Math.min(8 * plant.pace, 300) : 0;
    return new Machinery(plant.wiring, plant.mechanism(), unseen, plant.courses(unseen + rows));
  }

  /** Nodes with no edges, each of which drifts, steps or waves by itself. */
  static Machinery unlinked(int size, int rows, Dice dice) {
    Cause usual = Cause.values()[dice.pick(0.05, 0.1, 0.25, 0.05, 0.25, 0.3)];
    double unlike = dice.maybe(0.3, 0.2, 1);
    double span = usual == Cause.STEPS ? rows * dice.scale(0.05, 0.5) : dice.scale(1, rows / 12.0);
    double noise = dice.maybe(0.8, 0.01, 0.6);
    Supplier<Forcing.Course> courses =
        () -> {
          double[][] paths =
              Dense.rows(
                  size,
                  i ->
                      (dice.chance(unlike) ? Cause.any(dice) : usual)
                          .path(rows, span * dice.scale(0.4, 2.5), dice));
          double[][] still = new double[rows][size];
          return new Forcing.Course(
              still,
              Dense.matrix(rows, size, (t, i) -> paths[i][t] + noise * dice.normal()),
              still);
        };
    return new Machinery(Wiring.empty(size), (course, incidents) -> course.pushes(), 0, courses);
  }

  private Mechanism mechanism() {
    double[] intake = wiring.intake();
    double shared = kind == Kind.SPRINGS ? 0 : kind.passesOn() ? 1 : dice.between(0.5, 1);
    double gain = kind.passesOn() ? dice.between(0.6, 0.95) : 1;
    double opposed = kind == Kind.RELAYS && dice.chance(0.4) ? 0.25 : 0;
    double[] weights =
        Dense.vector(
            wiring.edges(),
            e ->
                (dice.chance(opposed) ? -gain : gain)
                    * wiring.weights()[e]
                    / Math.pow(intake[wiring.targets()[e]], shared));
    double damping = kind == Kind.SPRINGS ? dice.scale(0.01, 0.3) : dice.between(0.6, 1.3);
    double[] leaks =
        Dense.vector(
            heads.length, i -> kind == Kind.LAGS && !heads[i] ? dice.scale(0.005, 0.5) : 1);
    boolean bent = kind != Kind.SPRINGS && dice.chance(0.3);
    double interval = (kind == Kind.RELAYS ? dice.scale(1, 8) : 1) / pace;
    double late = kind.passesOn() ? Math.min(LONGEST_DELAY, pace * dice.maybe(0.55, 0.4, 4)) : 0;
    return new ContinuousTime(wiring, dice, interval, 0.17, late) {
      @Override
      double[] start() {
        return new double[2];
      }

      @Override
      double output(double[] state) {
        double x = state[0];
        if (bent && kind == Kind.TANKS) {
          return 2 * Math.sqrt(x + Math.sqrt(x * x + 0.5) + 0.1) - 1.8;
        }
        return bent ? x / Math.sqrt(1 + x * x / 4) : x;
      }

      @Override
      double effect(int edge, double source, double[] target) {
        return weights[edge] * (kind.passesOn() ? source : source - target[0]);
      }

      @Override
      void advance(int node, double[] state, double input, double push, double noise) {
        double time = step * paces[node];
        if (kind == Kind.SPRINGS || kind == Kind.FOLLOWERS) {
          double anchor = kind == Kind.SPRINGS ? 0.1 : heads[node] ? 0.02 : 0;
          state[1] += time * (input + push - anchor * state[0] - 2 * damping * state[1]);
          state[0] += time * state[1];
        } else {
          state[0] += time * (input + push - leaks[node] * state[0]);
        }
      }
    };
  }

  /** The heads' causes, each node's own small ones, and one that many nodes or sensors share. */
  private Supplier<Forcing.Course> courses(int rows) {
    int size = heads.length;
    Cause driving = Cause.any(dice);
    Cause common = Cause.any(dice);
    Cause local = Cause.values()[dice.pick(0.5, 0.25, 0, 0.25)];
    double drivingSpan = pace * dice.scale(0.3, 15);
    double commonSpan = pace * dice.scale(0.3, 15);
    double localSpan = dice.scale(0.1, 3 * pace + 0.2);
    double usual = dice.scale(0.01, 0.7);
    double[] own = Dense.draws(size, () -> usual * dice.scale(0.5, 2));
    double strength = dice.maybe(0.55, 0.05, 1.5);
    double least = dice.between(0.1, 1);
    double reached = dice.chance(0.7) ? 1 : 0.5;
    double[] loads = Dense.draws(size, () -> strength * dice.maybe(reached, least, 1));
    double alike = dice.chance(0.5) ? dice.between(0, 0.9) : 0;
    boolean inside = dice.chance(0.75);
    return () -> {
      double[] shared = common.path(rows, commonSpan, dice);
      double[][] pushes = new double[rows][size];
      double[][] glare = new double[rows][size];
      for (int i = 0; i < size; i++) {
        double[] drive = heads[i] ? driving.path(rows, drivingSpan, dice) : new double[rows];
        double[] small = local.path(rows, localSpan, dice);
        for (int t = 0; t < rows; t++) {
          pushes[t][i] =
              own[i] * small[t] + (1 - alike) * drive[t] + (heads[i] ? alike * shared[t] : 0);
          (inside ? pushes : glare)[t][i] += loads[i] * shared[t];
        }
      }
      return new Forcing.Course(new double[rows][size], pushes, glare);
    };
  }
}
