package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.numerics.Cholesky;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Projections;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Joint moves within a fixed set of edges, for data in which edges can stand in for one another.
 *
 * <p>Edge k moves along the line on which the present edges S make up for it as well as they can:
 *
 * <pre>dₖ = 1,  d_S = −(Q_SS/σ² + prior precision)⁻¹·Q_Sk/σ²</pre>
 *
 * <p>where Q is the Gram matrix. The line depends only on which other edges are present, so drawing
 * from the exact conditional on it (an atom where aₖ = 0, and a truncated normal) is a Gibbs step.
 * It has the effect of integrating a_S out. A birth followed by a death swaps two collinear edges.
 */
final class EdgeBlock {
  /** Keeps the factorisation possible when regressors are equal. It changes only the direction. */
  private static final double JITTER = 1e-11;

  /** Beyond this many present edges a move costs too much, and the block leaves them alone. */
  private static final int MOST_PRESENT = 160;

  /** So many regressors stay in cache while their Gram rows are computed. */
  private static final int ROWS_AT_ONCE = 16;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final int[] members;
  private final boolean[] selfLoop;
  private final double[] tilts;
  private final double[] norms;
  private final Projections residuals;
  private final SpikeAndSlab prior;
  private final double[][] gram;
  private final double[] weights;
  private final double[] projections;
  private int[] present = {};
  private @Nullable Cholesky factor;
  private double variance;

  EdgeBlock(
      int[] members,
      IntPredicate loops,
      double[] allTilts,
      double[] allNorms,
      Projections residuals,
      SpikeAndSlab prior) {
    this.members = members;
    tilts = Dense.vector(members, k -> allTilts[k]);
    this.residuals = residuals;
    this.prior = prior;
    selfLoop = new boolean[members.length];
    for (int n = 0; n < members.length; n++) {
      selfLoop[n] = loops.test(members[n]);
    }
    norms = Dense.vector(members, k -> allNorms[k]);
    gram = new double[members.length][];
    weights = new double[members.length];
    projections = new double[members.length];
  }

  /** Moves each member once, and brings the weights and the residuals up to date. */
  void sweep(double[] allWeights, double noiseVariance, RandomStream random) {
    variance = noiseVariance;
    Arrays.setAll(weights, n -> allWeights[members[n]]);
    boolean usable = factorise();
    if (!usable) {
      return;
    }
    Arrays.setAll(projections, n -> residuals.project(members[n]));
    for (int n = 0; usable && n < members.length; n++) {
      boolean was = weights[n] != 0;
      move(n, random);
      usable = was == (weights[n] != 0) || factorise();
    }
    for (int n = 0; n < members.length; n++) {
      if (weights[n] != allWeights[members[n]]) {
        residuals.shift(members[n], weights[n] - allWeights[members[n]]);
        allWeights[members[n]] = weights[n];
      }
    }
  }

  private void computeRows(int... wanted) {
    int[] missing = Indices.where(wanted, n -> gram[n] == null);
    for (int from = 0; from < missing.length; from += ROWS_AT_ONCE) {
      int to = Math.min(from + ROWS_AT_ONCE, missing.length);
      int[] some = Arrays.stream(missing, from, to).map(n -> members[n]).toArray();
      double[][] rows = residuals.gramRows(some, members);
      for (int n = from; n < to; n++) {
        gram[missing[n]] = rows[n - from];
      }
    }
  }

  private boolean factorise() {
    present = Indices.where(members.length, n -> weights[n] != 0);
    int size = present.length;
    if (size == 0 || size > MOST_PRESENT) {
      return size == 0;
    }
    computeRows(present);
    double[] matrix = new double[size * size];
    for (int a = 0; a < size; a++) {
      double[] row = gram[present[a]];
      for (int b = 0; b <= a; b++) {
        matrix[a * size + b] = row[present[b]];
      }
      matrix[a * size + a] +=
          variance * prior.precision(selfLoop[present[a]]) + JITTER * norms[present[a]];
    }
    factor = Cholesky.of(matrix, size);
    return factor != null;
  }

  /** The direction for a member, over the present edges; zero at the member's own place. */
  private double[] direction(int member) {
    int own = Arrays.binarySearch(present, member);
    double[] direction = new double[present.length];
    Arrays.setAll(direction, a -> own >= 0 ? (a == own ? 1 : 0) : -gram[present[a]][member]);
    if (present.length > 0) {
      Objects.requireNonNull(factor).solve(direction);
    }
    if (own >= 0) {
      double scale = direction[own];
      Arrays.setAll(direction, a -> a == own ? 0 : direction[a] / scale);
    }
    return direction;
  }

  private void move(int member, RandomStream random) {
    // A birth may not take the block past its limit, or no death could undo it.
    if (weights[member] == 0 && present.length == MOST_PRESENT) {
      return;
    }
    double[] direction = direction(member);
    double now = weights[member];
    double quadratic = norms[member];
    double linear = projections[member];
    double priorCurvature = 0;
    double priorSlope = 0;
    double back = Double.NEGATIVE_INFINITY;
    double ahead = Double.POSITIVE_INFINITY;
    for (int a = 0; a < present.length; a++) {
      int other = present[a];
      double share = direction[a];
      if (share == 0) {
        continue;
      }
      double[] row = gram[other];
      double overlap = 2 * row[member] + row[other] * share;
      for (int b = 0; b < a; b++) {
        overlap += 2 * row[present[b]] * direction[b];
      }
      quadratic += share * overlap;
      linear += share * projections[other];
      double pull = prior.precision(selfLoop[other]) * share;
      priorCurvature += pull * share;
      priorSlope -= pull * (weights[other] - prior.centre(selfLoop[other]));
      double toLowest = (prior.lowest() - weights[other]) / share;
      double toHighest = (prior.highest() - weights[other]) / share;
      back = Math.max(back, share > 0 ? toLowest : toHighest);
      ahead = Math.min(ahead, share > 0 ? toHighest : toLowest);
    }
    double curvature = Math.max(0, quadratic) / variance + priorCurvature;
    double slope = linear / variance + priorSlope + curvature * now;
    SpikeAndSlab own = prior.tilted(tilts[member]);
    double next = own.draw(curvature, slope, now + back, now + ahead, selfLoop[member], 1, random);
    if (next != now) {
      set(member, next);
      for (int a = 0; a < present.length; a++) {
        if (direction[a] != 0) {
          double moved = prior.clip(weights[present[a]] + (next - now) * direction[a]);
          set(present[a], moved == 0 ? Double.MIN_NORMAL : moved);
        }
      }
    }
  }

  private void set(int member, double weight) {
    if (gram[member] == null) {
      computeRows(member);
    }
    kernels.add(projections, weights[member] - weight, gram[member]);
    weights[member] = weight;
  }
}
