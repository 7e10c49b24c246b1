package dev.edgewise.grid;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;

/**
 * A Gibbs sampler over sets of failed lines. Each line fails with prior odds of one over the number
 * of lines, so no failure and one failure are about equally likely, and any number is possible.
 */
final class OutageSets {
  private final OutageEvidence evidence;
  private final boolean[] failed;

  /** The log odds that each line has failed, given all the others. */
  private final double[] logOdds;

  OutageSets(OutageEvidence evidence, double[] information) {
    this.evidence = evidence;
    int size = information.length;
    failed = new boolean[size];
    logOdds = Dense.vector(size, e -> evidence.gain(e) - information[e] / 2 - Math.log(size));
    // Climb to a mode first, so that no line is tried before those that explain its residual.
    int best = Dense.argMax(size, this::improvement);
    while (improvement(best) > 1e-9) {
      set(best, !failed[best]);
      best = Dense.argMax(size, this::improvement);
    }
  }

  private double improvement(int line) {
    return failed[line] ? -logOdds[line] : logOdds[line];
  }

  private void set(int line, boolean state) {
    if (failed[line] != state) {
      failed[line] = state;
      double[] overlap = evidence.overlap(line);
      for (int other = 0; other < failed.length; other++) {
        logOdds[other] += other == line ? 0 : state ? -overlap[other] : overlap[other];
      }
    }
  }

  /** Visits every line, and adds its conditional probability of failure to {@code sums}. */
  void sweep(double[] sums, RandomStream random) {
    int[] current = failures();
    if (current.length > 0) {
      relocate(current[random.below(current.length)], random);
    }
    for (int line = 0; line < failed.length; line++) {
      double probability = 1 / (1 + Math.exp(-logOdds[line]));
      sums[line] += probability;
      set(line, random.uniform() < probability);
    }
  }

  /** Draws anew where one of the failures is, which lets two lines that look alike trade places. */
  private void relocate(int line, RandomStream random) {
    set(line, false);
    int chosen = line;
    double highest = Double.NEGATIVE_INFINITY;
    for (int other = 0; other < failed.length; other++) {
      double gumbel = logOdds[other] - Math.log(-random.logUniform());
      if (!failed[other] && gumbel > highest) {
        highest = gumbel;
        chosen = other;
      }
    }
    set(chosen, true);
  }

  int[] failures() {
    return Indices.where(failed.length, line -> failed[line]);
  }

  /** Minus the log posterior of the current set, against that of no failure. */
  double loss() {
    int[] set = failures();
    double loss = set.length * Math.log(failed.length);
    for (int line : set) {
      loss +=
          Arrays.stream(set).mapToDouble(other -> evidence.overlap(line)[other] / 2).sum()
              - evidence.gain(line);
    }
    return loss;
  }
}
