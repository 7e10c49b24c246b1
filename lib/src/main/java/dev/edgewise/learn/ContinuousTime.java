package dev.edgewise.learn;

import dev.edgewise.data.Dataset;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Mechanisms that take several Euler steps between two rows. A node has up to three variables, of
 * which the first is recorded.
 */
abstract class ContinuousTime implements Mechanism {
  private static final int MOST_SUBSTEPS = 60;

  final Wiring wiring;
  final Dice dice;

  /** Each node's pace, which is at most about 1. */
  final double[] paces;

  /** The length of a step. */
  final double step;

  private final int substeps;

  /** The steps by which each edge acts late. */
  private final int[] delays;

  /** The share of the noise that is drawn afresh in each step, and not held through a row. */
  private final double fresh;

  /** The time between two rows, and the longest step that is safe. */
  ContinuousTime(Wiring wiring, Dice dice, double interval, double safe) {
    this(wiring, dice, interval, safe, dice.maybe(0.2, 0.2, 5));
  }

  /** Edges act up to {@code late} rows late. */
  ContinuousTime(Wiring wiring, Dice dice, double interval, double safe, double late) {
    this.wiring = wiring;
    this.dice = dice;
    substeps = (int) Math.min(MOST_SUBSTEPS, Math.ceil(interval / safe));
    step = Math.min(safe, interval / substeps);
    double spread = dice.between(1, 4);
    paces = Dense.draws(wiring.size(), () -> dice.scale(1 / spread, 1));

    delays =
        IntStream.range(0, wiring.edges())
            .map(e -> (int) (late * substeps * dice.between(0.3, 1)))
            .toArray();
    fresh = dice.chance(0.45) ? dice.between(0.7, 1) : dice.between(0, 0.3);
  }

  /** A node's variables at the start of a series. */
  abstract double[] start();

  /** What a node's edges see of it. */
  double output(double[] state) {
    return state[0];
  }

  /** What an edge adds to its target's input. */
  abstract double effect(int edge, double source, double[] target);

  /** One step of one node, in place. The noise has the variance of the step's length. */
  abstract void advance(int node, double[] state, double input, double push, double noise);

  @Override
  public final double[][] run(Forcing.Course course, Incidents incidents) {
    int size = wiring.size();
    double[][] states = Stream.generate(this::start).limit(size).toArray(double[][]::new);
    double[][] history = new double[1 + Arrays.stream(delays).max().orElse(0)][];
    Arrays.setAll(history, n -> Arrays.stream(states).mapToDouble(this::output).toArray());
    double[][] rows = new double[course.shocks().length][];
    double[] inputs = new double[size];
    double held = Math.sqrt((1 - fresh * fresh) * step / substeps);
    double drawn = fresh * Math.sqrt(step);
    double[] loudness =
        Dense.vector(size, i -> Dataset.deviation(Dense.column(course.shocks(), i)));
    for (int t = 0, now = 0; t < rows.length; t++) {
      rows[t] = Arrays.stream(states).mapToDouble(state -> state[0]).toArray();
      for (int s = 0; s < substeps; s++) {
        Arrays.fill(inputs, 0);
        for (int e = 0; e < delays.length; e++) {
          int target = wiring.targets()[e];
          double[] then =
              history[now >= delays[e] ? now - delays[e] : now - delays[e] + history.length];
          inputs[target] +=
              incidents.acts(e, t) ? effect(e, then[wiring.sources()[e]], states[target]) : 0;
        }
        now = (now + 1) % history.length;
        for (int i = 0; i < size; i++) {
          double noise = held * course.shocks()[t][i] + drawn * loudness[i] * dice.normal();
          advance(i, states[i], inputs[i], course.pushes()[t][i], noise);
          states[i][0] = incidents.state(rows, t + 1, i, states[i][0]);
          history[now][i] = output(states[i]);
        }
      }
    }
    return rows;
  }
}
