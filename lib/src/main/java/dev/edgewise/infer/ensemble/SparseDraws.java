package dev.edgewise.infer.ensemble;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.model.likelihood.PooledVariances;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.terms.Design;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sparse draws on a {@link LinearisedLoss}. A draw depends on the size of the noise and on the
 * prior of the edges, which the data must give. So trial draws and those two are first made in
 * turns, and the last few such settings are kept. Each seed takes one at random.
 */
final class SparseDraws implements Valleys.Draws {
  /** The trial draws in which the noise is held above a falling level, and those that are kept. */
  private static final int COOLING = 30;

  private static final int KEPT = 24;

  /**
   * That level at first and at last, and the least noise that single-precision samples can show, as
   * shares of the signal.
   */
  private static final double HEAT = 0.2;

  private static final double COOLED = 0.002;
  private static final double NOISE_FLOOR = 1e-7;

  /** A net's weight below this share of its largest is taken for no edge. */
  private static final double FAINT = 0.1;

  /** A trial draw, with the sums of squares that it leaves and the prior that suits it. */
  private record Trial(double[] weights, double[] squares, SpikeAndSlab prior) {}

  private final LinearisedLoss loss;
  private final double[] freedoms;
  private final double observations;
  private final double signal;
  private final List<Trial> kept = new ArrayList<>();

  SparseDraws(LinearisedLoss loss, Network start) {
    this.loss = loss;
    Problem problem = loss.problem;
    freedoms = loss.targets.stream().mapToDouble(LinearisedLoss.Target::freedom).toArray();
    observations = Arrays.stream(freedoms).sum();
    double total = loss.targets.stream().mapToDouble(LinearisedLoss.Target::total).sum();
    signal = Math.max(1e-100, total / Math.max(1, observations));
    double least = FAINT * start.largest();
    double[] weights = loss.unknowns.weights(start);
    Arrays.setAll(weights, k -> Math.abs(weights[k]) < least ? 0 : weights[k]);
    SpikeAndSlab vague =
        new SpikeAndSlab(Hyperprior.vague(), problem.minWeight(), problem.maxWeight());
    Trial trial = new Trial(weights, loss.squares(weights), vague);
    RandomStream random = new RandomStream(0, "trial draws", 0);
    for (int round = 0; round < COOLING + 2 * KEPT; round++) {
      double level = round < COOLING ? HEAT * Math.pow(COOLED / HEAT, (double) round / COOLING) : 0;
      SpikeAndSlab prior = prior(trial, random);
      double[] variances = variances(trial, level, random);
      double[] next = new PerturbedFit(loss, variances, prior, trial.weights).draw(random);
      trial = new Trial(next, loss.squares(next), prior);
      if (round >= COOLING + KEPT) {
        kept.add(trial);
      }
    }
  }

  private SpikeAndSlab prior(Trial trial, RandomStream random) {
    SpikeAndSlab prior = trial.prior.copy();
    double[] weights = trial.weights;
    int[] edges = Indices.where(weights.length, k -> weights[k] != 0 && !loss.selfLoop(k));
    prior.update(Dense.vector(edges, k -> weights[k]), loss.problem.pairs(), random);
    return prior;
  }

  /** Each node's own as far as the nodes differ, with the doubt of their common level. */
  private double[] variances(Trial trial, double level, RandomStream random) {
    double half = Math.max(1, observations) / 2;
    double factor = loss.inflation * half / random.gamma(half);
    double least = signal * Math.pow(Math.max(level, NOISE_FLOOR), 2);
    return Arrays.stream(PooledVariances.of(freedoms, trial.squares, false))
        .map(variance -> factor * variance > least ? factor * variance : least)
        .toArray();
  }

  @Override
  public double cost() {
    return kept.stream().mapToDouble(this::criterion).average().orElseThrow() / 2;
  }

  /** The Bayesian information criterion. */
  private double criterion(Trial trial) {
    double floor = observations * signal * NOISE_FLOOR * NOISE_FLOOR;
    double edges = (double) Arrays.stream(trial.weights).filter(weight -> weight != 0).count();
    return observations * Math.log(Arrays.stream(trial.squares).sum() + floor)
        + Math.log(observations) * edges;
  }

  @Override
  public Sample draw(RandomStream random, SampleSink sink) throws IOException {
    return draw(loss, random, sink);
  }

  /** On a loss that differs from this one only in its responses. */
  Sample draw(LinearisedLoss moved, RandomStream random, SampleSink sink) throws IOException {
    Trial trial = kept.get(random.below(kept.size()));
    SpikeAndSlab prior = prior(trial, random);
    double[] variances = variances(trial, 0, random);
    double[] weights = new PerturbedFit(moved, variances, prior, trial.weights).draw(random);
    Network network = loss.unknowns.network(weights);
    Parameter.Builder rest = new Parameter.Builder();
    // A regression serves one thread at a time.
    synchronized (loss) {
      for (int i = 0; i < variances.length; i++) {
        Design.OwnDraws own = moved.targets.get(i).own();
        own.draw(network.sources(i), network.weights(i), Math.sqrt(variances[i]), random, rest);
      }
    }
    sink.statistic("noise_sd", Math.sqrt(Dataset.mean(variances)));
    sink.statistic("density", prior.density());
    double squares = Arrays.stream(moved.squares(weights)).sum();
    return new Sample(1, squares, squares, network, null, rest.build());
  }
}
