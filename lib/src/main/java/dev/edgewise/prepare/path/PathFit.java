package dev.edgewise.prepare.path;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.numerics.Indices;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.SparseFit;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A hypothesis that Gauss-Newton rounds have brought to rest, with what it makes of the recording.
 * A round filters the recording, refits the noise and the outliers, and solves the regression.
 *
 * @param logDensities by node and row; NaN for a reading that does not count
 * @param price of the hypothesis's parameters, in deviance
 * @param autocorrelations of each node's prediction errors, from one step to the next
 */
record PathFit(
    Hypothesis hypothesis,
    SparseFit sparse,
    Transitions transitions,
    double[][] logDensities,
    double price,
    double[] fitted,
    double[] autocorrelations) {
  private static final int MOST_ROUNDS = 16;

  /** From this round on, the fit is trusted to tell a jump from its own error. */
  private static final int SETTLED = 3;

  /** Errors that oppose each other this much need measurement noise, not more rounds without it. */
  private static final double PLAINLY_NOISY = -0.2;

  /** The share of the other kind of noise at which a variance starts again. */
  private static final double REVIVED = 0.05;

  /** Fits from a start: a hypothesis with no edges, or a variant of an earlier fit. */
  static PathFit of(
      Recording recording,
      PathOptions options,
      Hypothesis start,
      @Nullable PathFit earlier,
      boolean equalNoise) {
    Hypothesis hypothesis = start;
    PathFit best = null;
    PathFit last = earlier;
    int setbacks = 0;
    NetworkStep step = null;
    for (int round = 0; round < MOST_ROUNDS; round++) {
      if (hypothesis.solver().scheme() == Solver.Scheme.RK4
          && (!options.pinnedSolver() || options.filtered())) {
        hypothesis = hypothesis.withLongest(Substeps.longest(recording, hypothesis));
      }
      ForwardPass pass = new ForwardPass(recording, hypothesis);
      if (Arrays.stream(pass.tracks)
          .anyMatch(track -> !Arrays.stream(track.predicted).allMatch(Double::isFinite))) {
        break;
      }
      boolean settled = round >= SETTLED;
      double[] fitted =
          step != null ? step.fitted() : last != null ? last.fitted : new double[recording.nodes()];
      NoiseFit.refine(
          pass.tracks,
          fitted,
          recording.leastNoise(),
          equalNoise,
          (track, smoother) ->
              // A noisy subject's readings would pass for wild among the others'.
              options.outliers()
                      && (options.standIn() || !recording.timeline.layered())
                      && (recording.inputs.isEmpty()
                          || !recording.inputs.get(Arrays.asList(pass.tracks).indexOf(track)))
                  ? OutlierSearch.revise(track, smoother, settled, !options.standIn())
                  : track.noise());
      hypothesis =
          hypothesis
              .with(Arrays.stream(pass.tracks).map(NodeTrack::noise).toList())
              .along(
                  Arrays.stream(pass.tracks)
                      .map(track -> new Smoother(track).path)
                      .toArray(double[][]::new));
      Transitions transitions = pass.transitions();
      Network none = hypothesis.network();
      PathFit now =
          new PathFit(
              hypothesis,
              step != null
                  ? step.fit()
                  : last != null ? last.sparse : new SparseFit(none, none, 0, false),
              transitions,
              Arrays.stream(pass.tracks).map(NodeTrack::logDensities).toArray(double[][]::new),
              step != null ? step.price() : last != null ? last.price : 0,
              fitted,
              Arrays.stream(pass.tracks).mapToDouble(PathFit::autocorrelation).toArray());
      double gain = round == 0 || last == null ? Double.POSITIVE_INFINITY : now.advantage(last);
      double tolerance = 2 + 0.05 * hypothesis.network().size();
      if (best == null || (round == 1 && earlier == null) || now.advantage(best) > -tolerance) {
        best = now;
      } else {
        setbacks++;
      }
      boolean hopeless =
          round > 0 && now.plainlyNoisy() && options.measurementNoise() != PathOptions.Switch.FALSE;
      if ((Math.abs(gain) < tolerance && (round > 1 || earlier != null))
          || setbacks > 2
          || hopeless) {
        break;
      }
      last = now;
      step =
          new NetworkStep(
              recording.problem, options, hypothesis, transitions, round == 0 && earlier == null);
      hypothesis = step.next(hypothesis).with(now.revivedNoise(recording));
    }
    if (best == null && earlier == null) {
      throw new InputException(
          "The model "
              + start.model().name()
              + " has no finite force at these states. Check their units");
    }
    return best == null ? Objects.requireNonNull(earlier) : best;
  }

  boolean plainlyNoisy() {
    return !hypothesis.noisy() && Dataset.mean(autocorrelations) < PLAINLY_NOISY;
  }

  /** A variance that a poor round has driven to nothing would take many rounds to grow back. */
  private List<NodeNoise> revivedNoise(Recording recording) {
    double chance = 0.03 + 3 / Math.sqrt(recording.timeline.length());
    return Indices.list(
        autocorrelations.length,
        i -> {
          NodeNoise noise = hypothesis.noise().get(i);
          return noise.with(
              Math.max(
                  noise.process(),
                  autocorrelations[i] > chance
                      ? REVIVED * recording.process(noise.measurement())
                      : 0),
              Math.max(
                  noise.measurement(),
                  hypothesis.noisy() && autocorrelations[i] < -chance
                      ? REVIVED * noise.process() / recording.process(1)
                      : 0));
        });
  }

  private static double autocorrelation(NodeTrack track) {
    double[] errors = track.scaledInnovations(1);
    double product =
        IntStream.range(1, errors.length).mapToDouble(t -> errors[t] * errors[t - 1]).sum();
    return product / Math.max(Double.MIN_NORMAL, Arrays.stream(errors).map(e -> e * e).sum());
  }

  /**
   * How much lower its deviance is than another's, parameters paid for, on the readings that both
   * use.
   */
  double advantage(PathFit other) {
    double gain = 0;
    for (int i = 0; i < logDensities.length; i++) {
      for (int row = 0; row < logDensities[i].length; row++) {
        double difference = logDensities[i][row] - other.logDensities[i][row];
        gain += Double.isNaN(difference) ? 0 : 2 * difference;
      }
    }
    return gain - price + other.price;
  }
}
