package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.formula.Linearisation;
import dev.edgewise.targets.study.LayerRows;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.SparseFit;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Each target's likelihood near a fit, as a regression on working residuals. The checks and the
 * surrogates are written on that, for every family. An instance serves one thread.
 */
public abstract class TargetModels {
  /**
   * One target at a fit.
   *
   * @param residuals by transition: weighted to one variance, and zero where nothing is observed
   * @param freedom the observations that its own terms leave independent
   * @param deviance what the fit leaves, beside what no edge at all would
   * @param columns the regressors of its edges, weighted as the residuals are
   * @param regressor the same for a plain edge from any source
   * @param response what those regressors are to explain
   */
  record Target(
      double[] residuals,
      IntPredicate observed,
      int observations,
      int freedom,
      double deviance,
      double emptyDeviance,
      Supplier<double[][]> columns,
      IntFunction<double[]> regressor,
      Supplier<double[]> response) {}

  /** One target at each layer's own weights. Only events have predictors. */
  record LayerFit(double[] residuals, double[] predictors) {}

  /**
   * The targets that are looked at.
   *
   * @param rivals the family's own tests, given the deviation of the residuals: whether each finds
   *     its symptom
   */
  record Fitted(int[] nodes, List<Target> targets, DoubleFunction<Map<Symptom, Boolean>> rivals) {}

  /** The evidence of the candidate at some place, shifted by some transitions. */
  interface Surrogate {
    double evidence(int place, int shift);
  }

  /** Where each target is costly, so many evenly spaced ones are looked at. */
  static final int MOST_TARGETS = 300;

  final Problem problem;

  TargetModels(Problem problem) {
    this.problem = problem;
  }

  public static TargetModels ofTerms(Problem problem) {
    return new TermsTargets(problem);
  }

  public static TargetModels ofLinearised(Problem problem, Linearisation fit) {
    return new FormulaTargets(problem, fit);
  }

  public static TargetModels ofGroups(Problem problem) {
    return new GroupTargets(problem);
  }

  public static TargetModels ofEvents(Problem problem) {
    return new EventTargets(problem);
  }

  public static TargetModels ofHawkes(Problem problem) {
    return new HawkesTargets(problem);
  }

  /** Of a study in layers, whose family has those models. */
  public static TargetModels ofLayers(TargetModels plain, IntFunction<LayerRows> rows) {
    return new LayerTargets(plain, rows);
  }

  abstract Timeline timeline();

  /** The family's checks of its own fit: by name, why each failed; empty if it passed. */
  public Map<String, String> objections() {
    return Map.of();
  }

  /**
   * The regressors that a target can be forecast from, where those of its edges are not all known a
   * step ahead; else null.
   */
  double @Nullable [][] pastColumns(int target) {
    return null;
  }

  /** The family's own tests, on all targets of a study in layers. */
  Map<Symptom, Boolean> rivalsInLayers(Network network, List<LayerFit> fits, double noise) {
    return Map.of();
  }

  /** At a network in the problem's units. Only {@code nodes} may be looked at. */
  abstract Fitted at(Network network, int[] nodes);

  /** For each of some targets, beside the real sources that a quick fit gives it. */
  abstract IntFunction<Surrogate> surrogates(int[] targets);

  /** How many times its apparent size the variance of the errors is taken to be. */
  double inflation() {
    return 1;
  }

  /**
   * The evidence at which a sampler begins to believe in an edge, if it expects about one for each
   * node.
   */
  public double usualBar() {
    return SparseFit.threshold(problem.columns());
  }

  /** The regression of all targets, where the weights are its coefficients; else null. */
  public @Nullable Design design() {
    return null;
  }

  /** The row of the data at about the time of a transition, counted through all series. */
  public int row(int transition) {
    return timeline().row(transition);
  }

  /** Whether a node is seen too seldom for what acts on it to be learnt. */
  public boolean unseen(int node) {
    return false;
  }

  /** The nodes that are checked. */
  public int[] nodes() {
    return problem.inputs().isEmpty()
        ? IntStream.range(0, problem.rows()).toArray()
        : problem.responding();
  }

  /** Which of a posterior's summaries its residuals are taken at. */
  public Network checked(Network estimate, Network mean) {
    return estimate;
  }

  /**
   * The error of a step that a deviation of the residuals stands for; NaN where they have no unit.
   */
  public double stepError(double noise) {
    return noise;
  }

  /**
   * What brings a target's residuals to the common deviation, where each has a variance of its own.
   */
  double scale(Target target, double noise) {
    return 1;
  }

  /** The two nodes that seem to share a source that was not recorded, if any do. */
  List<Integer> sharingASource(Fitted fitted, Network network) {
    return NodePatterns.sharingASource(
        fitted, network, problem.surroundings().filtered().length > 0, false);
  }

  /** The places of a target's candidates, but for itself. */
  final int[] others(int target) {
    int[] candidates = problem.candidates(target);
    return Indices.where(candidates.length, n -> candidates[n] != target);
  }

  static int[] spaced(int[] nodes) {
    int count = Math.min(MOST_TARGETS, nodes.length);
    return IntStream.range(0, count)
        .map(n -> nodes[(int) ((long) n * nodes.length / count)])
        .toArray();
  }
}
