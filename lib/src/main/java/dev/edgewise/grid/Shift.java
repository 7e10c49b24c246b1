package dev.edgewise.grid;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * How far the measured angles moved, and how far each disturbance would move them. With an onset
 * that is their mean after it less their mean before, in which the sensors' offsets cancel. Without
 * one it is their mean less the intact grid's angles, which shows an earlier failure as far as the
 * offsets allow.
 */
final class Shift {
  /**
   * In units of the grid's pace: how far from the onset the means reach, and what is left out
   * before it.
   */
  private static final double HORIZON = 300;

  static final double MARGIN = 3;

  /** What a disturbance would show, with the covariance that errors in the weights add. */
  record Expected(double[] mean, DMatrixRMaj covariance) {}

  final GridModel grid;
  final BusAngles recording;
  final double onset;
  final double[] observed;

  /** The intact grid's, over the time of the mean. */
  final SparseSystem compliance;

  /** By bus and sensor: the shift for a unit of power. */
  final double[][] responses;

  /**
   * The covariance of the shift if all loads wander, the larger ones more, with a mean variance of
   * 1.
   */
  final DMatrixRMaj smooth;

  private final double tolerance;
  private final double seconds;
  private final double[] after;
  private final double[] before;

  Shift(GridModel grid, BusAngles recording, double onset, double tolerance) {
    this.grid = grid;
    this.recording = recording;
    this.onset = onset;
    this.tolerance = tolerance;
    double reach = HORIZON * grid.pace;
    double end = Math.min(recording.end(), onset + reach);
    seconds = timed() ? end - onset : Double.POSITIVE_INFINITY;
    double start = Math.max(recording.start(), onset - reach);
    after = recording.window(timed() ? onset : recording.start(), timed() ? end : recording.end());
    before =
        timed() ? recording.window(start, onset - MARGIN * grid.pace) : new double[after.length];
    double[] later = recording.weighted(after);
    double[] earlier = timed() ? recording.weighted(before) : recording.measured(grid.rest);
    double[] moved = Dense.difference(later, earlier);
    double turn = BusAngles.circularMean(moved);
    Arrays.setAll(moved, k -> timed() ? moved[k] : BusAngles.wrapped(moved[k] - turn));
    observed = GridModel.centred(moved);
    compliance = grid.compliance(Disturbance.NONE, grid.rest, seconds);
    responses = responses(compliance);
    double typical = Math.sqrt(grid.meanSquarePower) + 1e-12;
    double[] sizes =
        Arrays.stream(grid.powers).map(power -> Math.hypot(power / typical, 0.5)).toArray();
    Dense.Entries wandering = (bus, k) -> responses[bus][k] * sizes[bus];
    smooth = gram(Dense.matrix(sizes.length, observed.length, wandering));
    CommonOps_DDRM.scale(observed.length / CommonOps_DDRM.trace(smooth), smooth);
  }

  boolean timed() {
    return !Double.isNaN(onset);
  }

  /** Each sensor's mean angle before the onset. */
  double[] baseline() {
    return recording.weighted(before);
  }

  private static DMatrixRMaj gram(double[][] rows) {
    return new DMatrixRMaj(Gram.of(Dense.rows(rows[0].length, k -> Dense.column(rows, k))));
  }

  private double[][] responses(SparseSystem system) {
    double[][] found = new double[grid.rest.length][observed.length];
    for (int k = 0; k < observed.length; k++) {
      // The system is symmetric, so one solution gives a sensor's answer to every bus.
      double[] unit = new double[found.length];
      Arrays.stream(recording.buses).forEach(bus -> unit[bus] = -1.0 / observed.length);
      unit[recording.buses[k]] += 1;
      double[] answers = system.solve(unit);
      for (int bus = 0; bus < found.length; bus++) {
        found[bus][k] = answers[bus];
      }
    }
    return found;
  }

  /** The shift if a unit of power goes from a line's lower bus to its higher one. */
  double[] across(int line) {
    return across(responses, grid.lines.get(line));
  }

  private static double[] across(double[][] responses, Line line) {
    return Dense.difference(responses[line.to()], responses[line.from()]);
  }

  /** Null if the grid could not have come to rest before a recording that has no onset. */
  @Nullable Expected expected(Disturbance event) {
    double[] angles =
        event.equals(Disturbance.NONE)
            ? grid.rest
            : timed() ? meanAngles(event) : grid.settled(event);
    if (angles == null) {
      return null;
    }
    double[][] later =
        event.lines().isEmpty() ? responses : responses(grid.compliance(event, angles, seconds));
    double[][] errors = new double[grid.lines.size()][];
    for (int e = 0; e < errors.length; e++) {
      Line line = grid.lines.get(e);
      double now = event.lines().contains(e) ? 0 : tolerance * grid.flow(line, angles);
      double then = timed() ? tolerance * grid.flow(line, grid.rest) : 0;
      double[] error = across(later, line);
      double[] earlier = across(responses, line);
      Arrays.setAll(error, k -> now * error[k] - then * earlier[k]);
      errors[e] = error;
    }
    return new Expected(recording.measured(Dense.difference(angles, grid.rest)), gram(errors));
  }

  private double[] meanAngles(Disturbance event) {
    int[] rows = Indices.where(after.length, t -> after[t] > 0);
    double[] mean = new double[grid.rest.length];
    SeriesKernels kernels = SeriesKernels.create();
    grid.follow(
        event,
        Arrays.stream(rows).mapToDouble(t -> recording.times[t] - onset).toArray(),
        (angles, n) -> kernels.add(mean, after[rows[n]], angles));
    return mean;
  }

  /**
   * The Gaussian with a model's covariance, the sensors' noise, and these variances of wandering
   * loads and of errors at single sensors.
   */
  Whitener scatter(DMatrixRMaj model, double wander, double single) {
    double share = Dense.sum(after.length, t -> after[t] * after[t] + before[t] * before[t]);
    DMatrixRMaj covariance = CommonOps_DDRM.add(model, wander, smooth, null);
    for (int k = 0; k < observed.length; k++) {
      double own = single + share * recording.noise[k] * recording.noise[k];
      covariance.add(k, k, own + 1e-9 * covariance.get(k, k));
    }
    return Whitener.of(covariance);
  }

  /** The mean square of what was observed. */
  double size() {
    return Arrays.stream(observed).map(x -> x * x).average().orElse(0);
  }
}
