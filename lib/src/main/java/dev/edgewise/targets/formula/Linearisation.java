package dev.edgewise.targets.formula;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.SparseFit;
import dev.edgewise.targets.terms.TargetRows;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * A model at some values of its unknowns, as a regression for each node: its errors, and how they
 * change with each unknown. Every series that it gives is new.
 */
public abstract class Linearisation {
  final Problem problem;
  final Formula.Values values;

  /** The nodes that are not inputs. */
  final int[] nodes;

  public final Timeline timeline;
  final Equations.Range weightRange;
  private final List<Equations.Unknown> unknowns;

  Linearisation(
      Problem problem,
      Formula.Values values,
      Timeline timeline,
      List<Equations.Unknown> unknowns,
      Equations.Range weightRange) {
    this.problem = problem;
    this.values = values;
    this.timeline = timeline;
    this.unknowns = unknowns;
    this.weightRange = weightRange;
    nodes = Indices.where(problem.rows(), i -> !problem.inputs().get(i));
  }

  /** In the order of the values' constants. */
  public final List<Equations.Unknown> unknowns() {
    return unknowns;
  }

  /** The number of a node's errors that have a reading. */
  public double count(int node) {
    return timeline.length();
  }

  public boolean observed(int node, int entry) {
    return true;
  }

  abstract double[] errors(int node);

  public abstract double[] ofWeight(int target, int source);

  public abstract double[] ofConstant(int node, int unknown);

  /** By its words, and then by node: the column of each other form that the model could have. */
  abstract Map<String, IntFunction<double[]>> rivals();

  /** Where the errors of the first state that the network acts on start in a series. */
  public int firstEntry() {
    return 0;
  }

  /** Whether the solver can follow the model at these values. */
  boolean followed() {
    return true;
  }

  public final Formula.Values values() {
    return values;
  }

  public final Network network() {
    return Network.of(problem.rows(), problem.rows(), (i, j) -> values.weights()[i][j]);
  }

  final double variance(int node) {
    return (Columns.squares(errors(node)) + Double.MIN_NORMAL) / Math.max(1, count(node));
  }

  /** Minus the log likelihood, with each node's own variance and without the errors' weights. */
  final double misfit() {
    return Arrays.stream(nodes).mapToDouble(i -> count(i) / 2 * Math.log(variance(i))).sum();
  }

  /** With those weights and a price for each edge, so that any two fits can be compared. */
  double cost() {
    return misfit() + network().size() * SparseFit.threshold(nodes.length) / 2;
  }

  /** Of several recorded states, those of the first that the network acts on. */
  public final TargetRows rows(int node) {
    Nuisance own = own(node);
    int first = firstEntry();
    UnaryOperator<double[]> kept =
        series -> Arrays.copyOfRange(own.removeFrom(series), first, first + timeline.length());
    IntPredicate seen = t -> observed(node, first + t);
    return new TargetRows(
        node,
        seen,
        Indices.where(timeline.length(), seen).length - own.rank(),
        kept.apply(response(node))::clone,
        j -> kept.apply(ofWeight(node, j)));
  }

  /** The errors with the edges' part put back, which is what the weights are to explain. */
  public final double[] response(int node) {
    double[] response = errors(node);
    for (int j : sources(node)) {
      SeriesKernels.create().add(response, values.weights()[node][j], ofWeight(node, j));
    }
    return response;
  }

  final int[] sources(int node) {
    return Indices.where(problem.rows(), j -> values.weights()[node][j] != 0);
  }

  /** The unknown constants that all nodes share, or those that each has. */
  public final int[] constants(boolean shared) {
    return Indices.where(unknowns().size(), k -> unknowns().get(k).shared() == shared);
  }

  /** The columns of a node's own constants. */
  public final Nuisance own(int node) {
    return new Nuisance(
        Dense.rows(constants(false), k -> ofConstant(node, k)), errors(node).length);
  }
}
