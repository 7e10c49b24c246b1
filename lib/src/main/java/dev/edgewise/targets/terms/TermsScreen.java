package dev.edgewise.targets.terms;

import dev.edgewise.data.Dataset;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.PairProduct;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Finds the sources that would explain most of some targets' residuals, among all there are. A pair
 * scores (r·g)²/‖g‖². The numerators of all pairs are one matrix product of the factors, and the
 * denominators are estimated from a few of the points by two more. In a small network, or among
 * listed edges, each pair is scored exactly.
 */
public final class TermsScreen {

  /** The targets of one product fill about this many floats, which stay in cache. */
  private static final int CACHED = 1 << 20;

  /** The share of its raw size below which what is left of a regressor may be rounding. */
  private static final double FLOOR = 1e-4;

  private final Design design;
  private final SourceFactors factors;
  private final int rank;
  private final Probes probes;
  private final Map<Integer, double[]> exactNorms = new HashMap<>();

  public TermsScreen(Design design) {
    this.design = design;
    factors = design.sources;
    rank = factors.rank;
    probes = factors.probes;
  }

  /** For each target its {@code count} best sources, best first, given its centred residuals. */
  public int[][] best(int[] targets, IntFunction<double[]> residuals, int count) {
    Problem problem = design.problem();
    if (!problem.dimensions().large() || problem.data().network(Dataset.Role.ALLOWED) != null) {
      return IntStream.range(0, targets.length)
          .mapToObj(n -> exact(targets[n], residuals.apply(n), count))
          .toArray(int[][]::new);
    }
    int[][] best = new int[targets.length][];
    int chunks =
        (int) Math.ceil(targets.length / Math.max(250, (double) CACHED / rank / design.points()));
    for (int chunk = 0; chunk < chunks; chunk++) {
      TargetBlock some = TargetBlock.of(chunk, chunks, targets.length);
      int[] own = Arrays.copyOfRange(targets, some.from(), some.to());
      int[][] lists = byProducts(own, n -> residuals.apply(some.from() + n), count);
      System.arraycopy(lists, 0, best, some.from(), lists.length);
    }
    return best;
  }

  private int[] exact(int target, double[] residuals, int count) {
    Shortlist list = new Shortlist(count);
    int[] sources = design.problem().candidates(target);
    double[] norms =
        exactNorms.computeIfAbsent(
            target,
            i ->
                Dense.vector(
                    sources.length, n -> Columns.squares(design.regressor(i, sources[n]))));
    double[] dual = design.dual(target, residuals);
    for (int n = 0; n < sources.length; n++) {
      if (norms[n] > 0) {
        list.offer(
            sources[n], Math.pow(design.project(dual, null, target, sources[n]), 2) / norms[n]);
      }
    }
    return list.sources();
  }

  private int[][] byProducts(int[] targets, IntFunction<double[]> residuals, int count) {
    PairProduct projection = PairProduct.create(targets.length, rank * design.points());
    PairProduct mean = PairProduct.create(targets.length, rank * probes.count());
    PairProduct square = PairProduct.create(targets.length, rank * (rank + 1) / 2 * probes.count());
    for (int n = 0; n < targets.length; n++) {
      double[] dual = design.dual(targets[n], residuals.apply(n));
      double scale = 1 / Math.sqrt(Columns.squares(dual) + Double.MIN_NORMAL);
      double[][] own = design.targets.of(targets[n]).factors();
      for (int p = 0; p < rank; p++) {
        double[] left = own[p].clone();
        for (int m = 0; m < left.length; m++) {
          left[m] *= scale * dual[m];
        }
        projection.target(n, p * left.length, left);
      }
      mean.target(n, 0, probes.probed(own, 0));
      square.target(n, 0, probes.probed(own, 2));
    }
    Problem problem = design.problem();
    float[] gains = new float[projection.width()];
    float centring = problem.estimatesOffsets() ? (float) (1 - FLOOR) / probes.count() : 0;
    return Screening.best(
        targets.length,
        problem.columns(),
        count,
        List.of(projection, mean, square),
        (lane, source) -> {
          double[][] own = factors.of(source);
          for (int p = 0; p < rank; p++) {
            projection.source(lane, p * design.points(), own[p]);
          }
          Probes.Source probed = factors.probed[source];
          mean.source(lane, 0, probed.factors());
          square.source(lane, 0, probed.products());
          gains[lane] = probed.gain();
        },
        (products, at, lane, bar) -> {
          float top = products[0][at] * products[0][at] * gains[lane];
          float norm = products[2][at] - centring * products[1][at] * products[1][at];
          return top > bar * norm && norm > 0 ? top / norm : 0;
        },
        (n, source) -> problem.allows(targets[n], source));
  }
}
