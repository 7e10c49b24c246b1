package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.file.NamedInput;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Turns angles as they were saved into unwrapped radians. */
final class Phases {
  private static final double TURN = 2 * Math.PI;

  /** A node whose values span no more than this may have been wrapped; noise adds a little. */
  private static final double WRAPPED_SPAN = 1.05 * TURN;

  private static final double UNSAFE_STEP = 0.75 * Math.PI;

  private static final double WILD = 0.005;

  private Phases() {}

  /** Changes the states in place. */
  static void unwrap(List<Series> all, Dynamics dynamics, boolean degrees, NamedInput file) {
    if (degrees) {
      all.stream()
          .flatMap(series -> Arrays.stream(series.states()))
          .forEach(state -> Arrays.setAll(state, i -> Math.toRadians(state[i])));
    } else if (likeDegrees(all)) {
      file.note(
          "the values look like degrees, but were read as radians. If they are degrees, give"
              + " --degrees");
    }
    int unsafe = 0;
    for (int node = 0; node < all.get(0).states()[0].length; node++) {
      int i = node;
      Stream<double[]> states = all.stream().flatMap(series -> Arrays.stream(series.states()));
      if (span(states.mapToDouble(state -> state[i])) <= WRAPPED_SPAN) {
        for (Series series : all) {
          unsafe += unwrap(series, i, dynamics);
        }
      }
    }
    double readings =
        all.stream().mapToDouble(Series::length).sum() * all.get(0).states()[0].length;
    // A few large steps are wild readings, and no sign of slow sampling.
    if (unsafe > WILD * readings) {
      file.note(
          "%s phase steps are too large to unwrap safely, since a whole turn may be missing. Give"
              + " unwrapped phases, or sample more often",
          unsafe);
    }
    compareRates(all, dynamics, file);
  }

  /**
   * Takes each step to be the one nearest to what the frequency predicts; returns the doubtful
   * ones.
   */
  private static int unwrap(Series series, int node, Dynamics dynamics) {
    double[][] states = series.states();
    double[][] drives = series.drives();
    int unsafe = 0;
    for (int t = 1, last = 0; t < states.length; t++) {
      if (Double.isNaN(states[t][node]) || Double.isNaN(states[last][node])) {
        last = Double.isNaN(states[t][node]) ? last : t;
        continue;
      }
      double expected =
          drives == null || dynamics.inertia() > 0
              ? 0
              : drives[last][node]
                  * (series.times()[t] - series.times()[last])
                  / dynamics.friction();
      double surprise = states[t][node] - states[last][node] - expected;
      double turns = Math.rint(surprise / TURN);
      states[t][node] -= turns * TURN;
      unsafe += Math.abs(surprise - turns * TURN) > UNSAFE_STEP ? 1 : 0;
      last = t;
    }
    return unsafe;
  }

  private static double span(DoubleStream values) {
    var range = values.filter(x -> !Double.isNaN(x)).summaryStatistics();
    return range.getMax() - range.getMin();
  }

  /** In radians, the nodes of a series seldom start more than a few turns apart. */
  private static boolean likeDegrees(List<Series> all) {
    List<double[]> starts = all.stream().map(series -> series.states()[0]).toList();
    double[] spans =
        starts.stream().map(Arrays::stream).mapToDouble(Phases::span).sorted().toArray();
    return spans[all.size() / 2] > 5 * TURN
        && starts.stream().flatMapToDouble(Arrays::stream).noneMatch(x -> Math.abs(x) > 361);
  }

  /**
   * Symmetric coupling cancels in the mean, so frequencies in other units show in the mean rate.
   */
  private static void compareRates(List<Series> all, Dynamics dynamics, NamedInput file) {
    double travelled = 0;
    double predicted = 0;
    double size = 0;
    for (Series series : all) {
      for (int t = 0; series.drives() != null && t < series.length() - 1; t++) {
        for (int i = 0; i < series.states()[t].length; i++) {
          double moved = series.states()[t + 1][i] - series.states()[t][i];
          if (!Double.isNaN(moved)) {
            travelled += moved;
            predicted += series.drives()[t][i] * series.step(t);
            size += Math.abs(series.drives()[t][i]) * series.step(t);
          }
        }
      }
    }
    double ratio = travelled * dynamics.friction() / predicted;
    if (dynamics.inertia() == 0
        && Math.abs(predicted) > size / 2
        && (ratio > 3 || ratio < 1 / 3.0)) {
      file.note(
          "the phases advance %.3g times as fast as the frequencies say. Frequencies must be in"
              + " radians per unit of time",
          ratio);
    }
  }
}
