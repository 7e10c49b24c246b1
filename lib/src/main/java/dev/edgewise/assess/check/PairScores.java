package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.SparseFit;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The squared standard score of each edge, beside the sources that clearly act on its target. */
public final class PairScores {
  /** Of a large network, the targets that have about so many pairs are looked at. */
  private static final int MOST_PAIRS = 60_000;

  private static final int MOST_SOURCES = 20;

  private PairScores() {}

  /** An undirected pair comes once, with the evidence of both its ends. */
  public static List<PairPrior.Score> of(TargetModels models) {
    Problem problem = models.problem;
    int[] some = TargetModels.spaced(problem.responding(), 1 + MOST_PAIRS / problem.columns());
    Network none = Network.empty(problem.rows(), problem.columns());
    Map<Long, PairPrior.Score> scores = new TreeMap<>();
    for (TargetModels.Target target : models.at(none, some).targets()) {
      int i = target.node();
      int[] sources = problem.candidates(i);
      double[] squares = squares(target, sources, SparseFit.threshold(problem.columns()));
      for (int place : models.others(i)) {
        int j = sources[place];
        scores.merge(
            problem.directed() || j < i ? Network.key(i, j) : Network.key(j, i),
            new PairPrior.Score(i, j, squares[place] / models.inflation()),
            (one, other) ->
                new PairPrior.Score(i, j, Math.max(0, one.square() + other.square() - 1)));
      }
    }
    return List.copyOf(scores.values());
  }

  /** A source that is taken keeps the score that it had then. */
  private static double[] squares(TargetModels.Target target, int[] sources, double bar) {
    SeriesKernels kernels = SeriesKernels.create();
    double[] left = target.residuals().clone();
    double[][] columns = target.rows().columns(sources);
    double[] sizes = Dense.vector(sources.length, n -> kernels.dot(columns[n], columns[n]));
    double[] gains = new double[sources.length];
    BitSet taken = new BitSet();
    while (true) {
      for (int n = taken.nextClearBit(0); n < gains.length; n = taken.nextClearBit(n + 1)) {
        double size = kernels.dot(columns[n], columns[n]);
        gains[n] = size > 1e-10 * sizes[n] ? Math.pow(kernels.dot(columns[n], left), 2) / size : 0;
      }
      double noise =
          kernels.dot(left, left) / Math.max(1, target.rows().freedom() - taken.cardinality())
              + Double.MIN_NORMAL;
      int best =
          Dense.argMax(IntStream.range(0, gains.length).filter(n -> !taken.get(n)), n -> gains[n]);
      if (best < 0
          || gains[best] < bar * noise
          || taken.cardinality() >= Math.min(MOST_SOURCES, target.rows().freedom() / 3)) {
        return Arrays.stream(gains).map(gain -> Math.min(1e3, gain / noise)).toArray();
      }
      taken.set(best);
      Nuisance chosen = new Nuisance(new double[][] {columns[best].clone()}, left.length);
      chosen.removeFrom(left);
      Arrays.stream(columns).forEach(chosen::removeFrom);
    }
  }
}
