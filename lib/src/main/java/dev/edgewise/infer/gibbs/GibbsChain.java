package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.terms.BoundedFit;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.DriverPaths;
import dev.edgewise.targets.terms.Residuals;
import dev.edgewise.targets.terms.Unknowns;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The state of one chain: the weights, their residuals, the noise and the prior's parameters. */
final class GibbsChain extends Kernel implements DrivenKernel.Regression {
  /** Up to this many unknowns, all of them form one block. */
  static final int LARGEST_WHOLE = 1300;

  /**
   * Up to this many nodes, each node's block keeps its Gram rows between sweeps: 128 MB at most.
   */
  static final int LARGEST_CACHED = 200;

  /** Beyond that, a sweep moves the blocks of only a few nodes, drawn at random. */
  private static final int NODES_PER_BLOCK_MOVE = 600;

  /** The least noise, as a share of the signal: what single-precision samples can still show. */
  private static final double NOISE_FLOOR = 1e-7;

  /** The noise at which warm-up starts, as a share of the signal. */
  private static final double HEAT = 0.2;

  private static final int SWEEPS_PER_RESET = 8;

  /** A chain that starts at a pilot has less need of the costly moves of all unknowns. */
  private static final int PILOTED_RARITY = 4;

  /**
   * The probability q that a sweep looks at an absent edge of a network that is not cached. There
   * nearly all are hopeless, and looking at them is nearly all the work.
   *
   * <p>A present edge is always visited, and every visit draws with the edge's odds o divided by q.
   * Births then happen at the rate o/(1 + o/q) and deaths at 1/(1 + o/q), which keeps detailed
   * balance, and costs no mixing where o ≪ q.
   */
  private static final double SELDOM = 1.0 / 6;

  /**
   * The edges that were present late in warm-up have q = 1. After it, q must not depend on the
   * path.
   */
  private final BitSet alwaysVisited = new BitSet();

  private final boolean cached;
  private final Unknowns unknowns;
  private Residuals residuals;
  private final SpikeAndSlab prior;
  private final double[] tilts;
  private Design design;
  private List<Design.OwnDraws> own;
  private final double[] weights;
  private double[] norms;
  private final double signal;
  private List<EdgeBlock> blocks;
  private @Nullable EdgeBlock whole;
  private double variance;

  GibbsChain(ChainSetup setup) {
    super(setup, SWEEPS_PER_RESET);
    cached = problem.rows() <= LARGEST_CACHED;
    unknowns = new Unknowns(problem);
    tilts = Dense.vector(unknowns.size(), k -> known.get(unknowns.target(k), unknowns.source(k)));
    prior = new SpikeAndSlab(setup.hyperprior(), problem.minWeight(), problem.maxWeight());
    regress(problem);
    Network warm = problem.start(setup.chain());
    // A rough fit will do, since warm-up begins at a high level of noise.
    weights =
        setup.chain().checkpoint() != null
            ? new double[unknowns.size()]
            : warm != null
                ? unknowns.weights(warm)
                : new BoundedFit(problem, unknowns, residuals, null)
                    .minimise(BoundedFit.iterationsIn(1, problem.dimensions()) / 3)
                    .point();
    signal =
        Math.max(1e-100, residuals.emptySumOfSquares() / Math.max(1, residuals.observations()));
  }

  private void regress(Problem driven) {
    design = new Design(driven);
    residuals = cached ? Residuals.cached(design, unknowns) : new Residuals(design, unknowns);
    own = Indices.list(problem.rows(), design::ownDraws);
    norms = Dense.vector(unknowns.size(), residuals::norm);
    blocks = cached ? Indices.list(problem.rows(), node -> block(unknowns.into(node))) : List.of();
    // The rows of a directed network are independent, so a node's block already holds all it can.
    whole =
        problem.directed() || unknowns.size() > LARGEST_WHOLE
            ? null
            : block(IntStream.range(0, unknowns.size()).toArray());
  }

  /**
   * The sweeps between two moves of the block of all unknowns, whose cost grows with their cube.
   */
  static long wholeEvery(long unknowns) {
    return 1 + unknowns * unknowns / 250_000;
  }

