package dev.edgewise.check;

import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Events;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.events.EventRow;
import dev.edgewise.events.EventSearch;
import dev.edgewise.events.EventTable;
import dev.edgewise.features.FeatureTable;
import dev.edgewise.features.GroupSelection;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.Problem;
import dev.edgewise.regression.Design;
import dev.edgewise.regression.Nuisance;
import dev.edgewise.regression.SparseFit;
import dev.edgewise.simd.SeriesKernels;
import dev.edgewise.transition.Timeline;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Measures chance discoveries. Shifting a source in time keeps its own dynamics and breaks every
 * edge from it, so the evidence that shifted sources get is what absent edges can get too. For a
 * model with terms or events the evidence is a squared standard score; for feature groups, a log
 * Bayes factor.
 */
public final class Surrogates {
  /** One call tries about one shifted source for each pair of nodes, but within these limits... */
  private static final int FEWEST_TRIALS = 500;

  private static final int MOST_TRIALS = 5000;

  /** ...and no more than would take this many transitions in all, but for a tenth of the fewest. */
  private static final double BUDGET = 5e6;

  private static final int TARGETS = 20;
  private static final int CLIMBS = 3;

  /** The evidence of the candidate at some place, shifted by some transitions. */
  private interface Trial {
    double evidence(int place, int shift);
  }

  private Surrogates() {}

  /**
   * The evidence at which a sampler begins to believe in an edge, if it expects about one for each
   * node.
   */
  public static double usualBar(Problem problem) {
    return problem.dynamics() instanceof FeatureGroups
        ? 1 + Math.log(problem.columns())
        : SparseFit.threshold(problem.columns());
  }

  public static boolean applyTo(Dimensions dimensions) {
    Dynamics model = dimensions.solver().dynamics();
    return model instanceof FeatureGroups
        || model instanceof Events
        || Design.obstacle(dimensions) == null;
  }

  /** The trials of some targets, each beside the real sources that a quick fit gives it. */
  private record Trials(Timeline timeline, IntFunction<Trial> ofTarget) {
    static Trials of(Problem problem, int[] targets) {
      if (problem.dynamics() instanceof FeatureGroups) {
        FeatureTable table = new FeatureTable(problem);
        return new Trials(
            Objects.requireNonNull(problem.linearised()).transitions().timeline(),
            target -> ofGroups(table, target, others(problem, target)));
      }
      if (problem.dynamics() instanceof Events) {
        EventTable table = new EventTable(problem);
        return new Trials(table.timeline, target -> ofEvents(table, target));
      }
      Design design = new Design(problem);
      Network real =
          SparseFit.search(
                  design,
                  Network.empty(problem.rows(), problem.columns()),
                  Arrays.stream(targets).sorted().toArray())
              .network();
      return new Trials(
          design.transitions().timeline(), target -> ofTerms(design, target, real.sources(target)));
    }
  }

  /** The evidence of some shifted sources. */
  public static double[] of(Problem problem, long seed) {
    RandomStream random = new RandomStream(seed, "surrogates");
    int[] targets =
        Arrays.stream(random.permutation(problem.rows()))
            .filter(i -> others(problem, i).length > 0)
            .limit(TARGETS)
            .toArray();
    Trials all = Trials.of(problem, targets);
    double trials =
        Math.max(
            FEWEST_TRIALS / 10.0,
            Math.min(
                BUDGET / all.timeline.length(),
                Math.max(
                    FEWEST_TRIALS,
                    Math.min(MOST_TRIALS, (double) problem.dimensions().entries()))));
    DoubleStream.Builder evidence = DoubleStream.builder();
    for (int target : targets) {
      int[] places = others(problem, target);
      Trial trial = all.ofTarget.apply(target);
      for (int n = 0; n < trials / targets.length; n++) {
        evidence.add(
            trial.evidence(places[random.below(places.length)], all.timeline.randomShift(random)));
      }
    }
    return evidence.build().filter(Double::isFinite).toArray();
  }

  private static Trial ofEvents(EventTable table, int target) {
    int[] candidates = table.problem.candidates(target);
    EventRow row = EventSearch.run(table, new int[] {target}).get(0).row();
    return (place, shift) -> {
      EventTable.Column column = table.column(candidates[place]).rotated(shift);
      double best = row.climb(column, 0, table.lowest(), table.highest());
      double evidence = best * best * row.tangent(column).information();
      EventRow.Trial back = row.trial(column, -best);
      if (Double.isFinite(back.gain())) {
        row.accept(back);
      }
      return evidence;
    };
  }

  /** The places of a target's candidates, but for itself. */
  private static int[] others(Problem problem, int target) {
    int[] candidates = problem.candidates(target);
    return IntStream.range(0, candidates.length).filter(n -> candidates[n] != target).toArray();
  }

  private static Trial ofTerms(Design design, int target, int[] present) {
    SeriesKernels kernels = SeriesKernels.create();
    int[] candidates = design.problem().candidates(target);
    Nuisance real =
        new Nuisance(
            Arrays.stream(present)
                .mapToObj(j -> design.regressor(target, j))
                .toArray(double[][]::new),
            new int[] {0, design.length()});
    double[] residuals = real.removeFrom(design.response(target));
    double variance =
        design.transitions().inflation()
            * kernels.dot(residuals, residuals)
            / Math.max(1, design.freedom(target) - real.rank());
    return (place, shift) -> {
      double[] column = real.removeFrom(design.surrogate(target, candidates[place], shift));
      return Math.pow(kernels.dot(column, residuals), 2) / (kernels.dot(column, column) * variance);
    };
  }

  private static Trial ofGroups(FeatureTable table, int target, int[] places) {
    GroupSelection selection = new GroupSelection(table, target);
    for (int climb = 0; climb < CLIMBS; climb++) {
      selection.climb(places, Math.log(places.length));
    }
    // Real sources that are themselves there by chance would hide the shifted one, so each is also
    // tried without them.
    GroupSelection alone = new GroupSelection(table, target);
    return (place, shift) ->
        Math.max(
            GroupSelection.evidence(selection.surrogateLogFactors(place, shift)),
            GroupSelection.evidence(alone.surrogateLogFactors(place, shift)));
  }
}
