package dev.edgewise.targets.formula;

import dev.edgewise.dynamics.Formula;
import java.util.Arrays;

/**
 * A Kalman filter on one node's states, linearised about a {@link Flow}. It is the one mechanism
 * for hidden states, noisy readings and gaps. With none of those its errors are plain one-step
 * errors.
 *
 * <p>Its series hold all transitions for the first recorded state, then for the next. Variances are
 * multiples of that of the first state's noise in a usual step.
 */
final class NodeFilter {
  /** The variance of a state that a series starts without. */
  private static final double UNKNOWN = 1e10;

  /** A reading that could be this many times its noise from its prediction tests nothing. */
  private static final double VAGUE = 100;

  /** The errors of prediction, each over its deviation; zero where there is no reading. */
  final double[] errors;

  /** By state: the best guess at where each transition starts, from the readings until then. */
  final double[][] guesses;

  /** One over each error's deviation. */
  final double[] weights;

  /** By state: the best guess at the last row, and its variance. */
  final double[] lastGuess;

  final double[] lastDoubt;

  private final Rows rows;
  private final int size;

  /** By the state that moves, the one that is moved, and transition. */
  private final double[][][] carried;

  /** By state, and entry of a series. */
  private final double[][] gains;

  NodeFilter(Rows rows, Formula.Values values, Flow flow, int node) {
    this.rows = rows;
    size = flow.start.length;
    carried = new double[size][][];
    Arrays.setAll(carried, state -> flow.byState(node, state));
    errors = new double[rows.readings.length * rows.length];
    weights = new double[errors.length];
    gains = new double[size][errors.length];
    guesses = new double[size][rows.length];
    lastGuess = new double[size];
    lastDoubt = new double[size];
    for (int series = 0; series < rows.timeline.seriesCount(); series++) {
      run(values, flow, node, series);
    }
  }

  private void run(Formula.Values values, Flow flow, int node, int series) {
    int first = rows.timeline.seriesStart(series);
    // In continuous time, half of a step's noise comes before the step has carried it on.
    double early = flow.solver.singleEulerStep() ? 0 : 0.5;
    double[] guess = new double[size];
    double[][] doubt = new double[size][size];
    double[] scratch = new double[size];
    int unknown = 0;
    for (int t = first; t < rows.timeline.seriesStart(series + 1); t++) {
      for (int a = 0; a < size; a++) {
        if (t == first) {
          double reading =
              a < rows.readings.length ? rows.readings[a][node][rows.timeline.row(t)] : Double.NaN;
          guess[a] = Double.isNaN(reading) ? flow.start[a][node][t] : reading;
          doubt[a][a] = Double.isNaN(reading) ? UNKNOWN : values.sensor() * values.scales()[a];
          unknown += Double.isNaN(reading) ? 1 : 0;
        }
        guesses[a][t] = guess[a];
        guess[a] = wrapped(a, guess[a] - flow.start[a][node][t]);
      }
      double length = rows.equations.map() ? 1 : rows.steps[t] / rows.usualStep;
      for (int a = 0; a < size; a++) {
        doubt[a][a] += early * length * values.scales()[a];
      }
      carry(guess, t, scratch);
      carry(doubt, t, scratch);
      for (int a = 0; a < size; a++) {
        guess[a] += flow.end[a][node][t];
        doubt[a][a] += (1 - early) * length * values.scales()[a];
      }
      if (rows.held[node].get(rows.timeline.row(t) + 1)) {
        doubt[0][0] += UNKNOWN;
        unknown++;
      }
      for (int a = 0; a < rows.readings.length; a++) {
        double reading = rows.readings[a][node][rows.timeline.row(t) + 1];
        if (Double.isNaN(reading)) {
          continue;
        }
        int entry = a * rows.length + t;
        boolean anchors =
            unknown > 0 && doubt[a][a] > VAGUE * (length + values.sensor()) * values.scales()[a];
        double sensor = values.sensor() * values.scales()[a];
        observe(a, t, wrapped(a, reading - guess[a]), sensor, guess, doubt);
        // A hidden start is learnt from the first step, so that it is linearised in the right
        // place.
        for (int b = rows.readings.length; t == first && b < size; b++) {
          guesses[b][t] += UNKNOWN * carried[b][a][t] * weights[entry] * errors[entry];
        }
        // Such a reading only says where the states are.
        if (anchors) {
          unknown--;
          weights[entry] = 0;
          errors[entry] = 0;
        }
      }
    }
    Arrays.setAll(lastGuess, a -> guess[a]);
    Arrays.setAll(lastDoubt, a -> doubt[a][a]);
  }

  private double wrapped(int state, double difference) {
    return rows.equations.states().get(state).angle()
        ? Math.IEEEremainder(difference, 2 * Math.PI)
        : difference;
  }

  private void observe(
      int state, int t, double error, double sensor, double[] guess, double[][] doubt) {
    int entry = state * rows.length + t;
    double variance = doubt[state][state] + sensor;
    weights[entry] = 1 / Math.sqrt(variance);
    errors[entry] = error * weights[entry];
    for (int a = 0; a < size; a++) {
      gains[a][entry] = doubt[a][state] / variance;
      guess[a] += gains[a][entry] * error;
    }
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < size; b++) {
        doubt[a][b] -= gains[a][entry] * gains[b][entry] * variance;
      }
      doubt[a][a] = Math.max(0, doubt[a][a]);
    }
  }

  /** A shift of the states at a transition's start becomes that at its end. */
  private void carry(double[] shift, int t, double[] scratch) {
    for (int a = 0; a < size; a++) {
      scratch[a] = 0;
      for (int b = 0; b < size; b++) {
        scratch[a] += carried[b][a][t] * shift[b];
      }
    }
    System.arraycopy(scratch, 0, shift, 0, size);
  }

  /** Likewise their covariance: its rows are carried, and then its columns. */
  private void carry(double[][] doubt, int t, double[] scratch) {
    for (double[] row : doubt) {
      carry(row, t, scratch);
    }
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < a; b++) {
        double lower = doubt[a][b];
        doubt[a][b] = doubt[b][a];
        doubt[b][a] = lower;
      }
    }
    for (double[] row : doubt) {
      carry(row, t, scratch);
    }
  }

  /** What the errors lose when each transition's end moves so, by state. */
  double[] column(double[][] moves) {
    double[] column = new double[errors.length];
    double[] scratch = new double[size];
    for (int series = 0; series < rows.timeline.seriesCount(); series++) {
      double[] shift = new double[size];
      for (int t = rows.timeline.seriesStart(series);
          t < rows.timeline.seriesStart(series + 1);
          t++) {
        carry(shift, t, scratch);
        for (int a = 0; a < size; a++) {
          shift[a] += moves[a][t];
        }
        for (int state = 0; state < rows.readings.length; state++) {
          int entry = state * rows.length + t;
          double seen = shift[state];
          column[entry] = seen * weights[entry];
          for (int a = 0; a < size; a++) {
            shift[a] -= gains[a][entry] * seen;
          }
        }
      }
    }
    return column;
  }
}
