package dev.edgewise.features;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Survey;
import dev.edgewise.method.TargetBlock;
import dev.edgewise.regression.Shortlist;
import dev.edgewise.simd.PairProduct;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Surveys a model with feature groups. In rounds, every source is scored by the squared products of
 * its features with a target's residuals, and the best are tried. The fit holds each edge's kind
 * plus one.
 */
public record GroupSurvey() implements Survey.Maker {
  /**
   * The absent sources of each target that are tried in a round, and that stay candidates after the
   * last.
   */
  public static final int SCREENED = 24;

  private static final int MOST_ROUNDS = 4;

  @Override
  public Survey survey(Problem problem, TargetBlock block) {
    FeatureTable table = new FeatureTable(problem);
    int[] targets = block.all();
    TargetRegression[] regressions =
        Arrays.stream(targets)
            .mapToObj(i -> new TargetRegression(table, i))
            .toArray(TargetRegression[]::new);
    GroupSelection[] fits =
        Arrays.stream(regressions)
            .map(regression -> new GroupSelection(table, regression, new int[0]))
            .toArray(GroupSelection[]::new);
    int[] open = IntStream.range(0, targets.length).toArray();
    for (int round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
      int[] tried = open;
      Shortlist[] best =
          screen(
              table,
              Arrays.stream(tried).map(n -> targets[n]).toArray(),
              n -> regressions[tried[n]].duals(fits[tried[n]].residuals()));
      IntStream.Builder changed = IntStream.builder();
      for (int n = 0; n < tried.length; n++) {
        int[] before = present(fits[tried[n]]);
        GroupSelection fit =
            new GroupSelection(
                table, regressions[tried[n]], Shortlist.union(before, best[n].sources()));
        int[] order =
            IntStream.concat(Arrays.stream(before), Arrays.stream(best[n].sources()))
                .map(j -> Arrays.binarySearch(fit.sources(), j))
                .toArray();
        fit.climb(order, Math.log(problem.columns()));
        fit.climb(order, Math.log(problem.columns()));
        fits[tried[n]] = fit;
        if (!Arrays.equals(before, present(fit))) {
          changed.add(tried[n]);
        }
      }
      open = changed.build().toArray();
    }
    Network.Builder kinds = new Network.Builder(problem.rows(), problem.columns(), 0);
    Network.Builder candidates = new Network.Builder(problem.rows(), problem.columns(), 0);
    for (int n = 0; n < targets.length; n++) {
      for (int place = 0; place < fits[n].sources().length; place++) {
        kinds.add(targets[n], fits[n].sources()[place], 1 + fits[n].kind(place));
        candidates.add(targets[n], fits[n].sources()[place], 1);
      }
    }
    return new Survey(
        kinds.build(),
        candidates.build(),
        Arrays.stream(fits).mapToDouble(GroupSelection::squares).toArray(),
        Arrays.stream(regressions).mapToDouble(TargetRegression::freedom).toArray());
  }

  private static int[] present(GroupSelection fit) {
    return IntStream.range(0, fit.sources().length)
        .filter(place -> fit.kind(place) != GroupSelection.ABSENT)
        .map(place -> fit.sources()[place])
        .toArray();
  }

  private static Shortlist[] screen(
      FeatureTable table, int[] targets, IntFunction<double[][]> duals) {
    PairProduct[] products =
        table.features().stream()
            .map(feature -> PairProduct.create(targets.length, table.length()))
            .toArray(PairProduct[]::new);
    for (int n = 0; n < targets.length; n++) {
      double[][] own = duals.apply(n);
      for (int k = 0; k < products.length; k++) {
        products[k].target(n, 0, own[k]);
      }
    }
    Shortlist[] lists =
        Stream.generate(() -> new Shortlist(SCREENED))
            .limit(targets.length)
            .toArray(Shortlist[]::new);
    int width = products[0].width();
    for (int first = 0; first < table.problem.columns(); first += width) {
      int lanes = Math.min(width, table.problem.columns() - first);
      double[] scores = new double[targets.length * width];
      for (int k = 0; k < products.length; k++) {
        for (int lane = 0; lane < lanes; lane++) {
          products[k].source(lane, 0, table.group(first + lane)[k]);
        }
        float[] found = products[k].multiply();
        // The first feature is the state, and counts double: most edges are nearly straight.
        for (int at = 0; at < scores.length; at++) {
          scores[at] += (k == 0 ? 2.0 : 1.0) * found[at] * found[at];
        }
      }
      for (int at = 0; at < scores.length; at++) {
        if (at % width < lanes
            && scores[at] > lists[at / width].bar()
            && table.problem.allows(targets[at / width], first + at % width)) {
          lists[at / width].offer(first + at % width, scores[at]);
        }
      }
    }
    return lists;
  }

  @Override
  public double seconds(Dimensions dimensions) {
    return dimensions.transitions() * (1e-9 * dimensions.columns() + 1.5e-5);
  }
}
