package dev.edgewise.grid;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The verdict from the equation of motion at every bus, for a recording of all buses after the
 * failure. It is a Gibbs sampler over sets of failed lines. Each line fails with prior odds of one
 * over the number of lines, so no failure and one failure are about equally likely, and any number
 * is possible.
 */
final class PowerBalance {
  /** In deviations. A thousand buses with weight errors of τ rarely reach it. */
  private static final double MISFIT = 4;

  /** Two lines whose signatures are within three deviations of each other are twins. */
  private static final double DISTINCT = 9;

  private static final int SWEEPS = Finding.DRAWS * OutageMethod.THIN;

  private final OutageEvidence evidence;
  private final double[] information;
  private final boolean[] failed;

  /** The log odds that each line has failed, given all the others. */
  private final double[] logOdds;

  PowerBalance(OutageEvidence evidence) {
    this.evidence = evidence;
    information = evidence.information();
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

  Finding finding(RandomStream random) {
    double[] sums = new double[failed.length];
    List<Finding.Draw> draws = new ArrayList<>();
    for (int step = 1; step <= SWEEPS; step++) {
      sweep(sums, random);
      if (step % OutageMethod.THIN == 0) {
        List<Line> cut = Arrays.stream(failures()).mapToObj(evidence.lines::get).toList();
        draws.add(new Finding.Draw(cut, loss()));
      }
    }
    double[] chances = Arrays.stream(sums).map(sum -> sum / SWEEPS).toArray();
    // A failure is seen only if its evidence, half the information, clearly beats the prior odds.
    double audible = 2 * Math.log(20.0 * failed.length);
    double[] silent = Arrays.stream(information).map(m -> m < audible ? 1 : 0).toArray();
    double[] misfits = evidence.misfits(failures());
    IntStream poor = IntStream.range(0, misfits.length).filter(bus -> misfits[bus] > MISFIT);
    Map<String, double[]> statistics = new LinkedHashMap<>();
    statistics.put(LineStatistics.PROBABILITY, chances);
    statistics.put(
        LineStatistics.UNEXPLAINED, new double[] {Dense.argMax(poor, bus -> misfits[bus])});
    statistics.put(LineStatistics.SILENT, silent);
    statistics.put(
        LineStatistics.TWIN,
        Dense.vector(sums.length, e -> chances[e] < 0.05 || silent[e] > 0 ? -1 : twin(chances, e)));
    return new Finding(draws, statistics);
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
  private void sweep(double[] sums, RandomStream random) {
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

  private int[] failures() {
    return Indices.where(failed.length, line -> failed[line]);
  }

  /** Minus the log posterior of the current set, against that of no failure. */
  private double loss() {
    int[] set = failures();
    double loss = set.length * Math.log(failed.length);
    for (int line : set) {
      loss += Dense.sum(set.length, n -> evidence.overlap(line)[set[n]] / 2) - evidence.gain(line);
    }
    return loss;
  }

  /** Another suspect whose failure would look the same, or that takes turns with this one. */
  private int twin(double[] chances, int line) {
    double[] overlap = evidence.overlap(line);
    double[] distances =
        Dense.vector(overlap.length, e -> information[line] + information[e] - 2 * overlap[e]);
    IntPredicate takesTurns =
        e -> chances[line] < 0.95 && chances[e] >= 0.05 && overlap[e] > DISTINCT;
    IntPredicate alike = e -> e != line && (distances[e] < DISTINCT || takesTurns.test(e));
    return Dense.argMax(IntStream.range(0, overlap.length).filter(alike), e -> -distances[e]);
  }
}
