package dev.edgewise.targets.auto;

import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.PairProduct;
import dev.edgewise.targets.terms.Screening;
import dev.edgewise.targets.terms.Shortlist;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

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
    FeatureTable table = FeatureTable.of(problem);
    int[] targets = block.all();
    TargetRegression[] regressions =
        Arrays.stream(targets)
            .mapToObj(i -> new TargetRegression(table, i))
            .toArray(TargetRegression[]::new);
    GroupSelection[] fits =
        Arrays.stream(regressions)
            .map(
                regression ->
                    new GroupSelection(table, new CandidateGram(table, regression, new int[0])))
            .toArray(GroupSelection[]::new);
    Screening.rounds(
        IntStream.range(0, targets.length),
        MOST_ROUNDS,
        open ->
            screen(
                table,
                Arrays.stream(open).map(n -> targets[n]).toArray(),
                n -> regressions[open[n]].duals(fits[open[n]].residuals())),
        (n, best) -> {
          int[] before = present(fits[n]);
          fits[n] =
              new GroupSelection(
                  table, new CandidateGram(table, regressions[n], Shortlist.union(before, best)));
          int[] order =
              IntStream.concat(Arrays.stream(before), Arrays.stream(best))
                  .map(j -> Arrays.binarySearch(fits[n].sources(), j))
                  .toArray();
          fits[n].climb(order, Math.log(problem.columns()));
          fits[n].climb(order, Math.log(problem.columns()));
          return !Arrays.equals(before, present(fits[n]));
        });
    return Survey.of(
        problem,
        Indices.list(
            targets.length,
            n ->
                new Survey.Row(
                    targets[n],
                    fits[n].sources(),
                    source -> 1 + fits[n].kind(Arrays.binarySearch(fits[n].sources(), source)),
                    fits[n].squares(),
                    fits[n].freedom())));
  }

  private static int[] present(GroupSelection fit) {
    return Arrays.stream(fit.presentPlaces()).map(place -> fit.sources()[place]).toArray();
  }

  private static int[][] screen(FeatureTable table, int[] targets, IntFunction<double[][]> duals) {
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
    return Screening.best(
        targets.length,
        table.nodes(),
        SCREENED,
        List.of(products),
        (lane, source) ->
            IntStream.range(0, products.length)
                .forEach(k -> products[k].source(lane, 0, table.group(source, 0)[k])),
        (found, at, lane, bar) -> {
          // The first feature is the state, and counts double: most edges are nearly straight.
          double score = (double) found[0][at] * found[0][at];
          for (float[] feature : found) {
            score += (double) feature[at] * feature[at];
          }
          return score;
        },
        (n, source) -> table.problem.allows(targets[n], source));
  }

  @Override
  public double seconds(Dimensions dimensions) {
    return dimensions.transitions() * (1e-9 * dimensions.columns() + 1.5e-5);
  }
}
