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
import java.util.function.IntToDoubleFunction;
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
    GroupSelection[] fits = new GroupSelection[targets.length];
    Arrays.setAll(fits, n -> among(new TargetRegression(table, targets[n]), new int[0]));
    Screening.rounds(
        IntStream.range(0, targets.length),
        MOST_ROUNDS,
        open -> screen(table, Indices.list(open.length, n -> fits[open[n]])),
        (n, best) -> {
          int[] before = present(fits[n]);
          fits[n] = among(fits[n].regression(), Shortlist.union(before, best));
          int[] order =
              IntStream.concat(Arrays.stream(before), Arrays.stream(best))
                  .map(j -> Arrays.binarySearch(fits[n].sources(), j))
                  .toArray();
          fits[n].climb(order, Math.log(problem.columns()));
          fits[n].climb(order, Math.log(problem.columns()));
          return !Arrays.equals(before, present(fits[n]));
        });
    return Survey.of(problem, Arrays.stream(fits).map(GroupSurvey::row).toList());
  }

  private static GroupSelection among(TargetRegression regression, int[] sources) {
    return new GroupSelection(new CandidateGram(regression, sources));
  }

  private static Survey.Row row(GroupSelection fit) {
    IntToDoubleFunction kind = source -> 1 + fit.kind(Arrays.binarySearch(fit.sources(), source));
    return new Survey.Row(
        fit.regression().target, fit.sources(), kind, fit.squares(), fit.freedom());
  }

  private static int[] present(GroupSelection fit) {
    return Arrays.stream(fit.presentPlaces()).map(place -> fit.sources()[place]).toArray();
  }

  private static int[][] screen(FeatureTable table, List<GroupSelection> fits) {
    PairProduct[] products = new PairProduct[table.features().size()];
    Arrays.setAll(products, k -> PairProduct.create(fits.size(), table.length()));
    for (int n = 0; n < fits.size(); n++) {
      double[][] own = fits.get(n).regression().duals(fits.get(n).residuals());
      for (int k = 0; k < products.length; k++) {
        products[k].target(n, 0, own[k]);
      }
    }
    return Screening.best(
        fits.size(),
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
        (n, source) -> table.problem.allows(fits.get(n).regression().target, source));
  }

  @Override
  public double seconds(Dimensions dimensions) {
    return dimensions.transitions() * (1e-9 * dimensions.columns() + 1.5e-5);
  }
}
