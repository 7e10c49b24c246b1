package dev.edgewise.targets.steps;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.TargetRows;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * The weighted regression that has the slope and the information I of a target's likelihood at its
 * present predictors η:
 *
 * <pre>√I·η + slope/√I = √I·(baseline + cycles + Σⱼ aⱼ·xⱼ) + noise</pre>
 */
public final class WorkingRows {
  private final EventTable table;
  private final int target;
  private final double[] roots;
  private final double[] residuals;
  private final double[] working;
  private final Nuisance levels;

  /** Each of the segments has a baseline of its own. */
  public WorkingRows(EventTable table, EventLikelihood row, int[] segments) {
    this.table = table;
    target = row.target;
    roots = Arrays.stream(row.information).map(Math::sqrt).toArray();
    residuals = Dense.vector(roots.length, t -> roots[t] > 0 ? row.slopes[t] / roots[t] : 0);
    working = Dense.vector(roots.length, t -> roots[t] * row.predictors[t] + residuals[t]);
    Stream<double[]> cycles = table.cycles.values().stream().map(cycle -> weighted(cycle.values()));
    levels =
        new Nuisance(new double[][] {roots.clone()}, segments).and(cycles.toArray(double[][]::new));
  }

  private double[] weighted(double[] values) {
    return Columns.product(values, roots);
  }

  public double[] residuals() {
    return residuals;
  }

  public TargetRows rows() {
    IntPredicate seen = t -> roots[t] > 0;
    return new TargetRows(
        target,
        seen,
        Indices.where(roots.length, seen).length - levels.rank(),
        () -> levels.removeFrom(working.clone()),
        source -> levels.removeFrom(weighted(table.column(source).values())));
  }

  /** By segment: the baseline and the cycles' effects that suit some sums over the edges best. */
  public double[][] levels(double[] sums) {
    return levels.coefficients(Dense.difference(working, weighted(sums)));
  }
}
