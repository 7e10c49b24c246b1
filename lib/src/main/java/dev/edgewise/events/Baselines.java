package dev.edgewise.events;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The baselines that suit a network best. */
public final class Baselines {
  private static final int NEWTON_STEPS = 30;

  private Baselines() {}

  /** Each node's numbers, in the order of a drive. */
  public static double[] rates(Problem problem, Network network) {
    EventTable table = new EventTable(problem);
    double[] drive = new double[problem.driveSize()];
    for (EventRow row : rows(table, network, IntStream.range(0, problem.rows()).toArray())) {
      double[] own = table.model.rates(problem.data(), row.target).at(row.baseline(), null);
      IntStream.range(0, own.length).forEach(k -> drive[k * problem.rows() + row.target] = own[k]);
    }
    return drive;
  }

  /** Some rows of a network. If the model has one baseline for all, it is fitted to these. */
  public static List<EventRow> rows(EventTable table, Network network, int[] targets) {
    List<EventRow> rows =
        Arrays.stream(targets).mapToObj(i -> EventRow.at(table, network, i)).toList();
    double shared = rows.stream().mapToDouble(EventRow::baseline).average().orElse(0);
    for (int step = 0; table.model.sharedBaseline() && step < NEWTON_STEPS; step++) {
      EventRow.Tangent sum = new EventRow.Tangent(0, Double.MIN_NORMAL);
      for (EventRow row : rows) {
        row.accept(row.trial(table.constant, shared - row.baseline()));
        sum = sum.plus(row.tangent(table.constant));
      }
      shared =
          Math.max(
              Math.max(shared / 4, 2 * table.model.scatter().leastBaseline()),
              shared + sum.slope() / sum.information());
    }
    return rows;
  }
}
