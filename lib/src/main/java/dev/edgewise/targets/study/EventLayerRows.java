package dev.edgewise.targets.study;

import dev.edgewise.data.transition.Baseline;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.steps.EventLikelihood;
import dev.edgewise.targets.steps.EventTable;
import dev.edgewise.targets.steps.WorkingRows;
import java.util.Arrays;

/** The rows of a model of events, near the last fit that they were moved to. */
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
  private WorkingRows working;

  EventLayerRows(EventTable table, int target) {
    this(table, new EventLikelihood(table, target));
  }

  private EventLayerRows(EventTable table, EventLikelihood row) {
    super(
        table.problem,
        table.timeline,
        new WorkingRows(table, row, table.timeline.layerStarts()).rows(),
        table.model.sharedBaseline() ? null : Baseline.SHARED);
    this.table = table;
    this.row = row;
    segments =
        table.model.sharedBaseline() ? new int[] {0, timeline.length()} : timeline.layerStarts();
    double[] usual = new double[timeline.length()];
    for (int s = 0; s < segments.length - 1; s++) {
      double[] outcomes = Arrays.copyOfRange(row.outcomes, segments[s], segments[s + 1]);
      Arrays.fill(usual, segments[s], segments[s + 1], table.lonely(outcomes));
    }
    double least = table.model.scatter().leastBaseline();
    floors = Arrays.stream(usual).map(each -> least < 0 ? least : FLOOR * each).toArray();

    moveTo(usual);
  }

  private void moveTo(double[] predictors) {
    Arrays.setAll(predictors, t -> Math.max(floors[t], predictors[t]));
    row.moveTo(predictors);
    working = new WorkingRows(table, row, segments);
    take(working.rows());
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
    double[][] baselines = working.levels(sums);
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
