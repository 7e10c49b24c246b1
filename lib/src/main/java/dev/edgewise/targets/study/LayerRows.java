package dev.edgewise.targets.study;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.auto.FeatureTable;
import dev.edgewise.targets.steps.EventTable;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.TargetRows;
import java.util.Collection;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One target's {@link TargetRows} through all layers, with each layer's levels taken out. These
 * answers are those of a model with terms. An instance serves one thread.
 */
public class LayerRows {
  final Problem problem;
  final Timeline timeline;
  final int target;

  /** How the levels vary; null if none are taken out for each layer. */
  final @Nullable Baseline baseline;

  private TargetRows rows;
  private double[] response;

  LayerRows(Problem problem, Timeline timeline, TargetRows rows, @Nullable Baseline baseline) {
    this.problem = problem;
    this.timeline = timeline;
    this.baseline = baseline;
    target = rows.target();
    take(rows);
  }

  final void take(TargetRows other) {
    rows = other;
    response = other.response();
  }

  /** By target. */
  public static IntFunction<LayerRows> ofTerms(Problem problem) {
    Design design = new Design(problem);
    Baseline baseline = problem.estimatesOffsets() ? design.transitions().baseline() : null;
    return target ->
        new LayerRows(problem, design.transitions().timeline(), design.rows(target), baseline);
  }

  public static IntFunction<LayerRows> ofGroups(Problem problem) {
    FeatureTable table = FeatureTable.of(problem);
    return target -> new GroupRows(problem, table, table.regression(target));
  }

  public static IntFunction<LayerRows> ofEvents(Problem problem) {
    EventTable table = new EventTable(problem);
    return target -> new EventLayerRows(table, target);
  }

  /** By transition, and zero where nothing was observed. The array is shared. */
  public final double[] response() {
    return response;
  }

  public final boolean observed(int transition) {
    return rows.observed(transition);
  }

  /** The regressor of a source's weight, as a new array. */
  public double[] column(int source) {
    return rows.column(source);
  }

  /** The sources whose weights are always there. */
  int[] certain() {
    return problem.allows(target, target) ? new int[] {target} : new int[0];
  }

  /** Chooses whatever is open in the regressors of some sources. */
  void settle(int[] sources) {}

  /** Whether this is the likelihood itself, and not a quadratic near one fit. */
  boolean exact() {
    return true;
  }

  /** Moves that fit to some sources' weights, by source and layer. */
  void approach(int[] sources, double[][] weights) {}

  /** The predictors of events under such weights; empty for any other model. */
  public double[] predictors(int[] sources, double[][] weights) {
    return new double[0];
  }

  /**
   * The variance that each delay has in a source's regressor, from zero up; zeros where a model has
   * no delays.
   */
  public double[] delays(int source) {
    return new double[1];
  }

  /**
   * Adds what one layer's weights stand for to a draw, where they are not the model's own
   * parameters.
   */
  public void describe(Network weights, Parameter.Builder out) {}

  /** What such weights leave of the response. */
  public final double[] residuals(int[] sources, double[][] weights) {
    double[] left = response().clone();
    for (int n = 0; n < sources.length; n++) {
      addByLayer(left, -1, weights[n], column(sources[n]));
    }
    return left;
  }

  final void addByLayer(double[] sum, double sign, double[] weights, double[] column) {
    int[] starts = timeline.layerStarts();
    for (int l = 0; l < weights.length; l++) {
      SeriesKernels.create().add(sum, sign * weights[l], column, starts[l], starts[l + 1]);
    }
  }

  /** The inner product of two series in each layer. */
  public final double[] products(double[] one, double[] other) {
    int[] starts = timeline.layerStarts();
    SeriesKernels kernels = SeriesKernels.create();
    return Dense.vector(starts.length - 1, l -> kernels.dot(one, other, starts[l], starts[l + 1]));
  }

  /** What a least-squares fit with one weight for all layers leaves of the response. */
  final double[] pooledResiduals(Collection<double[]> columns) {
    return Columns.residuals(columns.toArray(double[][]::new), response());
  }
}
