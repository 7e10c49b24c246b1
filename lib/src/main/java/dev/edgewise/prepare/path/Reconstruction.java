package dev.edgewise.prepare.path;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.NodeRates;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import dev.edgewise.prepare.units.Units;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.EulerTransitions;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Chooses between the accounts of a recording that the user has left open, by their evidence. */
final class Reconstruction {
  /** What continuous time must gain in deviance. On a tie the paper's Euler step is the simpler. */
  private static final double FOR_CONTINUOUS_TIME = 6;

  /** Noise whose variance differs between nodes by less than this factor is equal. */
  private static final double EQUAL = 1.3;

  /** Measurement noise with less than this share of the variance of a step is none. */
  private static final double IDLE = 0.005;

  /**
   * The most by which correlated errors are allowed for. Beyond it the check of the model objects.
   */
  private static final double MOST_INFLATION = 2;

  final Recording recording;
  final PathFit fit;
  final CountNoise counting;

  /** Whether the data were too few to settle any open question. */
  final boolean cautious;

  private final PathOptions options;

  /** The problem is in standard units. */
  Reconstruction(
      Problem problem, PathOptions wanted, Surroundings surroundings, CountNoise counting) {
    this.counting = counting;
    recording =
        new Recording(
            problem,
            wanted.outliers(),
            surroundings,
            wanted.surroundings().inputsOf(problem.data().targets()),
            counting);
    boolean few =
        problem.dimensions().transitions() < 10 + Math.min(200, 2 * problem.candidateCount(0));
    PathFit first =
        first(
            few ? wanted.cautious() : wanted, BaselineChoice.allowed(problem, wanted).get(0), few);
    cautious = few || first.sparse().crowded();
    options = cautious ? wanted.cautious() : wanted;
    first = cautious && !few ? first(options, first.hypothesis().baseline(), true) : first;
    PathFit best = refined(first);
    // Free levels can mimic any other fault, so each baseline gets a search of its own.
    Set<Baseline> tried = new HashSet<>(Set.of(best.hypothesis().baseline()));
    Deque<PathFit> advisers =
        new ArrayDeque<>(first.equals(best) ? List.of(best) : List.of(best, first));
    while (!advisers.isEmpty()) {
      PathFit adviser = advisers.remove();
      Baseline baseline = BaselineChoice.suggestedBy(adviser, problem, options);
      if (tried.add(baseline)) {
        PathFit start = first(options, baseline, cautious);
        PathFit other = adviser.plainlyNoisy() && start.plainlyNoisy() ? start : refined(start);
        if (other.advantage(best) > 0) {
          best = other;
          advisers.addFirst(other);
        }
      }
    }
    fit = withoutIdleNoise(best);
  }

  /** Of the same readings, under the same noise of counting. */
  Reconstruction again(PathOptions wanted, Surroundings surroundings) {
    return new Reconstruction(recording.problem, wanted, surroundings, counting);
  }

  /**
   * A fit with exact readings and Euler steps, or one with noise or continuous time if that is
   * better.
   */
  private PathFit refined(PathFit first) {
    PathFit best = withNoiseIfThere(first);
    if (options.pinnedSolver() || best.hypothesis().solver().scheme() != Solver.Scheme.EULER) {
      return best;
    }
    PathFit continuous =
        withNoiseIfThere(
            PathFit.of(recording, options, best.hypothesis().with(Solver.Scheme.RK4), best, false));
    return continuous.advantage(best) > FOR_CONTINUOUS_TIME ? continuous : best;
  }

  private PathFit first(PathOptions chosen, Baseline baseline, boolean equalNoise) {
    Problem problem = recording.problem;
    double[] drive = problem.uncoupledOffsets();
    Dynamics model = problem.dynamics();
    boolean turning =
        problem.estimatesOffsets() && model.periodic() && model.drive() == Dynamics.Drive.OFFSET;
    for (int i = 0; turning && i < recording.nodes(); i++) {
      // Unlike the mean, the median is not thrown by a turn that was lost in unwrapping.
      drive[i] = model.friction() * recording.velocities[i];
    }
    Hypothesis start =
        new Hypothesis(
            chosen.filtered() && !chosen.pinnedSolver()
                ? new Solver(problem.dynamics(), Solver.Scheme.RK4, 1)
                : problem.solver(),
            Double.POSITIVE_INFINITY,
            Network.empty(problem.rows(), problem.columns()),
            baseline,
            NodeRates.constant(recording.timeline, drive),
            Indices.list(recording.nodes(), recording::firstNoise),
            List.of());
    return PathFit.of(recording, chosen, start, null, equalNoise);
  }

