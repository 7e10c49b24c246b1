package dev.edgewise.grid;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Weighs the disturbances that could explain a {@link Shift}. Each one's likelihood is Gaussian
 * about its simulated shift. How far the loads wander, and how far single sensors are off, is
 * fitted for each kind of disturbance, so that wandering loads can always explain a shift in place
 * of a failure.
 */
final class ShiftEvidence {
  /** The odds of a disturbance before the recording, against one within it. */
  private static final double EARLIER = 0.1;

  private static final double SURE = 1e-9;

  /** The fit is poor if it leaves this share of the shift, and more than noise would. */
  private static final double MISFIT = 0.3;

  /** The fitted variances are the shift's mean square times a power of this. */
  private static final double RUNG = 0.25;

  private static final int RUNGS = 12;

  private final Shift shift;
  private final GridModel grid;
  private final Suspects suspects;

  /** The probability of each disturbance that was weighed. */
  private final Map<Disturbance, Double> chances = new LinkedHashMap<>();

  private final Disturbance likeliest;

  /**
   * At the first onset that a failure explains, or else at one that is clear. Failing both, any
   * movement was wander, and only an earlier failure is left to look for.
   */
  static ShiftEvidence of(
      GridModel grid, BusAngles recording, List<Onset> onsets, double tolerance) {
    DoubleFunction<ShiftEvidence> at =
        time -> new ShiftEvidence(new Shift(grid, recording, time, tolerance));
    ShiftEvidence kept = null;
    for (Onset onset : onsets) {
      ShiftEvidence found = at.apply(onset.time());
      double time = found.time();
      if (Math.abs(time - onset.time()) > 2 * grid.pace
          && time > recording.start() + (Shift.MARGIN + 2) * grid.pace) {
        found = at.apply(time);
      }
      boolean failure = found.likeliest.kind() > 0;
      boolean fits = found.unexplained() < 0;
      if (fits && (failure || onset.clear())) {
        return found;
      }
      // A shift is not wander either if a disturbance explains it far better than wander does.
      if (kept == null
          && (onset.clear() || found.chances.getOrDefault(Disturbance.NONE, 0.0) < SURE)) {
        kept = found;
      }
    }
    return kept == null ? at.apply(Double.NaN) : kept;
  }

  private ShiftEvidence(Shift shift) {
    this.shift = shift;
    grid = shift.grid;
    suspects = new Suspects(shift);
    Map<Integer, double[]> rungs = new HashMap<>();
    for (Disturbance event : suspects.shortlist()) {
      Shift.Expected expected = shift.expected(event);
      if (expected != null) {
        ToDoubleFunction<double[]> likelihood = likelihood(event, expected);
        chances.put(
            event,
            likelihood.applyAsDouble(rungs.computeIfAbsent(event.kind(), kind -> climb(likelihood)))
                + event.logOdds(grid.lines.size(), grid.rest.length)
                + (shift.timed() ? 0 : Math.abs(event.kind()) * Math.log(EARLIER)));
      }
    }
    likeliest = Collections.max(chances.entrySet(), Map.Entry.comparingByValue()).getKey();
    double top = Collections.max(chances.values());
    double sum = chances.values().stream().mapToDouble(score -> Math.exp(score - top)).sum();
    chances.replaceAll((event, score) -> Math.exp(score - top) / sum);
  }

  private double[] residual(Shift.Expected expected) {
    return Dense.difference(shift.observed, expected.mean());
  }

  private ToDoubleFunction<double[]> likelihood(Disturbance event, Shift.Expected expected) {
    DMatrixRMaj model = expected.covariance();
    if (!event.sized()) {
      double usual = 4 * grid.meanSquarePower;
      DMatrixRMaj mean = new DMatrixRMaj(expected.mean());
      CommonOps_DDRM.multAddTransB(
          Math.max(1, usual / (event.power() * event.power())), mean, mean, model);
    }
    double[] left = residual(expected);
    DoubleUnaryOperator variance = rung -> shift.size() * Math.pow(RUNG, rung);
    return rungs ->
        shift
            .scatter(model, variance.applyAsDouble(rungs[0]), variance.applyAsDouble(rungs[1]))
            .logDensity(left);
  }

  private static double[] climb(ToDoubleFunction<double[]> likelihood) {
    double[] at = {2, 4};
    double height = likelihood.applyAsDouble(at);
    for (double stride : new double[] {2, -2, 1, -1, 0.3, -0.3, 0.1, -0.1}) {
      for (int axis = 0; axis < at.length; axis++) {
        double[] next = at.clone();
        for (next[axis] += stride; next[axis] >= -2 && next[axis] <= RUNGS; next[axis] += stride) {
          double tried = likelihood.applyAsDouble(next);
          if (tried <= height + 0.01) {
            break;
          }
          height = tried;
          at[axis] = next[axis];
        }
      }
    }
    return at;
  }

