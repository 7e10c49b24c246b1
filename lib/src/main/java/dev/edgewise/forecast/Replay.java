package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.DriverPaths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;

/** Takes a {@link StepModel} through rows, known or not. It serves one thread. */
record Replay(Forecaster setting, StepModel model) {

  /**
   * What a model made of some known rows.
   *
   * @param errors by step and node, less what the drivers explain; NaN where a reading or the one
   *     before is missing
   * @param drivers their values at the last row
   */
  record Pass(Track track, double[][] errors, double[] drivers) {}

  /**
   * Fills row t + 1: with the {@code fixed} values where those are not NaN, and else with what is
   * expected and some shocks. Returns what the fixed values differ by from that.
   */
  double[] advance(Track track, int t, double[] fixed, double[] shocks) {
    double[] expected = model.expected(track, t);
    double[] next = track.readings()[t + 1];
    double[] errors = new double[next.length];
    for (int i = 0; i < next.length; i++) {
      boolean input = setting.inputs().get(i);
      if (Double.isNaN(fixed[i])) {
        next[i] = input ? track.readings()[t][i] : expected[i] + shocks[i];
      } else if (setting.periodic && !input) {
        next[i] = expected[i] + Math.IEEEremainder(fixed[i] - expected[i], 2 * Math.PI);
      } else {
        next[i] = fixed[i];
      }
      errors[i] = Double.isNaN(fixed[i]) ? Double.NaN : next[i] - expected[i] - shocks[i];
    }
    model.filter(track, t, expected);
    return errors;
  }

  /**
   * Through some rows of a series. A node's mean stands in for a first reading that is missing.
   *
   * @param offsets what is added to each expected row
   * @param shocks gives what is added besides, to a reading that is missing
   */
  Pass through(
      Series series,
      int from,
      int to,
      double[] offsets,
      Supplier<double[]> shocks,
      RandomStream random) {
    Series part = series.slice(from, to);
    double[][] known =
        Series.mapped(
            part.states(),
            (i, x) -> Double.isFinite(model.inward(i, x)) ? model.inward(i, x) : Double.NaN);
    double[][] filled =
        Series.mapped(known, (i, x) -> Double.isNaN(x) ? model.inward(i, setting.means[i]) : x);
    Track track =
        new Track(part.times(), filled, Dense.copy(filled), part.drives(), series.times()[1]);
    BitSet inputs = setting.inputs();
    double[][] errors = new double[known.length - 1][];
    for (int t = 0; t < errors.length; t++) {
      double[] before = known[t];
      double[] next = known[t + 1];
      double[] added =
          Arrays.stream(next).anyMatch(Double::isNaN) ? shocks.get() : new double[next.length];
      Arrays.setAll(added, i -> offsets[i] + (Double.isNaN(next[i]) ? added[i] : 0));
      double[] found = advance(track, t, next, added);
      Arrays.setAll(found, i -> Double.isNaN(before[i]) || inputs.get(i) ? Double.NaN : found[i]);
      errors[t] = found;
    }
    return new Pass(track, errors, drivers(errors, new Timeline(List.of(part), 0), random));
  }

  /** Draws the drivers' paths from some errors, and takes their part out of those. */
  private double[] drivers(double[][] errors, Timeline timeline, RandomStream random) {
    StepModel.Drivers drivers = model.drivers();
    int count = drivers.memories().length;
    if (count == 0) {
      return new double[0];
    }
    List<DriverPaths.Target> targets = new ArrayList<>();
    for (int i = 0; i < drivers.noise().length; i++) {
      double[] own = Dense.column(errors, i);
      double[] weights = Arrays.stream(own).map(error -> Double.isNaN(error) ? 0 : 1).toArray();
      double[] known = Arrays.stream(own).map(error -> Double.isNaN(error) ? 0 : error).toArray();
      targets.add(
          new DriverPaths.Target(weights, known, drivers.loadings()[i], drivers.noise()[i]));
    }
    double[][] paths =
        DriverPaths.redrawn(
            new double[count][timeline.rows()], drivers.memories(), timeline, targets, random);
    for (int t = 0; t < errors.length; t++) {
      drivers.addTo(errors[t], -1, Dense.column(paths, t), Dense.column(paths, t + 1));
    }
    return Dense.column(paths, errors.length);
  }
}
