package dev.edgewise.targets.formula;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.TensorMisfit;
import dev.edgewise.targets.terms.Unknowns;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model that has only a force, linearised by finite differences. It needs each node to feel only
 * its own weights and rates within a step. Then one evaluation, with all of a source's weights
 * moved at once, gives a column for every target. Its constants are the unknowns that it declares,
 * and then the nodes' rates.
 */
public final class ForceRegression extends Linearisation {
  /** As a share of the largest weight, or of a constant. */
  private static final double STEP = 1e-6;

  /** The most pairs times transitions, for each of which it holds a number. */
  private static final double MOST_SLOPES = 1e8;

  private final String device;
  private final double[][] errors;

  /** By source or constant, and then by node and transition. */
  private final double[][][] byWeight;

  private final double[][][] byConstant;

  private ForceRegression(Problem problem, Formula.Values values, String device) {
    super(
        problem,
        values,
        new Timeline(problem.data().series(), problem.solver().history()),
        unknownsOf(problem),
        new Equations.Range(problem.minWeight(), problem.maxWeight()));
    this.device = device;
    double step = STEP * problem.maxWeight();
    try (TensorMisfit misfit = misfit(problem, model(), device)) {
      errors = misfit.errors(network(), rates(values.constants()));
      byWeight = new double[problem.rows()][][];
      for (int source = 0; source < byWeight.length; source++) {
        byWeight[source] =
            slopes(misfit.errors(moved(source, step), rates(values.constants())), step);
      }
    }
    byConstant = new double[unknowns().size()][][];
    Arrays.setAll(byConstant, this::constantSlopes);
  }

  private Network moved(int source, double step) {
    int size = problem.rows();
    return Network.of(size, size, (i, j) -> values.weights()[i][j] + (j == source ? step : 0));
  }

  private static List<Equations.Unknown> unknownsOf(Problem problem) {
    Stream<String> rates =
        problem.estimatesOffsets() ? problem.family().rateNames().stream() : Stream.empty();
    return Stream.concat(
            problem.family().unknowns().stream(), rates.map(Equations.Unknown::ofEachNode))
        .toList();
  }

  private static TensorMisfit misfit(Problem problem, Dynamics model, String device) {
    Problem directed = new Problem(Solver.euler(model), problem.data(), true, problem.maxWeight());
    return new TensorMisfit(directed, new Unknowns(directed), device);
  }

  /**
   * Whether a problem is small enough, and the weights into its even nodes leave the odd ones
   * alone.
   */
  public static boolean applies(Problem problem, String device) {
    Dimensions size = problem.dimensions();
    if (!problem.solver().singleEulerStep()
        || problem.dynamics().scaleFree()
        || problem.bipartite()
        || (double) size.entries() * size.transitions() > MOST_SLOPES) {
      return false;
    }
    Network small = Network.of(size.rows(), size.rows(), (i, j) -> 0.01 * problem.maxWeight());
    try (TensorMisfit misfit = misfit(problem, problem.dynamics(), device)) {
      double[] rates = problem.uncoupledOffsets();
      double[][] here = misfit.errors(small, rates);
      double[][] there = misfit.errors(small.times((i, j) -> i % 2 == 0 ? 2 + j % 3 : 1), rates);
      return IntStream.range(0, here.length)
          .allMatch(i -> i % 2 == 0 || Arrays.equals(here[i], there[i]));
    }
  }

  /** The best sparse fit from faint weights, on the CPU. Its users share one. */
  public static ForceRegression of(Problem problem) {
    double faint = problem.rows() > SparseDescent.MOST_DENSE ? 0 : 0.01 * problem.maxWeight();
    Network start =
        Network.of(problem.rows(), problem.rows(), (i, j) -> problem.allows(i, j) ? faint : 0);
    return problem.table(
        ForceRegression.class, own -> from(own, start, own.uncoupledOffsets(), "cpu"));
  }

