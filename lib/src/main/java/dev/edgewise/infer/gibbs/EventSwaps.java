package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.targets.steps.EventLikelihood;
import dev.edgewise.targets.steps.EventTable.Column;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Moves a weight between two sources of one target. Where either could explain the same few events,
 * one weight at a time would seldom get from the one to the other.
 *
 * @param first the place of the first column's coefficient; the others follow it
 */
record EventSwaps(EventLikelihood row, int first, Column[] columns) {
  /**
   * An edge is taken out, and one of so many absent sources that then fit best may take its place.
   */
  private static final int RIVALS = 3;

  /** The share of the edges that a sweep tries. */
  private static final double TRIED = 0.1;

  /**
   * The rivals are the same on the way back, and the prior is unchanged, so the likelihood alone
   * decides.
   */
  void sweep(double[] coefficients, RandomStream random) {
    for (int attempt = 0; attempt < TRIED * columns.length; attempt++) {
      int from = random.below(columns.length);
      double weight = coefficients[first + from];
      EventLikelihood.Trial removal = weight == 0 ? null : row.trial(columns[from], -weight);
      if (removal == null || !Double.isFinite(removal.gain())) {
        continue;
      }
      row.accept(removal);
      coefficients[first + from] = 0;
      List<Integer> rivals = rivals(coefficients, weight);
      int to = rivals.contains(from) ? rivals.get(random.below(rivals.size())) : from;
      EventLikelihood.Trial addition = row.trial(columns[to], weight);
      boolean taken = to == from || random.logUniform() < removal.gain() + addition.gain();
      row.accept(taken ? addition : row.trial(columns[from], weight));
      coefficients[first + (taken ? to : from)] = weight;
    }
  }

  private List<Integer> rivals(double[] coefficients, double weight) {
    double[] scores = new double[columns.length];
    for (int k = 0; k < scores.length; k++) {
      EventLikelihood.Quadratic quadratic = row.quadratic(columns[k]);
      scores[k] = weight * quadratic.slope() / Math.sqrt(quadratic.information() + 1e-12);
    }
    return IntStream.range(0, scores.length)
        .filter(k -> coefficients[first + k] == 0)
        .boxed()
        .sorted(Comparator.comparingDouble(k -> -scores[k]))
        .limit(RIVALS)
        .toList();
  }
}
