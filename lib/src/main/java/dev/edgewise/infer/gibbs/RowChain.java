package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Projections;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A Gibbs sampler of the weights into one target, on the Gram matrix of its candidates. */
final class RowChain implements Projections {
  /**
   * A regressor whose squared correlations with the others sum to more than this needs joint moves.
   */
  private static final double ENTANGLED = 0.25;

  final int target;
  final int[] sources;
  final double[] weights;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final SpikeAndSlab prior;
  private final double[] tilts;
  private final double variance;
  private final double[][] gram;
  private final double[] projections;

  /** By source, the curvature and the slope that the edge's other end adds. */
  private final double[][] messages;

  private final @Nullable EdgeBlock joint;
  private double squares;

  /** The messages are in units of this target's variance. */
  RowChain(
      Design design,
      int target,
      int[] sources,
      double[][] messages,
      double variance,
      SpikeAndSlab prior) {
    this.target = target;
    this.sources = sources;
    this.messages = messages;
    this.variance = variance;
    this.prior = prior;
    PairPrior known = Sampling.knowledge(design.problem());
    tilts = Dense.vector(sources, j -> known.get(target, j));
    double[][] columns = Dense.rows(sources, j -> design.regressor(target, j));
    double[] response = design.response(target);
    weights = new double[sources.length];
    gram = Gram.of(columns);
    projections = new double[sources.length];
    for (int a = 0; a < sources.length; a++) {
      gram[a][a] += messages[a][0];
      projections[a] = kernels.dot(columns[a], response) + messages[a][1];
    }
    squares = kernels.dot(response, response);
    int[] all = IntStream.range(0, sources.length).toArray();
    double[] norms = Dense.vector(all, a -> gram[a][a]);
    boolean entangled = Arrays.stream(all).anyMatch(a -> overlap(a, norms) > ENTANGLED * norms[a]);
    joint =
        entangled ? new EdgeBlock(all, a -> sources[a] == target, tilts, norms, this, prior) : null;
  }

  /** A regressor's norm times the sum of its squared correlations with the others. */
  private double overlap(int a, double[] norms) {
    return IntStream.range(0, norms.length)
        .filter(b -> b != a && norms[b] > 0)
        .mapToDouble(b -> gram[a][b] * gram[a][b] / norms[b])
        .sum();
  }

  /** Moves to some weights by source, as far as the prior allows them. */
  RowChain startingAt(IntToDoubleFunction start) {
    for (int k = 0; k < weights.length; k++) {
      set(k, prior.clip(start.applyAsDouble(sources[k])));
    }
    return this;
  }

  double weight(int source) {
    int place = Arrays.binarySearch(sources, source);
    return place < 0 ? 0 : weights[place];
  }

  void sweep(RandomStream random) {
    for (int k = 0; k < weights.length; k++) {
      double slope = (projections[k] + gram[k][k] * weights[k]) / variance;
      SpikeAndSlab tilted = prior.tilted(tilts[k]);
      set(k, tilted.draw(gram[k][k] / variance, slope, sources[k] == target, 1, random));
    }
    if (joint != null) {
      joint.sweep(weights, variance, random);
    }
  }

  private void set(int k, double weight) {
    if (weight != weights[k]) {
      shift(k, weight - weights[k]);
      weights[k] = weight;
    }
  }

  /** The sum of the target's own squared residuals. */
  double loss() {
    double own = squares;
    for (int k = 0; k < weights.length; k++) {
      own -= weights[k] * (messages[k][0] * weights[k] - 2 * messages[k][1]);
    }
    return Math.max(0, own);
  }

  @Override
  public double project(int unknown) {
    return projections[unknown];
  }

  /** The others are always all of them. */
  @Override
  public double[][] gramRows(int[] some, int[] others) {
    return Dense.rows(some, a -> gram[a]);
  }

  @Override
  public void shift(int unknown, double change) {
    squares += change * (change * gram[unknown][unknown] - 2 * projections[unknown]);
    kernels.add(projections, -change, gram[unknown]);
  }

  /** With the sums that follow the weights, whose rounding errors the next draws depend on. */
  void exchange(Checkpoint state) throws IOException {
    state.exchange(List.of(weights, projections));
    squares = state.exchange(squares);
  }
}
