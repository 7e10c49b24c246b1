package dev.edgewise.targets.steps;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The baselines that suit a network best. */
public final class Baselines {
  private static final int NEWTON_STEPS = 30;

  private Baselines() {}

  /** Each node's numbers, as a draw would hold them. */
  public static List<Parameter> parameters(Problem problem, Network network) {
    EventTable table = new EventTable(problem);
    Parameter.Builder all = new Parameter.Builder();
    for (EventLikelihood row : rows(table, network, IntStream.range(0, problem.rows()).toArray())) {
      row.describe(table.model.rates(problem.data(), row.target).at(row.baseline(), null), all);
    }
    return all.build();
  }

  /** The rates among some parameters, in the order of a drive. */
  public static double[] rates(Problem problem, List<Parameter> parameters) {
    return problem.family().rateNames().stream()
        .map(name -> Parameter.byNode(parameters, name, problem.rows()))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** Some rows of a network. If the model has one baseline for all, it is fitted to these. */
  public static List<EventLikelihood> rows(EventTable table, Network network, int[] targets) {
    List<EventLikelihood> rows =
        Arrays.stream(targets).mapToObj(i -> EventLikelihood.at(table, network, i)).toList();
    double shared = rows.stream().mapToDouble(EventLikelihood::baseline).average().orElse(0);
    for (int step = 0; table.model.sharedBaseline() && step < NEWTON_STEPS; step++) {
      EventLikelihood.Quadratic sum = new EventLikelihood.Quadratic(0, Double.MIN_NORMAL);
      for (EventLikelihood row : rows) {
        row.accept(row.trial(table.constant, shared - row.baseline()));
        sum = sum.plus(row.quadratic(table.constant));
      }
      shared =
          Math.max(
              Math.max(shared / 4, 2 * table.model.scatter().leastBaseline()),
              shared + sum.slope() / sum.information());
    }
    return rows;
  }
}