  Finding finding(RandomStream random) {
    double[] failed = new double[grid.lines.size()];
    double[] changed = new double[grid.rest.length];
    chances.forEach(
        (event, chance) -> {
          event.lines().forEach(e -> failed[e] = Math.min(1, failed[e] + chance));
          if (event.bus() >= 0) {
            changed[event.bus()] += chance;
          }
        });
    Map<String, double[]> statistics = new LinkedHashMap<>();
    statistics.put(LineStatistics.PROBABILITY, failed);
    statistics.put(LineStatistics.UNEXPLAINED, new double[] {unexplained()});
    statistics.put(
        LineStatistics.SILENT, Dense.vector(failed.length, e -> suspects.silent(e) ? 1 : 0));
    statistics.put(
        LineStatistics.TWIN, Dense.vector(failed.length, e -> failed[e] < 0.05 ? -1 : rival(e)));
    statistics.put(LineStatistics.TIME, new double[] {time()});
    statistics.put(LineStatistics.POWER_CHANGED, changed);
    statistics.put(
        LineStatistics.MEASURED, Arrays.stream(shift.recording.buses).asDoubleStream().toArray());
    return new Finding(Indices.list(Finding.DRAWS, n -> draw(random.uniform())), statistics);
  }

  private Finding.Draw draw(double uniform) {
    Disturbance drawn = likeliest;
    double left = uniform;
    for (Map.Entry<Disturbance, Double> entry : chances.entrySet()) {
      left -= entry.getValue();
      if (left < 0) {
        drawn = entry.getKey();
        break;
      }
    }
    return new Finding.Draw(grid.cut(drawn), -Math.log(chances.getOrDefault(drawn, 0.0)));
  }

  /** The line that most often fails in this one's place, or −1. */
  private int rival(int line) {
    double[] instead = new double[grid.lines.size()];
    chances.forEach(
        (event, chance) -> {
          double share = event.lines().contains(line) ? -chance : chance;
          event.lines().forEach(e -> instead[e] += share);
        });
    return Dense.argMax(
        IntStream.range(0, instead.length).filter(e -> instead[e] >= 0.05), e -> instead[e]);
  }

  /**
   * The bus that is explained worst, if the grid swung and no disturbance accounts for it; else −1.
   */
  private int unexplained() {
    double[] left = residual(Objects.requireNonNull(shift.expected(likeliest)));
    double allowed =
        Math.max(3.0 * left.length, MISFIT * suspects.whitener.squares(shift.observed));
    boolean poor =
        shift.timed() && (likeliest.kind() == 0 || suspects.whitener.squares(left) > allowed);
    return poor ? shift.recording.buses[Dense.argMax(left.length, k -> Math.abs(left[k]))] : -1;
  }

  /**
   * When the likeliest disturbance best matches the first swings, which take time to reach a
   * sensor.
   */
  private double time() {
    if (!shift.timed() || likeliest.kind() == 0) {
      return shift.onset;
    }
    BusAngles recording = shift.recording;
    double[] baseline = shift.baseline();
    SeriesKernels kernels = SeriesKernels.create();
    int[] rows =
        Indices.where(
            recording.times.length,
            t -> Math.abs(recording.times[t] - shift.onset) < 20 * grid.pace);
    double step = grid.pace / 8;
    double[][] path = new double[8 * 40 + 2][];
    double[] rest = recording.measured(grid.rest);
    grid.follow(
        likeliest,
        Dense.vector(path.length, n -> n * step),
        (angles, n) -> {
          path[n] = recording.measured(angles);
          kernels.add(path[n], -1, rest);
        });
    double[][] moved =
        Dense.matrix(
            rows.length, rest.length, (n, k) -> recording.angles[k][rows[n]] - baseline[k]);
    // Minus the squared distance, less what does not depend on the start.
    double[] matches = new double[rows.length];
    for (int start = 0; start < rows.length; start++) {
      for (int n = 0; n < rows.length; n++) {
        long since = Math.round((recording.times[rows[n]] - recording.times[rows[start]]) / step);
        double[] expected = path[(int) Math.max(0, since)];
        matches[start] += 2 * kernels.dot(expected, moved[n]) - kernels.dot(expected, expected);
      }
    }
    int best = Dense.argMax(rows.length, start -> matches[start]);
    return best < 0 ? shift.onset : recording.times[rows[best]];
  }
}
