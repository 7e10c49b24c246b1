package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.formula.Linearisation;
import dev.edgewise.targets.steps.EventTable;
import dev.edgewise.targets.study.LayerRows;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.SparseFit;
import dev.edgewise.targets.terms.TargetRows;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The {@link TargetRows} of a whole network at a fit, with the tests that only its family has. An
 * instance serves one thread.
 */
public abstract class TargetModels {
  /**
   * One target at a fit.
   *
   * @param residuals in the form of its rows' series
   * @param deviance what the fit leaves, beside what no edge at all would
   * @param columns the regressors of its edges, in the same form
   */
  record Target(
      TargetRows rows,
      double[] residuals,
      double deviance,
      double emptyDeviance,
      Supplier<double[][]> columns) {
    /** One whose deviance is its sum of squares. */
    static Target ofSquares(TargetRows rows, double[] residuals, Supplier<double[][]> columns) {
      return new Target(
          rows, residuals, Columns.squares(residuals), Columns.squares(rows.response()), columns);
    }

    int node() {
      return rows.target();
    }

    int observations() {
      return (int) IntStream.range(0, residuals.length).filter(rows::observed).count();
    }

    double squares() {
      return Columns.squares(residuals);
    }
  }

  /** Whether the residuals have one variance, one for each target, or no unit, being of events. */
  enum Noise {
    SHARED,
    OWN,
    EVENTS
  }

  /** One target at each layer's own weights. Only events have predictors. */
  record LayerFit(double[] residuals, double[] predictors) {}

  /**
   * The targets that are looked at.
   *
   * @param rivals the family's own tests, given the deviation of the residuals: whether each finds
   *     its symptom
   */
  record Fits(List<Target> targets, DoubleFunction<Map<Symptom, Boolean>> rivals) {}

  /** The evidence of the candidate at some place, shifted by some transitions. */
  interface Surrogate {
    double evidence(int place, int shift);
  }

  /** Where each target is costly, so many evenly spaced ones are looked at. */
  static final int MOST_TARGETS = 300;

  final Problem problem;
  final Timeline timeline;
  final Noise kind;

  TargetModels(Problem problem, Timeline timeline, Noise kind) {
    this.problem = problem;
    this.timeline = timeline;
    this.kind = kind;
  }

  public static TargetModels ofTerms(Problem problem) {
    return new TermsTargets(new Design(problem));
  }

  public static TargetModels ofLinearised(Problem problem, Linearisation fit) {
    return new FormulaTargets(problem, fit);
  }

  public static TargetModels ofGroups(Problem problem) {
    return new GroupTargets(problem);
  }

  public static TargetModels ofEvents(Problem problem) {
    return new EventTargets(new EventTable(problem));
  }

  public static TargetModels ofHawkes(Problem problem) {
    return new HawkesTargets(problem);
  }

  /** Of a study in layers, whose family has those models. */
  public static TargetModels ofLayers(TargetModels plain, IntFunction<LayerRows> rows) {
    return new LayerTargets(plain, rows);
  }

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
  abstract Fits at(Network network, int[] nodes);

  /** For each of some targets, beside the real sources that a quick fit gives it. */
  abstract IntFunction<Surrogate> surrogates(int[] targets);

  /**
   * Scores a new column, which it overwrites, beside a target's own: the squared standard score.
   */
  final ToDoubleFunction<double[]> beside(Target target) {
    Nuisance real = new Nuisance(target.columns().get(), timeline.length());
    double[] left = real.removeFrom(target.rows().response());
    double variance =
        inflation() * Columns.squares(left) / Math.max(1, target.rows().freedom() - real.rank());
    return column ->
        Math.pow(SeriesKernels.create().dot(real.removeFrom(column), left), 2)
            / (Columns.squares(column) * variance);
  }

  /** How many times its apparent size the variance of the errors is taken to be. */
  final double inflation() {
    Design design = design();
    return design == null ? 1 : design.transitions().inflation();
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
    return timeline.row(transition);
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
  public final Network checked(Network estimate, Network mean) {
    // Each event needs some cause, so doubtful edges count with their share.
    return kind == Noise.EVENTS ? mean : estimate;
  }

  /**
   * The error of a step that a deviation of the residuals stands for; NaN where they have no unit.
   */
  public final double stepError(double noise) {
    return kind == Noise.EVENTS ? Double.NaN : noise;
  }

  /**
   * What brings a target's residuals to the common deviation, where each has a variance of its own.
   */
  final double scale(Target target, double noise) {
    return kind == Noise.OWN
        ? noise * Math.sqrt(target.observations() / (target.squares() + 1e-200))
        : 1;
  }

  /** The two nodes that seem to share a source that was not recorded, if any do. */
  List<Integer> sharingASource(List<Target> targets, Network network) {
    return NodePatterns.sharingASource(
        targets, network, problem.surroundings().filtered().length > 0, false);
  }

  /** The places of a target's candidates, but for itself. */
  final int[] others(int target) {
    int[] candidates = problem.candidates(target);
    return Indices.where(candidates.length, n -> candidates[n] != target);
  }

  /** At most so many of some nodes, evenly spaced. */
  static int[] spaced(int[] nodes, int most) {
    int count = Math.min(most, nodes.length);
    return IntStream.range(0, count)
        .map(n -> nodes[(int) ((long) n * nodes.length / count)])
        .toArray();
  }
}
