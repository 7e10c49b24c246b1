package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.targets.auto.FeatureTable;
import dev.edgewise.targets.auto.GroupSelection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The targets of a model with feature groups. Evidence is a log Bayes factor. */
final class GroupTargets extends TargetModels {

  private final FeatureTable table;

  GroupTargets(Problem problem) {
    super(problem, problem.transitions().timeline(), Noise.OWN);
    table = FeatureTable.of(problem);
  }

  @Override
  public int[] nodes() {
    return problem.responding();
  }

  @Override
  public double usualBar() {
    return 1 + Math.log(problem.columns());
  }

  @Override
  public boolean unseen(int node) {
    return IntStream.range(0, table.length()).filter(t -> table.complete(node, t)).count()
        < Thresholds.LEAST_SEEN * table.length();
  }

  /** An edge's size does not give its coefficients, so they are fitted again. */
  @Override
  Fits at(Network network, int[] nodes) {
    List<Target> targets = new ArrayList<>();
    for (int i : spaced(nodes, MOST_TARGETS)) {
      GroupSelection fit = new GroupSelection(table, i, network.sources(i));
      int[] places = IntStream.range(0, fit.sources().length).toArray();
      // The second round chooses each source's kind with all the others present.
      fit.climb(places, Double.NEGATIVE_INFINITY);
      fit.climb(places, Double.NEGATIVE_INFINITY);
      targets.add(
          new Target(
              fit.regression().rows(), fit.residuals(), fit.squares(), fit.total(), fit::columns));
    }
    return new Fits(targets, noise -> Map.of());
  }

  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    return target -> new GroupSelection(table, target).climbed()::surrogateEvidence;
  }

  @Override
  double @Nullable [][] pastColumns(int target) {
    return table.sameTime()
        ? new GroupSelection(table.ofThePast(), target).climbed().columns()
        : null;
  }
}
