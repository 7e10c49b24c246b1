package dev.edgewise.targets.terms;

import dev.edgewise.InputException;
import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.NodeRates;
import dev.edgewise.data.transition.RowFilter;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.dynamics.Force;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A model's terms on some {@link Transitions}, as a regression for each node i:
 *
 * <pre>yᵢ = Σⱼ aᵢⱼ·gᵢⱼ + own terms + noise,   gᵢⱼ = filterᵢ(Σₚ uₚ(xᵢ)·wₚ(xⱼ))</pre>
 *
 * <p>The N² regressors are kept as their factors, in O(NL) memory for L transitions. Unknown rates
 * are integrated out: every y and g is made orthogonal to the node's own terms. A <em>force</em>
 * has an entry for each point of the grid, and a <em>series</em> one for each transition. An
 * instance serves one thread.
 */
public final class Design {
  final SourceFactors sources;
  final TargetFactors targets;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final Problem problem;
  private final Transitions transitions;
  private final double[] zero;
  private final int[] freedoms;

  public Design(Problem problem) {
    this(problem, SourceFactors.of(problem), null);
  }

  private Design(Problem problem, SourceFactors sources, @Nullable Baseline baseline) {
    this.problem = problem;
    this.sources = sources;
    transitions = baseline == null ? sources.transitions : sources.transitions.with(baseline);
    targets = new TargetFactors(problem, transitions, sources);
    zero = sources.zero;
    freedoms = new int[problem.rows()];
    Arrays.fill(freedoms, -1);
  }

  /** The same regression under any baseline. */
  public Design with(Baseline baseline) {
    return baseline.equals(transitions.baseline()) ? this : new Design(problem, sources, baseline);
  }

  /** Why a problem is not such a regression, or null if it is. */
  public static @Nullable String obstacle(Dimensions dimensions) {
    Solver solver = dimensions.solver();
    String obstacle = dimensions.family().obstacle(Family.Use.REGRESSION);
    if (obstacle != null) {
      return obstacle;
    }
    return solver.singleEulerStep() || dimensions.linearised()
        ? null
        : "with RK4 or substeps a transition is not linear in the network";
  }

  /** Refuses a method for a problem that is not such a regression. */
  public static void require(Dimensions dimensions, String method) {
    dimensions.require(Family.Use.SQUARES, method);
    String obstacle = obstacle(dimensions);
    if (obstacle != null) {
      throw new InputException(
          "The method "
              + method
              + " does not apply: "
              + obstacle
              + ". Use ensemble, neural or mala");
    }
  }

  public Problem problem() {
    return problem;
  }

  public Transitions transitions() {
    return transitions;
  }

  public int length() {
    return transitions.timeline().length();
  }

  public int points() {
    return transitions.weights().length;
  }

  /** A node's observations. */
  public int observations(int node) {
    return transitions.filter(node) == null
        ? length()
        : (int) IntStream.range(0, length()).filter(t -> transitions.observed(node, t)).count();
  }

  /** Those that its own terms leave independent. */
  public int freedom(int node) {
    if (freedoms[node] < 0) {
      freedoms[node] =
          observations(node) - (targets.rates == 0 ? 0 : targets.of(node).nuisance().rank());
    }
    return freedoms[node];
  }

  public TargetRows rows(int target) {
    return new TargetRows(
        target,
        t -> transitions.observed(target, t),
        freedom(target),
        () -> response(target),
        j -> regressor(target, j));
  }

  /** A copy of yᵢ. */
  public double[] response(int target) {
    return centre(target, transitions.response()[target].clone());
  }

  /** A new series that holds gᵢⱼ. */
  public double[] regressor(int target, int source) {
    return regressorOf(target, force(target, source));
  }

  private double[] force(int target, int source) {
    double[] force = new double[points()];
    add(force, 1, target, source);
    return force;
  }

  /**
   * The same with the source moved {@code shift} transitions round a circle, so that it can have no
   * effect.
   */
  public double[] surrogate(int target, int source, int shift) {
    double[] force = new double[points()];
    for (int p = 0; p < sources.rank; p++) {
      double[] moved = Timeline.rotated(sources.of(source)[p], transitions.start(shift));
      kernels.add(force, 1, targets.of(target).factors()[p], moved, zero, zero);
    }
    return regressorOf(target, force);
  }

  private double[] regressorOf(int target, double[] force) {
    double[] column = transitions.filtered(target, force);
    double raw = kernels.dot(column, column);
    centre(target, column);
    // What is left of a constant or cancelled regressor is rounding error, not information.
    if (kernels.dot(column, column) <= 1e-24 * Math.max(raw, targets.of(target).unitNorm())) {
      Arrays.fill(column, 0);
    }
    return column;
  }

  /** Adds the force of an edge of some weight. */
  public void add(double[] force, double weight, int target, int source) {
    double[][] u = targets.of(target).factors();
    double[][] w = sources.of(source);
    for (int p = 0; p < u.length; p += 2) {
      kernels.add(force, weight, u[p], w[p], u[p + 1], w[p + 1]);
    }
  }

  /** The centred series that a force on each node gives. It may overwrite the forces. */
  public double[][] centred(double[][] forces) {
    return Dense.rows(forces.length, i -> centre(i, transitions.filtered(i, forces[i])));
  }

  /**
   * What {@link #project} takes in place of a centred series. Without a filter it is the same
   * array.
   */
  public double[] dual(int node, double[] series) {
    RowFilter filter = transitions.filter(node);
    if (filter == null) {
      return series;
    }
    double[] dual = new double[points()];
    filter.transposed(series, dual);
    return dual;
  }

