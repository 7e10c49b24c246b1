package dev.edgewise.infer.gibbs;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.SourceSearch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Surveys a model with terms, by a stepwise search from the pilot if there is one. */
public record WeightSurvey() implements Survey.Maker {
  /** The absent sources of each target that stay candidates. */
  static final int RUNNERS_UP = 8;

  @Override
  public Survey survey(Problem problem, TargetBlock block) {
    Problem.Pilot pilot = problem.pilot();
    Network start =
        pilot == null ? Network.empty(problem.rows(), problem.columns()) : pilot.network();
    return search(new Design(problem), block, start, RUNNERS_UP);
  }

  /** From the edges of a network, keeping so many absent sources of each target as candidates. */
  public static Survey search(Design design, TargetBlock block, Network start, int runnersUp) {
    List<Survey.Row> rows = new ArrayList<>();
    SourceSearch.run(
        design,
        block.all(),
        start,
        row ->
            rows.add(
                new Survey.Row(
                    row.target(),
                    row.candidates(runnersUp),
                    source -> row.weights()[Arrays.binarySearch(row.sources(), source)],
                    row.squares(),
                    Math.max(0, design.freedom(row.target()) - row.present().length))));
    return Survey.of(design.problem(), rows);
  }

  /** The edges of a target, guessed from the data that were gathered to find them. */
  static double degree(Dimensions dimensions) {
    return Math.max(3, Math.min(40, dimensions.transitions() / 50.0));
  }

  /** One round of screening, for one target. */
  static double screenSeconds(Dimensions dimensions) {
    return 3.5e-11
        * dimensions.family().terms().coupling().stream()
            .mapToInt(feature -> feature.products().size())
            .sum()
        * (dimensions.transitions() + 100.0)
        * dimensions.columns();
  }

  @Override
  public double seconds(Dimensions dimensions) {
    return (2.5 + degree(dimensions) / 20)
        * (screenSeconds(dimensions)
            + 1.5e-10 * Math.pow(32 + degree(dimensions), 2) * dimensions.transitions());
  }
}