  /**
   * Measurement noise makes consecutive errors oppose each other. Only then is it worth a trial.
   */
  private PathFit withNoiseIfThere(PathFit exact) {
    double root = Math.sqrt(recording.timeline.length());
    double[] scores = Arrays.stream(exact.autocorrelations()).map(value -> value * root).toArray();
    boolean hinted =
        Arrays.stream(scores).sum() < -2 * Math.sqrt(scores.length)
            || Arrays.stream(scores).anyMatch(score -> score < -4);
    boolean pinned = options.measurementNoise() == PathOptions.Switch.TRUE;
    if (exact.hypothesis().noisy()
        || !(pinned || (hinted && options.measurementNoise() == PathOptions.Switch.AUTO))) {
      return exact;
    }
    double share = recording.order == 1 ? 3 : 8;
    Hypothesis split =
        exact
            .hypothesis()
            .withEach(
                node ->
                    node.with(node.process() / 4, node.process() / recording.process(1) / share));
    PathFit noisy = PathFit.of(recording, options, split, exact, cautious);
    return pinned
            || noisy.advantage(exact) > 10 + scores.length / 2.0 + 3 * Math.sqrt(scores.length)
        ? noisy
        : exact;
  }

  /** Noise that an earlier account called for may have shrunk to nothing in a better one. */
  private PathFit withoutIdleNoise(PathFit best) {
    List<NodeNoise> noise = best.hypothesis().noise();
    boolean idle =
        best.hypothesis().noisy()
            && options.measurementNoise() == PathOptions.Switch.AUTO
            && noise.stream()
                .allMatch(node -> recording.process(node.measurement()) < IDLE * node.process());
    Hypothesis exact = best.hypothesis().withEach(node -> node.with(node.process(), 0));
    return idle ? PathFit.of(recording, options, exact, best, cautious) : best;
  }

  boolean equalNoise() {
    var range =
        fit.hypothesis().noise().stream().mapToDouble(NodeNoise::process).summaryStatistics();
    return range.getMax() < EQUAL * range.getMin();
  }

  /**
   * Whether the readings are the path, and the paper's regression on them is all that is needed.
   */
  private boolean plain() {
    Hypothesis hypothesis = fit.hypothesis();
    // That regression has no row for a second-order model's first step, and surroundings have one.
    return (recording.order == 1
            || !recording.problem.estimatesOffsets()
            || options.surroundings().equals(SurroundingOptions.NONE))
        && hypothesis.solver().singleEulerStep()
        && !hypothesis.noisy()
        && counting.dispersion() == 0
        && equalNoise()
        && IntStream.range(0, recording.nodes()).allMatch(this::followsReadings);
  }

  private boolean followsReadings(int node) {
    NodeNoise noise = fit.hypothesis().noise().get(node);
    double[] errors =
        Dense.difference(fit.hypothesis().paths().get(node), recording.readings[node]);
    return recording.held[node].isEmpty()
        && noise.jumps().isEmpty()
        && noise.outliers().isEmpty()
        && Arrays.stream(errors).allMatch(error -> Math.abs(error) < 1);
  }

  private Series path(int series) {
    List<double[]> paths = fit.hypothesis().paths();
    Series given = recording.problem.data().series().get(series);
    int first = recording.firstRow(series);
    return given.withStates(
        Dense.matrix(given.length(), paths.size(), (t, i) -> paths.get(i)[first + t]));
  }

  /**
   * The problem on the reconstructed path, with the model and the solver that were chosen. Its
   * largest weight is 1.
   */
  Problem problem() {
    Hypothesis hypothesis = fit.hypothesis();
    boolean directed = recording.problem.directed();
    Dataset data = recording.problem.data();
    boolean plain = plain();
    Dataset path = plain ? data : data.withSeries(Indices.list(data.series().size(), this::path));
    Solver solver =
        new Solver(
            hypothesis.model(),
            hypothesis.solver().scheme(),
            hypothesis.substeps(recording.usualStep));
    Transitions transitions =
        plain
            ? EulerTransitions.of(new Problem(solver, path, directed, 1))
                .with(hypothesis.baseline())
                .with(recording.surroundings)
            : fit.transitions();
    Problem.Pilot pilot = new Problem.Pilot(hypothesis.network(), hypothesis.rates());
    return new Problem(
        solver,
        path,
        directed,
        1,
        new Problem.Linearised(transitions.inflated(inflation()), pilot));
  }

  /** Each node's standard deviation for one kind of noise, in the user's units. */
  double[] deviations(Units units, ToDoubleFunction<NodeNoise> variance) {
    List<NodeNoise> noise = fit.hypothesis().noise();
    return Dense.vector(
        noise.size(), i -> units.rateUnit(i) * Math.sqrt(variance.applyAsDouble(noise.get(i))));
  }

  /**
   * A filter spreads each error over the next step, so slow terms meet more noise than one step
   * shows.
   */
  double inflation() {
    return options.filtered()
        ? Math.max(1, Math.min(MOST_INFLATION, 1 + 2 * Dataset.mean(fit.autocorrelations())))
        : 1;
  }

  /** The rows of a node whose readings were set aside. */
  BitSet outliers(int node) {
    BitSet rows = (BitSet) fit.hypothesis().noise().get(node).outliers().clone();
    rows.or(recording.absurd[node]);
    return rows;
  }
}
