package dev.edgewise.prepare.path;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.SparseFit;
import java.util.ArrayList;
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
    // What the hypothesis has from the step, or from the fit, that led to it.
    Network none = start.network();
    SparseFit sparse = earlier == null ? new SparseFit(none, none, 0, false) : earlier.sparse;
    double price = earlier == null ? 0 : earlier.price;
    double[] fitted = earlier == null ? new double[recording.nodes()] : earlier.fitted;
    // A noisy subject's readings would pass for wild among the others'.
    boolean screened = options.outliers() && (options.standIn() || !recording.timeline.layered());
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
      NoiseFit.refine(
          pass.tracks,
          fitted,
          recording.leastNoise(),
          equalNoise,
          (node, smoother) ->
              screened && !recording.inputs.get(node)
                  ? OutlierSearch.revise(pass.tracks[node], smoother, settled, !options.standIn())
                  : pass.tracks[node].noise());
      hypothesis = hypothesis.along(pass.tracks);
      Transitions transitions = pass.transitions();
      PathFit now =
          new PathFit(
              hypothesis,
              sparse,
              transitions,
              Arrays.stream(pass.tracks).map(NodeTrack::logDensities).toArray(double[][]::new),
              price,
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
      boolean fresh = round == 0 && earlier == null;
      NetworkStep step =
          new NetworkStep(recording.problem, options, hypothesis, transitions, fresh);
      sparse = step.fit();
      price = step.price();
      fitted = step.fitted();
      hypothesis = step.next(hypothesis).with(now.revivedNoise(recording));
    }
    if (best == null && earlier == null) {
      String model = start.model().name();
      throw new InputException(
          "The model " + model + " has no finite force at these states. Check their units");
    }
    return best == null ? Objects.requireNonNull(earlier) : best;
  }

  boolean plainlyNoisy() {
    return !hypothesis.noisy() && Dataset.mean(autocorrelations) < PLAINLY_NOISY;
  }

  /** A variance that a poor round has driven to nothing would take many rounds to grow back. */
  private List<NodeNoise> revivedNoise(Recording recording) {
    double chance = 0.03 + 3 / Math.sqrt(recording.timeline.length());
    List<NodeNoise> revived = new ArrayList<>();
    for (int i = 0; i < autocorrelations.length; i++) {
      NodeNoise noise = hypothesis.noise().get(i);
      boolean lasting = autocorrelations[i] > chance;
      boolean opposing = hypothesis.noisy() && autocorrelations[i] < -chance;
      double process = lasting ? REVIVED * recording.process(noise.measurement()) : 0;
      double sensor = opposing ? REVIVED * noise.process() / recording.process(1) : 0;
      revived.add(
          noise.with(Math.max(noise.process(), process), Math.max(noise.measurement(), sensor)));
    }
    return revived;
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