  private EdgeBlock block(int[] members) {
    return new EdgeBlock(members, this::selfLoop, tilts, norms, residuals, prior);
  }

  @Override
  double loss() {
    return residuals.sumOfSquares();
  }

  @Override
  Map<String, Double> statistics() {
    return Map.of("noise_sd", Math.sqrt(variance), "density", prior.density());
  }

  @Override
  double[] watched() {
    return weights;
  }

  @Override
  double error() {
    return problem.error(() -> unknowns.network(weights));
  }

  @Override
  Network draw(RandomStream random, Parameter.Builder rest) {
    Network network = unknowns.network(weights);
    for (int i = 0; i < own.size(); i++) {
      own.get(i).draw(network.sources(i), network.weights(i), Math.sqrt(variance), random, rest);
    }
    return network;
  }

  @Override
  void sweep(long step) {
    if (resumable(step - 1)) {
      residuals.reset(weights);
    }
    RandomStream random = new RandomStream(setup.chain().seed(), "gibbs", step);
    drawNoise(step, random);
    for (int k = 0; k < weights.length; k++) {
      double rate = cached || alwaysVisited.get(k) ? 1 : SELDOM;
      if (rate < 1 && weights[k] == 0 && random.uniform() >= rate) {
        continue;
      }
      double slope = (residuals.project(k) + norms[k] * weights[k]) / variance;
      SpikeAndSlab tilted = prior.tilted(tilts[k]);
      double next =
          tilted.draw(norms[k] / variance, norms[k] == 0 ? 0 : slope, selfLoop(k), rate, random);
      if (next != weights[k]) {
        residuals.shift(k, next - weights[k]);
        weights[k] = next;
      }
    }
    blocks.forEach(block -> block.sweep(weights, variance, random));
    long every = wholeEvery(weights.length) * (problem.linearised() == null ? 1 : PILOTED_RARITY);
    if (whole != null && step % every == 0) {
      whole.sweep(weights, variance, random);
    }
    for (int n = 0; !cached && n <= problem.rows() / NODES_PER_BLOCK_MOVE; n++) {
      block(unknowns.into(random.below(problem.rows()))).sweep(weights, variance, random);
    }
    if (!cached && step <= warmup && 3 * step > 2L * warmup) {
      IntStream.range(0, weights.length).filter(k -> weights[k] != 0).forEach(alwaysVisited::set);
    }
    int possible = weights.length - (problem.dynamics().selfLoops() ? problem.rows() : 0);
    int[] edges = Indices.where(weights.length, k -> weights[k] != 0 && !selfLoop(k));
    prior.update(Dense.vector(edges, k -> weights[k]), possible, random);
  }

  private boolean selfLoop(int unknown) {
    return unknowns.target(unknown) == unknowns.source(unknown);
  }

  /**
   * For the first two thirds of warm-up the noise is kept above a falling level. A least-squares
   * start may fit the noise with many small edges, and from there no chain would find its way out.
   */
  private void drawNoise(long step, RandomStream random) {
    double count = (double) residuals.observations();
    double squares = residuals.sumOfSquares() + (1 + count) * signal * NOISE_FLOOR * NOISE_FLOOR;
    double shape = setup.hyperprior().noiseShape();
    double scale = setup.hyperprior().noiseScale();
    variance = problem.likelihood().drawDispersion(squares, count, shape, scale, random);
    double cooled = 1.5 * step / warmup;
    if (cooled < 1) {
      variance = Math.max(variance, signal * Math.pow(HEAT * Math.pow(0.01, cooled), 2));
    }
  }

  @Override
  void exchange(Checkpoint state) throws IOException {
    variance = state.exchange(variance);
    state.exchange(weights);
    prior.exchange(state);
    Arrays.stream(state.exchangeList(alwaysVisited.stream().toArray())).forEach(alwaysVisited::set);
  }

  @Override
  public List<DriverPaths.Target> driven(RandomStream random) {
    Network network = unknowns.network(weights);
    return Indices.list(
        problem.rows(), i -> design.driven(i, network, Math.sqrt(variance), random));
  }

  @Override
  public void drive(double[][] drivers) {
    regress(problem.with(problem.surroundings().withDrivers(drivers)));
    residuals.reset(weights);
  }
}
