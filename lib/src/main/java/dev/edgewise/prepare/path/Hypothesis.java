package dev.edgewise.prepare.path;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.NodeRates;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.model.Family;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * One account of a recording.
 *
 * @param longest the longest substep, beyond which a step is cut into more than the solver's own
 * @param noise that of each node
 * @param paths by node and row, the true states as the last round saw them; none at first
 */
record Hypothesis(
    Solver solver,
    double longest,
    Network network,
    Baseline baseline,
    NodeRates rates,
    List<NodeNoise> noise,
    List<double[]> paths) {
  private static final int MOST_SUBSTEPS = 64;

  Terms model() {
    return Family.of(solver.dynamics()).terms();
  }

  int substeps(double step) {
    return (int) Math.max(solver.substeps(), Math.min(MOST_SUBSTEPS, Math.ceil(step / longest)));
  }

  boolean noisy() {
    return noise.get(0).measurement() > 0;
  }

  Hypothesis with(Solver.Scheme scheme) {
    return new Hypothesis(
        new Solver(solver.dynamics(), scheme, 1), longest, network, baseline, rates, noise, paths);
  }

  Hypothesis with(List<NodeNoise> other) {
    return new Hypothesis(solver, longest, network, baseline, rates, other, paths);
  }

  Hypothesis withEach(UnaryOperator<NodeNoise> change) {
    return with(noise.stream().map(change).toList());
  }

  /** With the noise and the paths of some filtered tracks. */
  Hypothesis along(NodeTrack[] tracks) {
    List<NodeNoise> fitted = Arrays.stream(tracks).map(NodeTrack::noise).toList();
    List<double[]> smoothed = Arrays.stream(tracks).map(track -> new Smoother(track).path).toList();
    return new Hypothesis(solver, longest, network, baseline, rates, fitted, smoothed);
  }

  Hypothesis withLongest(double other) {
    return new Hypothesis(solver, other, network, baseline, rates, noise, paths);
  }
}
