package dev.edgewise.targets.formula;

import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Expression;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Every transition carried one step on by a solver, with the derivatives of where it ends. Those
 * follow a change through the target's own states, and hold its sources' paths.
 */
final class Flow {
  private static final double[] REACH = {0, 0.5, 0.5, 1};
  private static final double[] SHARE = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

  /** By state, node and transition. */
  final double[][][] start;

  final double[][][] end;
  private final Rows rows;
  final Solver solver;
  private final double[] steps;
  private final List<Evaluation> stages = new ArrayList<>();

  /** By state: the derivatives of all changes by it. */
  private final List<List<Expression>> feedback;

  /**
   * Gives the changes at some states. Both are by state and column; the stages are numbered through
   * all substeps.
   */
  private interface Changes {
    double[][][] at(double[][][] states, int stage, double progress);
  }

  Flow(Rows rows, Formula.Values values, Solver solver, double[][][] start) {
    this.rows = rows;
    this.solver = solver;
    this.start = start;
    steps = Arrays.stream(rows.steps).map(step -> step / solver.substeps()).toArray();
    feedback =
        rows.equations.states().stream().map(state -> rows.equations.slopes(state.leaf())).toList();
    List<Expression> formulas = rows.equations.changes();
    end =
        integrate(
            start,
            (states, stage, progress) -> {
              double[] times = Dense.vector(rows.length, t -> rows.times[t] + progress * steps[t]);
              Evaluation here = new Evaluation(rows, values, states, times);
              stages.add(here);
              double[][][] changes = new double[states.length][states[0].length][];
              for (int i = 0; i < states[0].length; i++) {
                for (int a = 0; a < states.length; a++) {
                  changes[a][i] =
                      here.of(
                          rows.problem.inputs().get(i) ? Expression.ZERO : formulas.get(a), i, i);
                }
                changes[0][i] = rows.whileFree(i, changes[0][i]);
              }
              return changes;
            });
  }

  private double[][][] integrate(double[][][] from, Changes changes) {
    boolean euler = solver.scheme() == Solver.Scheme.EULER;
    double[][][] now = from;
    int stage = 0;
    for (int substep = 0; substep < solver.substeps(); substep++) {
      double[][][] next = now;
      double[][][] change = now;
      for (int s = 0; s < (euler ? 1 : REACH.length); s++) {
        change =
            changes.at(s == 0 ? now : moved(now, REACH[s], change), stage++, substep + REACH[s]);
        next = moved(next, euler ? 1 : SHARE[s], change);
      }
      now = next;
    }
    return now;
  }

  private double[][][] moved(double[][][] states, double share, double[][][] changes) {
    double[][][] moved = new double[states.length][states[0].length][rows.length];
    for (int a = 0; a < states.length; a++) {
      for (int i = 0; i < states[a].length; i++) {
        addProduct(states[a][i], share, steps, changes[a][i], moved[a][i]);
      }
    }
    return moved;
  }

  private static void addProduct(
      double[] base, double share, double[] x, double[] y, double[] out) {
    for (int t = 0; t < out.length; t++) {
      out[t] = base[t] + share * x[t] * y[t];
    }
  }

  /**
   * How a target's end moves with one of the states that it starts from, by state and transition.
   */
  double[][] byState(int target, int state) {
    double[][][] unit = new double[start.length][1][rows.length];
    Arrays.fill(unit[state][0], 1);
    return slope(unit, Collections.nCopies(start.length, Expression.ZERO), target, target);
  }

  /** The same as some formulas are added to the changes. */
  double[][] along(List<Expression> added, int target, int source) {
    return slope(new double[start.length][1][rows.length], added, target, source);
  }

  private double[][] slope(double[][][] first, List<Expression> added, int target, int source) {
    double[][][] last =
        integrate(
            first,
            (shifts, stage, progress) -> {
              Evaluation here = stages.get(stage);
              double[][][] changes = new double[shifts.length][1][];
              for (int a = 0; a < shifts.length; a++) {
                changes[a][0] = here.of(added.get(a), target, source).clone();
                for (int b = 0; b < shifts.length; b++) {
                  double[] slopes = here.of(feedback.get(b).get(a), target, target);
                  addProduct(changes[a][0], 1, slopes, shifts[b][0], changes[a][0]);
                }
              }
              return changes;
            });
    // A root has no slope at zero, though it has a value.
    Arrays.stream(last)
        .forEach(own -> Arrays.setAll(own[0], t -> Double.isFinite(own[0][t]) ? own[0][t] : 0));
    return Arrays.stream(last).map(own -> own[0]).toArray(double[][]::new);
  }

  /** How many times over the fastest state relaxes in a substep, on average over the rows. */
  double stiffness() {
    double most = 0;
    for (int node : rows.nodes) {
      for (int a = 0; a < start.length; a++) {
        double[] slopes = stages.get(0).of(feedback.get(a).get(a), node, node);
        double sum = 0;
        for (int t = 0; t < rows.length; t++) {
          sum += Double.isFinite(slopes[t]) ? Math.abs(slopes[t]) * steps[t] : 0;
        }
        most = Math.max(most, sum / rows.length);
      }
    }
    return most;
  }

  @Nullable String undefined() {
    return stages.get(0).undefined();
  }
}
