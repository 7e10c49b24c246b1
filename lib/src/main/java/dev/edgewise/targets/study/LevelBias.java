package dev.edgewise.targets.study;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/**
 * Takes Nickell's bias out of a target's scores. A level that is fitted to T rows holds the noise ε
 * of each, and the later regressors g have felt that noise. If g follows an autoregression Φ whose
 * shocks move by c for each unit of ε, then
 *
 * <pre>E[gᵀε]/σ² = −Σₕ (nₕ/T)·Φʰ⁻¹·c</pre>
 *
 * <p>with nₕ the pairs of rows that are h apart. It does not shrink as subjects are added, so with
 * many short ones it would make edges. Φ has the same bias, and is corrected in the same way.
 */
final class LevelBias {
  private static final int HORIZON = 100;
  private static final int ROUNDS = 4;

  /** An autoregression that has grown by this factor describes the regressors no longer. */
  private static final double ASTRAY = 3;

  private LevelBias() {}

  /** What is to be added to the scores, by column and layer. */
  static double[][] of(LayerRows rows, double[][] columns) {
    Timeline timeline = rows.timeline;
    Baseline baseline = rows.baseline;
    double[][] bias = new double[columns.length][timeline.layerStarts().length - 1];
    int[] pairs =
        Indices.where(
            timeline.length() - 1,
            t ->
                rows.observed(t)
                    && rows.observed(t + 1)
                    && timeline.series(t) == timeline.series(t + 1));
    if (baseline == null || columns.length == 0 || pairs.length < 3 * columns.length) {
      return bias;
    }
    int[] segments = timeline.segments(baseline);
    int[] starts =
        Arrays.stream(segments)
            .map(first -> Arrays.binarySearch(pairs, first))
            .map(found -> found < 0 ? -found - 1 : found)
            .toArray();
    Nuisance levels =
        new Nuisance(new double[][] {Arrays.stream(pairs).mapToDouble(t -> 1).toArray()}, starts);
    double[] scales = Arrays.stream(columns).mapToDouble(Dataset::deviation).toArray();
    Function<IntToDoubleFunction, double[]> centred =
        value -> levels.removeFrom(Arrays.stream(pairs).mapToDouble(value).toArray());
    double[][] before =
        Dense.rows(columns.length, a -> centred.apply(t -> columns[a][t] / scales[a]));
    double[][] after =
        Dense.rows(columns.length, a -> centred.apply(t -> columns[a][t + 1] / scales[a]));
    double[] noise = Columns.residuals(before, centred.apply(t -> rows.response()[t]));
    double[][] shares = shares(rows, segments, baseline.degree() + 1);
    SimpleMatrix flow = flow(before, after, shares, pairs.length - levels.rank());
    SimpleMatrix felt =
        products(after, new double[][] {noise}).divide(Columns.squares(noise) + Double.MIN_NORMAL);
    double limit = ASTRAY * felt.normF();
    for (int h = 0; h < HORIZON && felt.normF() < limit; h++, felt = flow.mult(felt)) {
      for (int a = 0; a < columns.length; a++) {
        SeriesKernels.create().add(bias[a], scales[a] * felt.get(a), shares[h]);
      }
    }
    return bias;
  }

  /**
   * Each nₕ/T, by h − 1 and layer. Each further term of a level's course adds about as much again.
   */
  private static double[][] shares(LayerRows rows, int[] segments, int terms) {
    Timeline timeline = rows.timeline;
    int layers = timeline.layerStarts().length - 1;
    double[][] shares = new double[HORIZON][layers];
    boolean[] seen = new boolean[timeline.length()];
    IntStream.range(0, seen.length).forEach(t -> seen[t] = rows.observed(t));
    for (int s = 0; s < segments.length - 1; s++) {
      double share =
          terms
              / (double) IntStream.range(segments[s], segments[s + 1]).filter(t -> seen[t]).count();
      for (int t = segments[s]; t < segments[s + 1]; t++) {
        int layer = timeline.segment(t, layers);
        int reach =
            seen[t] ? Math.min(HORIZON, timeline.seriesStart(timeline.series(t) + 1) - t - 1) : 0;
        for (int h = 0; h < reach; h++) {
          shares[h][layer] += seen[t + h + 1] ? share : 0;
        }
      }
    }
    return shares;
  }

  private static SimpleMatrix flow(
      double[][] before, double[][] after, double[][] shares, int freedom) {
    SimpleMatrix identity = SimpleMatrix.identity(before.length);
    SimpleMatrix inverse =
        products(before, before).plus(1e-6 * before[0].length, identity).invert();
    SimpleMatrix cross = products(after, before);
    SimpleMatrix flow = cross.mult(inverse);
    SimpleMatrix shocks =
        products(after, after).minus(flow.mult(cross.transpose())).divide(Math.max(1, freedom));
    for (int round = 0; round < ROUNDS; round++) {
      SimpleMatrix sum = identity.scale(0);
      SimpleMatrix power = identity;
      for (int h = 0;
          h < HORIZON && power.normF() < ASTRAY * identity.normF() && power.normF() > 1e-4;
          h++, power = flow.mult(power)) {
        sum = sum.plus(Arrays.stream(shares[h]).sum(), power);
      }
      flow = cross.plus(shocks.mult(sum.transpose())).mult(inverse);
    }
    return flow;
  }

  private static SimpleMatrix products(double[][] left, double[][] right) {
    SeriesKernels kernels = SeriesKernels.create();
    return new SimpleMatrix(
        Dense.matrix(left.length, right.length, (a, b) -> kernels.dot(left[a], right[b])));
  }
}
