package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import java.util.Arrays;
import java.util.List;

/** Chooses how finely continuous time is integrated: until the error is well below the noise. */
final class Substeps {
  private static final int TRIALS = 20;
  private static final int MOST = 32;

  /** The error allowed, as a share of the noise of a step. */
  private static final double OF_NOISE = 0.05;

  /** The radians by which two oscillators may drift apart in a substep. */
  private static final double DRIFT = 0.8;

  private Substeps() {}

  /** The longest substep, judged by halving it on some complete rows. */
  static double longest(Recording recording, Hypothesis hypothesis) {
    double step = recording.usualStep;
    double spread =
        Quantiles.of(recording.velocities, 0.9) - Quantiles.of(recording.velocities, 0.1);
    int count =
        hypothesis.model().periodic()
            ? (int) Math.max(1, Math.min(MOST, Math.ceil(spread * step / DRIFT)))
            : 1;
    double[] process = hypothesis.noise().stream().mapToDouble(NodeNoise::process).toArray();
    double noise = Quantiles.median(process) / recording.process(1);
    double allowed =
        Math.max(OF_NOISE * OF_NOISE * noise, 1e-11 * Quantiles.median(recording.changes));
    while (count < MOST && error(recording, hypothesis, count) > allowed) {
      count *= 2;
    }
    // Steps that are only a little longer than the usual one need no more.
    return 1.25 * step / count;
  }

  private static Stepper stepper(Hypothesis hypothesis, int substeps) {
    return Stepper.on(
        new Solver(hypothesis.model(), Solver.Scheme.RK4, substeps), hypothesis.network());
  }

  /** The mean square by which twice as many substeps change a step. */
  private static double error(Recording recording, Hypothesis hypothesis, int count) {
    Stepper coarse = stepper(hypothesis, count);
    Stepper fine = stepper(hypothesis, 2 * count);
    List<Series> all = recording.problem.data().series();
    double[] errors = new double[TRIALS];
    for (int trial = 0; trial < TRIALS; trial++) {
      int s = trial * all.size() / TRIALS;
      int t = trial * 7 % TRIALS * (all.get(s).length() - 1) / TRIALS;
      int row = recording.firstRow(s) + t;
      double[] drive =
          all.get(s).drive(t, hypothesis.rates().at(recording.timeline.seriesStart(s) + t));
      double[] rough = Dense.column(recording.readings, row);
      Arrays.setAll(rough, i -> Double.isNaN(rough[i]) ? recording.means[i] : rough[i]);
      double[] exact = rough.clone();
      coarse.advance(rough, recording.velocities.clone(), drive, recording.usualStep);
      fine.advance(exact, recording.velocities.clone(), drive, recording.usualStep);
      errors[trial] = Dense.sum(rough.length, i -> Math.pow(rough[i] - exact[i], 2)) / rough.length;
    }
    return Quantiles.of(errors, 0.75);
  }
}
