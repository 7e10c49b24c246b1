package dev.edgewise.targets.formula;

import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Expression;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * Typed equations, linearised through their solver and each node's filter. It serves one thread.
 */
public final class FormulaRegression extends Linearisation {
  /** The most passes in which the filters' guesses become the states to linearise about. */
  static final int SETTLING = 8;

  /**
   * Beyond this stiffness a Runge-Kutta step no longer follows the equations: at 2.8 it takes the
   * fastest decay for none at all, which a fit would exploit.
   */
  static final double STIFFEST = 2;

  final Rows rows;
  final Solver solver;
  final Flow flow;
  private final NodeFilter[] filters;
  private final List<Expression> byWeight;
  private final List<List<Expression>> byConstant;

  FormulaRegression(Rows rows, Formula.Values values, Solver solver, double[][][] start) {
    super(rows.problem, values, rows.timeline, rows.equations.unknowns(), rows.equations.weights());
    this.rows = rows;
    this.solver = solver;
    flow = new Flow(rows, values, solver, start);
    filters = new NodeFilter[problem.rows()];
    Arrays.setAll(filters, i -> new NodeFilter(rows, values, flow, i));
    byWeight = rows.equations.slopes(rows.equations.weight());
    byConstant = unknowns().stream().map(unknown -> rows.equations.slopes(unknown.leaf())).toList();
  }

  /** About the fit that a prepared problem has. */
  public static FormulaRegression of(Problem prepared) {
    Rows rows = new Rows(prepared);
    Formula.Values values = Objects.requireNonNull(prepared.family().formula().values());
    return new FormulaRegression(rows, values, prepared.solver(), rows.guess()).settled(SETTLING);
  }

  FormulaRegression with(Formula.Values other) {
    return new FormulaRegression(rows, other, solver, flow.start);
  }

  FormulaRegression with(Solver other) {
    return new FormulaRegression(rows, values, other, flow.start);
  }

  FormulaRegression settled(int passes) {
    if (passes == 0
        || (flow.start.length == 1 && values.sensor() == 0 && problem.data().complete())) {
      return this;
    }
    double[][][] start = new double[flow.start.length][][];
    Arrays.setAll(start, state -> Dense.rows(filters.length, i -> filters[i].guesses[state]));
    FormulaRegression next = new FormulaRegression(rows, values, solver, start);
    return Double.isFinite(next.misfit()) ? next.settled(passes - 1) : this;
  }

  @Override
  boolean followed() {
    return solver.singleEulerStep() || flow.stiffness() <= STIFFEST;
  }

  @Override
  double cost() {
    DoubleStream weights =
        Arrays.stream(nodes).boxed().flatMapToDouble(i -> Arrays.stream(filters[i].weights));
    return super.cost() - weights.filter(weight -> weight > 0).map(Math::log).sum();
  }

  @Override
  public int firstEntry() {
    List<Expression> changes = rows.equations.changes();
    return rows.length
        * Dense.argMax(
            rows.readings.length, a -> changes.get(a).has(Expression.Kind.WEIGHT) ? 1 : 0);
  }

  @Override
  public double count(int node) {
    return (double) Arrays.stream(filters[node].weights).filter(weight -> weight > 0).count();
  }

  /** Of each of a node's errors, up to a constant; zero where there is no reading. */
  double[] logLikelihoods(int node, double variance) {
    NodeFilter own = filters[node];
    return Dense.vector(
        own.errors.length,
        n ->
            own.weights[n] == 0
                ? 0
                : Math.log(own.weights[n])
                    - (Math.log(variance) + own.errors[n] * own.errors[n] / variance) / 2);
  }

  @Override
  public boolean observed(int node, int entry) {
    return filters[node].weights[entry] > 0;
  }

  @Override
  double[] errors(int node) {
    return filters[node].errors.clone();
  }

  private double[] column(List<Expression> added, int target, int source) {
    return filters[target].column(flow.along(added, target, source));
  }

  @Override
  public double[] ofWeight(int target, int source) {
    return column(byWeight, target, source);
  }

  @Override
  public double[] ofConstant(int node, int unknown) {
    return column(byConstant.get(unknown), node, node);
  }

  @Override
  Map<String, IntFunction<double[]>> rivals() {
    Map<String, IntFunction<double[]>> columns = new LinkedHashMap<>();
    FormChecks.rivals(rows.equations)
        .forEach((words, added) -> columns.put(words, node -> column(added, node, node)));
    return columns;
  }

  /** A draw of one of a node's states at the last row, given the deviation of its noise. */
  public double lastState(int node, int state, double noise, RandomStream random) {
    return filters[node].lastGuess[state]
        + noise * Math.sqrt(filters[node].lastDoubt[state]) * random.gaussian();
  }

  /** The state that a node's first column records. */
  public int shownState(int node) {
    return rows.readings.length == 1
        ? 0
        : Dense.argMax(rows.readings.length, a -> -rows.place(node, a));
  }
}
