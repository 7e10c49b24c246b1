package dev.edgewise.jobs.result;

import dev.edgewise.check.SharedNoise;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.features.FeatureTable;
import dev.edgewise.features.GroupSelection;
import dev.edgewise.graph.Network;
import dev.edgewise.path.WorkingProblem;
import dev.edgewise.series.Readings;
import dev.edgewise.series.Variables;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the data of one point say about a fit of feature groups. */
final class GroupEvidence implements PointEvidence {
  /**
   * An edge is an echo if two others, each this many times as strong, lead from its source to its
   * target.
   */
  private static final double ECHO = 2;

  /** The share of echoes among the edges beyond which they are taken for an artefact. */
  private static final double MOST_ECHOES = 0.15;

  /** The share of the transitions in which a target must be seen. */
  private static final double LEAST_SEEN = 0.1;

  private final WorkingProblem working;
  private final FeatureTable table;

  GroupEvidence(WorkingProblem working) {
    this.working = working;
    table = new FeatureTable(working.problem());
  }

  @Override
  public List<Doubt> examine(Fit fit, Claims claims, Scorecard card) {
    Network believed =
        fit.edges()
            .network(
                fit.group().index(),
                edge -> claims.believes(edge) ? Math.hypot(edge.mean(), edge.deviation()) : 0);
    Variables variables = working.variables();
    Network inputs = variables == null ? believed : variables.expanded(believed::get);
    // A node's own variables share their noise as a rule, so only its first is looked at.
    IntUnaryOperator first = node -> variables == null ? node : variables.first(node);
    double[][] residuals =
        IntStream.range(0, believed.rows())
            .mapToObj(i -> residuals(inputs, first.applyAsInt(i)))
            .toArray(double[][]::new);
    SharedNoise noise = SharedNoise.of(residuals);
    card.put(Metric.SHARED_NOISE, noise.leadingShare());
    List<Doubt> doubts = new ArrayList<>(ModelDoubts.ofReadings(working.given()));
    doubts.addAll(ModelDoubts.ofDriver(noise));
    List<String> unseen =
        IntStream.range(0, believed.rows())
            .filter(
                i -> table.completeTransitions(first.applyAsInt(i)) < LEAST_SEEN * table.length())
            .mapToObj(i -> working.given().data().targets().get(i).name())
            .toList();
    if (!unseen.isEmpty()) {
      doubts.add(
          Doubt.of(
              "unseen",
              "some nodes are seldom recorded in two rows running, so what acts on them cannot be"
                  + " learnt: %s. Keep only the rows in which they are recorded, or leave them out",
              Readings.few(unseen)));
    }
    if (!noise.driven()
        && noise.pairs() > 0
        && !((FeatureGroups) working.problem().dynamics()).sameTime()) {
      doubts.add(
          Doubt.of(
              "same time",
              "some nodes move together within one step, most of all %s. Effects that are faster"
                  + " than the sampling would do that: try --same-time",
              noise.strongest().stream()
                  .map(node -> working.given().data().targets().get(node).name())
                  .collect(Collectors.joining(" and "))));
    }
    long instant =
        fit.edges().stream()
            .filter(edge -> claims.believes(edge) && Integer.valueOf(0).equals(fit.lag(edge)))
            .count();
    if (instant > 0 && fit.problem().directed()) {
      doubts.add(
          Doubt.of(
              "direction",
              "%d edges act within one step, where the data cannot tell cause from effect. --set"
                  + " Data.directed=false asks only which nodes are linked",
              instant));
    }
    int echoes = echoes(believed);
    if (echoes > 1 + MOST_ECHOES * believed.size()) {
      doubts.add(
          Doubt.of(
              "echoes",
              "%d of the weaker edges run beside a path of two much stronger ones, and may be only"
                  + " its echo. Coarse sampling and measurement noise both cause this",
              fit.problem().directed() ? echoes : echoes / 2));
    }
    return doubts;
  }

  private double[] residuals(Network believed, int target) {
    GroupSelection selection = new GroupSelection(table, target, believed.sources(target));
    int[] places = IntStream.range(0, selection.sources().length).toArray();
    // The second round chooses each source's kind with all the others present.
    selection.climb(places, Double.NEGATIVE_INFINITY);
    selection.climb(places, Double.NEGATIVE_INFINITY);
    return selection.residuals();
  }

  private static int echoes(Network sizes) {
    return sizes
        .times(
            (i, j) ->
                IntStream.range(sizes.rowStart()[i], sizes.rowStart()[i + 1])
                        .anyMatch(
                            at ->
                                Math.min(sizes.weights()[at], sizes.get(sizes.sources()[at], j))
                                    > ECHO * sizes.get(i, j))
                    ? 1
                    : 0)
        .size();
  }
}
