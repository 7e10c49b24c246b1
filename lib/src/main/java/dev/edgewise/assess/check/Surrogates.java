package dev.edgewise.assess.check;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.Problem;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * Measures chance discoveries. Shifting a source in time keeps its own dynamics and breaks every
 * edge from it, so the evidence that shifted sources get is what absent edges can get too.
 */
public final class Surrogates {
  /** One call tries about one shifted source for each pair of nodes, but within these limits... */
  private static final int FEWEST_TRIALS = 500;

  private static final int MOST_TRIALS = 5000;

  /** ...and no more than would take this many transitions in all, but for a tenth of the fewest. */
  private static final double BUDGET = 5e6;

  /** In a small network more for each pair would add nothing. */
  private static final int MOST_PER_PAIR = 3;

  private static final int TARGETS = 20;

  private Surrogates() {}

  /** The evidence of some shifted sources. */
  public static double[] of(TargetModels models, long seed) {
    Problem problem = models.problem;
    RandomStream random = new RandomStream(seed, "surrogates");
    int[] targets =
        Arrays.stream(random.permutation(problem.rows()))
            .filter(i -> models.others(i).length > 0)
            .limit(TARGETS)
            .toArray();
    IntFunction<TargetModels.Surrogate> all = models.surrogates(targets);
    double pairs = (double) problem.dimensions().entries();
    double wanted =
        Math.max(Math.min(FEWEST_TRIALS, MOST_PER_PAIR * pairs), Math.min(MOST_TRIALS, pairs));
    double trials =
        Math.max(FEWEST_TRIALS / 10.0, Math.min(BUDGET / models.timeline.length(), wanted));
    DoubleStream.Builder evidence = DoubleStream.builder();
    for (int target : targets) {
      int[] places = models.others(target);
      TargetModels.Surrogate trial = all.apply(target);
      for (int n = 0; n < trials / targets.length; n++) {
        int place = places[random.below(places.length)];
        evidence.add(trial.evidence(place, models.timeline.randomShift(random)));
      }
    }
    return evidence.build().filter(Double::isFinite).toArray();
  }
}
