package dev.edgewise.targets.formula;

import dev.edgewise.data.transition.Timeline;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.SparseFit;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Equations at some values of their unknowns, as a regression for each node: its errors, and how
 * they change with each unknown. It serves one thread.
 */
public final class FormulaRegression {
  /** The most passes in which the filters' guesses become the states to linearise about. */
  static final int SETTLING = 8;

  final Rows rows;
  final Formula.Values values;
  final Solver solver;
  final Flow flow;
  private final NodeFilter[] filters;
  private final List<Expression> byWeight;
  private final List<List<Expression>> byConstant;

  FormulaRegression(Rows rows, Formula.Values values, Solver solver, double[][][] start) {
    this.rows = rows;
    this.values = values;
    this.solver = solver;
    flow = new Flow(rows, values, solver, start);
    filters =
        IntStream.range(0, rows.problem.rows())
            .mapToObj(i -> new NodeFilter(rows, values, flow, i))
            .toArray(NodeFilter[]::new);
    byWeight = rows.equations.slopes(rows.equations.weight());
    byConstant =
        rows.equations.unknowns().stream()
            .map(unknown -> rows.equations.slopes(unknown.leaf()))
            .toList();
  }

  /** About the fit that a prepared problem has. */
  public static FormulaRegression of(Problem prepared) {
    Rows rows = new Rows(prepared);
    return new FormulaRegression(
            rows,
            Objects.requireNonNull(prepared.family().formula().values()),
            prepared.solver(),
            rows.guess())
        .settled(SETTLING);
  }

  FormulaRegression with(Formula.Values other) {
    return new FormulaRegression(rows, other, solver, flow.start);
  }

  FormulaRegression settled(int passes) {
    double[][][] start =
        IntStream.range(0, flow.start.length)
            .mapToObj(
                state ->
                    Arrays.stream(filters)
                        .map(filter -> filter.guesses[state])
                        .toArray(double[][]::new))
            .toArray(double[][][]::new);
    if (passes == 0
        || (start.length == 1 && values.sensor() == 0 && rows.problem.data().complete())) {
      return this;
    }
    FormulaRegression next = new FormulaRegression(rows, values, solver, start);
    return Double.isFinite(next.misfit()) ? next.settled(passes - 1) : this;
  }

  /** Minus the log likelihood, with each node's own variance and without the errors' weights. */
  double misfit() {
    return Arrays.stream(rows.nodes).mapToDouble(i -> count(i) / 2 * Math.log(variance(i))).sum();
  }

  /** With those weights and a price for each edge, so that any two fits can be compared. */
  double cost() {
    double edges =
        (double)
            Arrays.stream(values.weights())
                .flatMapToDouble(Arrays::stream)
                .filter(weight -> weight != 0)
                .count();
    return misfit()
        + edges * SparseFit.threshold(rows.nodes.length) / 2
        - Arrays.stream(rows.nodes)
            .mapToDouble(
                i ->
                    Arrays.stream(filters[i].weights)
                        .filter(weight -> weight > 0)
                        .map(Math::log)
                        .sum())
            .sum();
  }

  public Equations equations() {
    return rows.equations;
  }

  public Formula.Values values() {
    return values;
  }

  public Timeline timeline() {
    return rows.timeline;
  }

  public double count(int node) {
    return filters[node].count();
  }

  double variance(int node) {
    return filters[node].squares() / Math.max(1, count(node));
  }

  /** Of each of a node's errors, up to a constant; zero where there is no reading. */
  double[] logLikelihoods(int node, double variance) {
    NodeFilter own = filters[node];
    return IntStream.range(0, own.errors.length)
        .mapToDouble(
            n ->
                own.weights[n] == 0
                    ? 0
                    : Math.log(own.weights[n])
                        - (Math.log(variance) + own.errors[n] * own.errors[n] / variance) / 2)
        .toArray();
  }

  public boolean observed(int node, int entry) {
    return filters[node].weights[entry] > 0;
  }

  /** Each of these series is new. */
  double[] errors(int node) {
    return filters[node].errors.clone();
  }

  double[] column(List<Expression> added, int target, int source) {
    return filters[target].column(flow.along(added, target, source));
  }

  public double[] ofWeight(int target, int source) {
    return column(byWeight, target, source);
  }

  public double[] ofConstant(int node, int unknown) {
    return column(byConstant.get(unknown), node, node);
  }

  /** The errors with the edges' part put back, which is what the weights are to explain. */
  public double[] response(int node) {
    double[] response = errors(node);
    Arrays.stream(sources(node))
        .forEach(
            j ->
                SeriesKernels.create().add(response, values.weights()[node][j], ofWeight(node, j)));
    return response;
  }

  int[] sources(int node) {
    return IntStream.range(0, filters.length).filter(j -> values.weights()[node][j] != 0).toArray();
  }

  /** The unknown constants that all nodes share, or those that each has. */
  public int[] constants(boolean shared) {
    return IntStream.range(0, byConstant.size())
        .filter(k -> rows.equations.unknowns().get(k).shared() == shared)
        .toArray();
  }

  /** The columns of a node's own constants. */
  public Nuisance own(int node) {
    return new Nuisance(
        Arrays.stream(constants(false)).mapToObj(k -> ofConstant(node, k)).toArray(double[][]::new),
        new int[] {0, filters[node].errors.length});
  }
}