  /** gᵢⱼ·(series − other), from their duals; {@code other} may be null. */
  public double project(double[] dual, double @Nullable [] other, int target, int source) {
    double sum = 0;
    double[][] u = targets.of(target).factors();
    double[][] w = sources.of(source);
    for (int p = 0; p < u.length; p += 2) {
      sum += kernels.project(dual, other == null ? zero : other, u[p], w[p], u[p + 1], w[p + 1]);
    }
    return sum;
  }

  /** Takes a node's own terms out of a series, in place. */
  double[] centre(int node, double[] series) {
    return targets.rates == 0 ? series : targets.of(node).nuisance().removeFrom(series);
  }

  /** yᵢ − Σⱼ aᵢⱼ·gᵢⱼ for every node. */
  public double[][] residuals(Network network) {
    return Dense.rows(problem.rows(), i -> centre(i, remainder(network, i)));
  }

  /** The same for one node, from its sources and their weights. */
  public double[] residuals(int target, int[] from, double[] weights) {
    return centre(target, remainder(target, from, weights));
  }

  /** What a network leaves of a node's response, for its own terms to explain. */
  private double[] remainder(Network network, int target) {
    return remainder(target, network.sources(target), network.weights(target));
  }

  private double[] remainder(int target, int[] from, double[] weights) {
    double[] force = new double[points()];
    for (int n = 0; n < from.length; n++) {
      if (weights[n] != 0) {
        add(force, -weights[n], target, from[n]);
      }
    }
    double[] series = transitions.filtered(target, force);
    kernels.add(series, 1, transitions.response()[target]);
    return series;
  }

  /** The centred series that a network would give each node if its coupling were this feature. */
  public double[][] pattern(Terms.Feature feature, Network network) {
    Force force = Expansion.of(feature).on(network);
    double[][] forces = new double[problem.rows()][points()];
    double[] value = new double[problem.rows()];
    for (int m = 0; m < points(); m++) {
      force.evaluate(transitions.states()[m], zero, value);
      for (int i = 0; i < value.length; i++) {
        forces[i][m] = transitions.weights()[m] * value[i];
      }
    }
    return centred(forces);
  }

  /** The least-squares rates, given a network; zeros where they are not estimated. */
  public NodeRates rates(Network network) {
    Baseline baseline = transitions.baseline();
    double[][][] rates =
        new double[transitions.timeline().segments(baseline).length - 1][baseline.degree() + 1]
            [problem.driveSize()];
    double[][] effects = new double[targets.covariates.size()][problem.rows()];
    for (int i = 0; i < problem.rows() && targets.rates > 0; i++) {
      double[][] fitted = targets.of(i).nuisance().coefficients(remainder(network, i));
      int own = fitted[0].length - effects.length;
      for (int c = 0; c < effects.length; c++) {
        effects[c][i] = fitted[0][own + c];
      }
      for (int s = 0; s < fitted.length; s++) {
        for (int c = 0; c < own; c++) {
          rates[s][c / targets.rates][c % targets.rates * problem.rows() + i] = fitted[s][c];
        }
      }
    }
    return new NodeRates(
        transitions.timeline(), rates, List.copyOf(targets.covariates.values()), effects);
  }

  /** Adds a node's rates and its noise to a draw, given its weights. */
  public interface OwnDraws {
    void draw(
        int[] sources, double[] weights, double noise, RandomStream random, Parameter.Builder out);
  }

  /** The deviation of a node's error in a usual step, from that of its residuals. */
  public double noise(int node, double residual) {
    RowFilter filter = transitions.filter(node);
    // A filter's gain scales each node's errors to the common noise.
    return filter == null
        ? residual
        : residual
            / Quantiles.median(Arrays.stream(filter.gain()).filter(each -> each != 0).toArray());
  }

  public OwnDraws ownDraws(int node) {
    double gain = 1 / noise(node, 1);
    NuisanceDraws rates =
        new NuisanceDraws(
            targets.of(node).nuisance(),
            transitions.response()[node],
            source -> transitions.filtered(node, force(node, source)));
    List<String> names = targets.rates == 0 ? List.of() : problem.family().rateNames();
    return (from, weights, noise, random, out) -> {
      double[][] drawn = rates.draw(from, weights, noise, random);
      NuisanceDraws.addRates(
          drawn, names, targets.covariates.keySet(), node, transitions.timeline(), out);
      out.node(Parameter.NOISE, node, noise / gain);
    };
  }

  /** What a node says of the drivers, given the weights. */
  public DriverPaths.Target driven(int node, Network network, double noise, RandomStream random) {
    return DriverPaths.Target.of(
        targets.of(node).nuisance(),
        remainder(network, node),
        targets.of(node).firstRate(),
        transitions.surroundings().drivers().length,
        noise,
        random);
  }

  /**
   * Each covariate's least-squares effect on a node given a network, by name, and its standard
   * error.
   */
  public Map<String, double[]> effects(int node, Network network) {
    Nuisance nuisance = targets.of(node).nuisance();
    double[] left = remainder(network, node);
    double[] fitted = nuisance.coefficients(left)[0];
    double noise =
        Math.sqrt(kernels.dot(nuisance.removeFrom(left), left) / Math.max(1, freedom(node)));
    Map<String, double[]> effects = new HashMap<>();
    for (String name : targets.covariates.keySet()) {
      int c = effects.size();
      double scatter = nuisance.addedError(c, left, transitions.timeline().layerStarts());
      double error = Math.max(noise * nuisance.addedError(c), scatter);
      effects.put(
          name, new double[] {fitted[fitted.length - targets.covariates.size() + c], error});
    }
    return effects;
  }
}