  /** The best sparse fit from a network and a drive. */
  public static ForceRegression from(
      Problem problem, Network start, double[] drive, String device) {
    List<Equations.Unknown> unknowns = unknownsOf(problem);
    Map<String, Double> given = problem.dynamics().parameters();
    double[][] constants =
        Dense.matrix(
            unknowns.size(),
            problem.rows(),
            (k, i) -> {
              Equations.Unknown own = unknowns.get(k);
              return own.shared()
                  ? own.range().clip(given.getOrDefault(own.name(), 0.0))
                  : drive[i];
            });
    double[][] weights = Dense.matrix(problem.rows(), problem.rows(), start::get);
    Formula.Values values = new Formula.Values(weights, constants, 0, new double[0], new int[0]);
    SparseDescent<ForceRegression> descent =
        new SparseDescent<>((fit, other) -> new ForceRegression(problem, other, device));
    return descent.fitted(new ForceRegression(problem, values, device));
  }

  /** With its unknowns at these values. */
  public Dynamics model() {
    return problem.family().withConstants(values.constants());
  }

  private double[] rates(double[][] constants) {
    return problem.estimatesOffsets()
        ? constants[constants.length - 1]
        : new double[problem.driveSize()];
  }

  private double[][] slopes(double[][] there, double step) {
    return Dense.matrix(
        errors.length, timeline.length(), (i, t) -> (errors[i][t] - there[i][t]) / step);
  }

  private double[][] slopes(Dynamics model, double[] rates, double step) {
    try (TensorMisfit misfit = misfit(problem, model, device)) {
      return slopes(misfit.errors(network(), rates), step);
    }
  }

  private static double stepFrom(double value) {
    return STEP * Math.max(1e-3, Math.abs(value));
  }

  private double[][] constantSlopes(int unknown) {
    double[][] moved = values.constants().clone();
    double length = stepFrom(moved[unknown][0]);
    double step =
        moved[unknown][0] + length > unknowns().get(unknown).range().highest() ? -length : length;
    moved[unknown] = Arrays.stream(moved[unknown]).map(value -> value + step).toArray();
    return slopes(problem.family().withConstants(moved), rates(moved), step);
  }

  @Override
  Map<String, IntFunction<double[]>> rivals() {
    Map<String, IntFunction<double[]>> rivals = new LinkedHashMap<>();
    Dynamics model = model();
    new TreeMap<>(model.parameters())
        .forEach(
            (name, value) -> {
              Map<String, Double> moved = new HashMap<>(model.parameters());
              moved.put(name, value + stepFrom(value));
              try {
                double[][] slopes =
                    slopes(model.with(moved), rates(values.constants()), stepFrom(value));
                rivals.put("another value of " + name, node -> slopes[node].clone());
              } catch (IllegalArgumentException refused) {
                // The model allows no value near this one, so none is its rival.
              }
            });
    rivals.put("a bend in the coupling", this::bend);
    rivals.put("a constant term added", node -> ownTerm(node, x -> 1));
    if (model.periodic()) {
      rivals.put("a term in sin(x) added", node -> ownTerm(node, Math::sin));
      rivals.put("a term in cos(x) added", node -> ownTerm(node, Math::cos));
    } else {
      rivals.put("a term in x added", node -> ownTerm(node, x -> x));
      rivals.put("a term in x^2 added", node -> ownTerm(node, x -> x * x));
    }
    return rivals;
  }

  /** What each weight multiplies, squared. */
  private double[] bend(int node) {
    double[] sum = new double[timeline.length()];
    for (int j : sources(node)) {
      double[] square = Columns.product(byWeight[j][node], byWeight[j][node]);
      SeriesKernels.create().add(sum, values.weights()[node][j], square);
    }
    return sum;
  }

  private double[] ownTerm(int node, DoubleUnaryOperator term) {
    int history = problem.solver().history();
    return problem.data().series().stream()
        .flatMap(one -> Arrays.stream(one.states()).limit(one.length() - 1L).skip(history))
        .mapToDouble(row -> term.applyAsDouble(row[node]))
        .toArray();
  }

  @Override
  double[] errors(int node) {
    return errors[node].clone();
  }

  @Override
  public double[] ofWeight(int target, int source) {
    return byWeight[source][target].clone();
  }

  @Override
  public double[] ofConstant(int node, int unknown) {
    return byConstant[unknown][node].clone();
  }
}
