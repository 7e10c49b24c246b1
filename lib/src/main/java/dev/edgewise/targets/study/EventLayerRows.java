package dev.edgewise.targets.study;

import dev.edgewise.data.transition.Baseline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.steps.EventLikelihood;
import dev.edgewise.targets.steps.EventTable;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a model of events, as the weighted regression that has the slope and the information
 * I of their likelihood at some predictors η:
 *
 * <pre>√I·η + slope/√I = √I·(baseline + Σⱼ aⱼ·xⱼ) + noise</pre>
 */
final class EventLayerRows extends LayerRows {
  /**
   * Where predictors must be positive, none counts as less than this share of its layer's usual
   * one.
   */
  private static final double FLOOR = 0.3;

  private final EventTable table;
  private final EventLikelihood row;
  private final int[] segments;
  private final double[] floors;
  private final double[] roots;
  private final double[] working;
  private Nuisance levels;
  private double[] response;

  EventLayerRows(EventTable table, int target) {
    super(table.problem, table.timeline, target);
    this.table = table;
    row = new EventLikelihood(table, target);
    segments =
        table.model.sharedBaseline() ? new int[] {0, timeline.length()} : timeline.layerStarts();
    double[] usual = new double[timeline.length()];
    for (int s = 0; s < segments.length - 1; s++) {
      double[] outcomes = Arrays.copyOfRange(row.outcomes, segments[s], segments[s + 1]);
      Arrays.fill(usual, segments[s], segments[s + 1], table.lonely(outcomes));
    }
    double least = table.model.scatter().leastBaseline();
    floors = Arrays.stream(usual).map(each -> least < 0 ? least : FLOOR * each).toArray();
    roots = new double[usual.length];
    working = new double[usual.length];
    moveTo(usual);
  }

  private void moveTo(double[] predictors) {
    Arrays.setAll(predictors, t -> Math.max(floors[t], predictors[t]));
    row.moveTo(predictors);
    Arrays.setAll(roots, t -> Math.sqrt(row.information[t]));
    Arrays.setAll(
        working, t -> roots[t] > 0 ? roots[t] * predictors[t] + row.slopes[t] / roots[t] : 0);
    levels = table.levels(roots, segments);
    response = levels.removeFrom(working.clone());
  }

  @Override
  public double[] response() {
    return response;
  }

  @Override
  public boolean observed(int transition) {
    return roots[transition] > 0;
  }

  @Override
  public double[] column(int source) {
    return levels.removeFrom(Columns.product(table.column(source).values(), roots));
  }

  @Override
  @Nullable Baseline baseline() {
    return table.model.sharedBaseline() ? null : Baseline.SHARED;
  }

  @Override
  boolean exact() {
    return false;
  }

  @Override
  void approach(int[] sources, double[][] weights) {
    moveTo(predictors(sources, weights));
  }

  @Override
  public double[] predictors(int[] sources, double[][] weights) {
    double[] sums = new double[timeline.length()];
    for (int n = 0; n < sources.length; n++) {
      addByLayer(sums, 1, weights[n], table.column(sources[n]).values());
    }
    double[][] baselines =
        levels.coefficients(Dense.vector(sums.length, t -> working[t] - roots[t] * sums[t]));
    int place = 1;
    for (EventTable.Column cycle : table.cycles.values()) {
      SeriesKernels.create().add(sums, baselines[0][place++], cycle.values());
    }
    for (int t = 0; t < sums.length; t++) {
      double floor = floors[t] < 0 ? floors[t] : FLOOR * FLOOR * floors[t];
      sums[t] = Math.max(floor, sums[t] + baselines[timeline.segment(t, baselines.length)][0]);
    }
    return sums;
  }
}
