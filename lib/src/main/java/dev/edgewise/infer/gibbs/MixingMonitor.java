package dev.edgewise.infer.gibbs;

import dev.edgewise.infer.Checkpoint;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Tells when a chain has enough independent draws of every weight that matters. From the lag-one
 * autocorrelation ρ, n draws count as n·(1 − ρ)/(1 + ρ). Hidden drivers wander more slowly than
 * that shows, so with them the means of batches of draws must agree too.
 */
final class MixingMonitor {

  /** Or half of the fewest draws, if that is less. */
  private static final double ENOUGH = 100;

  private static final int BATCH = 50;

  /** A weight whose squared mean is below this share of its variance is nearly always zero. */
  private static final double RARE = 0.1;

  // The first draw, which is taken from all so that no digits are lost; the last draw; and the sums
  // of the draws, of their squares, and of the squares of their changes.
  private final double[] origin;
  private final double[] last;
  private final double[] sums;
  private final double[] squares;
  private final double[] moves;
  private final int fewestDraws;

  // The sums at the end of the last batch, and the sums of the batches' squared sums. Empty without
  // drivers.
  private final double[] batched;
  private final double[] batchSquares;
  private int draws;

  MixingMonitor(int size, int fewestDraws, boolean driven) {
    batched = new double[driven ? size : 0];
    batchSquares = new double[batched.length];
    this.fewestDraws = fewestDraws;
    origin = new double[size];
    last = new double[size];
    sums = new double[size];
    squares = new double[size];
    moves = new double[size];
  }

  void add(Supplier<double[]> watched) {
    double[] weights = origin.length == 0 ? origin : watched.get();
    if (draws++ == 0) {
      System.arraycopy(weights, 0, origin, 0, origin.length);
    }
    for (int k = 0; k < origin.length; k++) {
      double value = weights[k] - origin[k];
      sums[k] += value;
      squares[k] += value * value;
      moves[k] += (value - last[k]) * (value - last[k]);
      last[k] = value;
    }
    for (int k = 0; draws % BATCH == 0 && k < batched.length; k++) {
      batchSquares[k] += Math.pow(sums[k] - batched[k], 2);
      batched[k] = sums[k];
    }
  }

  boolean enough() {
    return draws >= fewestDraws
        && (batched.length == 0 || (draws % BATCH == 0 && draws > 2 * BATCH))
        && IntStream.range(0, origin.length).allMatch(this::mixed);
  }

  private boolean mixed(int k) {
    double wanted = Math.min(ENOUGH, fewestDraws / 2.0);
    double scatter = squares[k] - sums[k] * sums[k] / draws;
    double gap = Math.min(1, moves[k] / (2 * scatter));
    return scatter <= 0
        || Math.pow(origin[k] + sums[k] / draws, 2) < RARE * scatter / draws
        || (draws * gap / (2 - gap) >= wanted
            && (batched.length == 0 || scatter / draws >= wanted / 2 * varianceOfMean(k)));
  }

  /** As the batches show it. */
  private double varianceOfMean(int k) {
    double batches = (double) draws / BATCH;
    double scatter = batchSquares[k] - sums[k] * sums[k] / batches;
    return scatter / (batches - 1) * batches / ((double) draws * draws);
  }

  void exchange(Checkpoint state) throws IOException {
    draws = state.exchange(draws);
    state.exchange(List.of(origin, last, sums, squares, moves, batched, batchSquares));
  }
}
