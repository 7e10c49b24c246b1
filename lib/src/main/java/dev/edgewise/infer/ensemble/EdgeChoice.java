package dev.edgewise.infer.ensemble;

import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Chooses which of some unknowns of a {@link PerturbedFit} are edges, with all others held. An edge
 * enters, leaves or takes another's place while that gains: its log odds, with the kept weights
 * free to follow, less its price.
 *
 * <p>It uses the sweep operator on their precision matrix H, and keeps only the rows of the members
 * that are present. For such a member the diagonal is minus its variance, and the value its mean.
 * For an absent one they are the curvature and the slope that the present ones leave.
 */
final class EdgeChoice {
  /** A member of which less than this share is new cannot enter. */
  private static final double COLLINEAR = 1e-11;

  /** What a move must gain. */
  private static final double MARGIN = 1e-6;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final PerturbedFit fit;
  private final LinearisedLoss loss;
  private final SpikeAndSlab prior;
  private final double[] prices;
  private final double oddsAlone;

  /** By unknown, its place among the members; −1 for all others. */
  private final int[] places;

  private int[] members = {};
  private final List<Integer> present = new ArrayList<>();
  private double[][] rows = {};
  private double[] norms = {};
  private double[] diagonal = {};
  private double[] values = {};

  EdgeChoice(PerturbedFit fit, double[] prices) {
    this.fit = fit;
    this.prices = prices;
    loss = fit.loss;
    prior = fit.prior;
    oddsAlone = Math.log(prior.density() / (1 - prior.density()));
    places = new int[prices.length];
    Arrays.fill(places, -1);
  }

  /** Leaves the members at their best weights, and returns those that came or went. */
  int[] settle(int[] some) {
    begin(some);
    for (int move = 0; move < 2 * members.length; move++) {
      if (!toggleBest() && !swapBest()) {
        break;
      }
    }
    int[] changed =
        IntStream.range(0, members.length)
            .filter(n -> isPresent(n) != (fit.weights[members[n]] != 0))
            .map(n -> members[n])
            .toArray();
    for (int n = 0; n < members.length; n++) {
      fit.set(members[n], !isPresent(n) ? 0 : values[n] == 0 ? Double.MIN_NORMAL : values[n]);
      places[members[n]] = -1;
    }
    return changed;
  }

  private boolean isPresent(int member) {
    return rows[member] != null;
  }

  private void begin(int[] some) {
    members = some;
    present.clear();
    rows = new double[some.length][];
    diagonal = new double[some.length];
    values = new double[some.length];
    for (int n = 0; n < some.length; n++) {
      boolean loop = loss.selfLoop(some[n]);
      places[some[n]] = n;
      diagonal[n] = fit.curvature(some[n]) + prior.precision(loop);
      values[n] = fit.slope(some[n]) + prior.precision(loop) * prior.centre(loop);
    }
    norms = diagonal.clone();
    int[] start =
        Indices.where(some.length, n -> fit.weights[some[n]] != 0 || loss.selfLoop(some[n]));
    double[][] gram = Dense.rows(start, this::gramRow);
    IntStream.range(0, start.length)
        .forEach(n -> kernels.add(values, fit.weights[some[start[n]]], gram[n]));
    for (int n = 0; n < start.length; n++) {
      if (diagonal[start[n]] > COLLINEAR * norms[start[n]]) {
        enter(start[n], gram[n]);
      }
    }
  }

  /** A row of H, without the prior. */
  private double[] gramRow(int member) {
    double[] row = new double[members.length];
    int unknown = members[member];
    for (int end = 0; end < loss.ends(unknown); end++) {
      int node = loss.node(unknown, end);
      int[] into = loss.unknowns.into(node);
      double[] gram = loss.targets.get(node).gram()[loss.place(unknown, end)];
      double precision = 1 / fit.variances[node];
      for (int n = 0; n < into.length; n++) {
        if (places[into[n]] >= 0) {
          row[places[into[n]]] += precision * gram[n];
        }
      }
    }
    return row;
  }

  private void enter(int member, double[] gram) {
    double[] row = gram.clone();
    for (int other : present) {
      if (gram[other] != 0) {
        kernels.add(row, -gram[other], rows[other]);
      }
    }
    for (int other : present) {
      row[other] = rows[other][member];
    }
    row[member] = diagonal[member];
    sweep(member, row, 1);
    rows[member] = row;
    present.add(member);
  }

  private void leave(int member) {
    double[] row = rows[member];
    rows[member] = null;
    present.remove(Integer.valueOf(member));
    sweep(member, row, -1);
  }

  private void sweep(int pivot, double[] row, int sign) {
    double size = diagonal[pivot];
    double value = values[pivot];
    for (int other : present) {
      kernels.add(rows[other], -row[other] / size, row);
      rows[other][pivot] = sign * row[other] / size;
    }
    for (int n = 0; n < row.length; n++) {
      double share = row[n] / size;
      diagonal[n] -= share * row[n];
      values[n] -= share * value;
      row[n] = sign * share;
    }
    diagonal[pivot] = -1 / size;
    row[pivot] = -1 / size;
    values[pivot] = sign * value / size;
  }

  /**
   * What an edge gains by being there, from its curvature and slope with the slab's; or less than
   * {@code bar} if it is below that.
   */
  private double gain(int member, double curvature, double slope, double bar) {
    double own = Math.max(0, curvature - prior.precision(false));
    double rise = slope - prior.precision(false) * prior.centre(false);
    double room = bar + prices[members[member]] - oddsAlone;
    // No prior beats the likelihood's own peak, which settles most edges without a logarithm.
    boolean hopeless =
        room > 0 && (rise * rise < 2 * own * room || (rise < 0 && prior.lowest() >= 0));
    return hopeless || curvature <= COLLINEAR * norms[member]
        ? Double.NEGATIVE_INFINITY
        : prior.logOdds(own, rise, prior.lowest()) - prices[members[member]];
  }

  private double gainOfPresent(int member) {
    double variance = -diagonal[member];
    return gain(member, 1 / variance, values[member] / variance, Double.NEGATIVE_INFINITY);
  }

  private boolean toggleBest() {
    int best = -1;
    double most = MARGIN;
    for (int n = 0; n < members.length; n++) {
      double gain =
          loss.selfLoop(members[n])
              ? 0
              : isPresent(n) ? -gainOfPresent(n) : gain(n, diagonal[n], values[n], most);
      if (gain > most) {
        best = n;
        most = gain;
      }
    }
    if (best >= 0 && isPresent(best)) {
      leave(best);
    } else if (best >= 0) {
      enter(best, gramRow(best));
    }
    return best >= 0;
  }

  private boolean swapBest() {
    int[] best = {};
    double most = MARGIN;
    for (int out : present) {
      double lost = loss.selfLoop(members[out]) ? Double.POSITIVE_INFINITY : gainOfPresent(out);
      double[] row = rows[out];
      for (int n = 0; n < members.length; n++) {
        double share = row[n] / diagonal[out];
        double curvature = diagonal[n] - share * row[n];
        double slope = values[n] - share * values[out];
        double gain = isPresent(n) ? 0 : gain(n, curvature, slope, lost + most) - lost;
        if (gain > most) {
          best = new int[] {out, n};
          most = gain;
        }
      }
    }
    if (best.length > 0) {
      leave(best[0]);
      enter(best[1], gramRow(best[1]));
    }
    return best.length > 0;
  }
}
