package dev.edgewise.targets.formula;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;

/**
 * The best sparse fit of some equations: damped Gauss-Newton steps from several starts, and then
 * the solver and the noise that suit the readings.
 */
public final class FormulaFit {
  private static final int STARTS = 4;
  private static final SparseDescent<FormulaRegression> DESCENT =
      new SparseDescent<>((fit, values) -> fit.with(values).settled(1));

  /** What a richer model must gain, in the log likelihood. */
  private static final double WORTH = 4;

  private static final double[] SENSORS = {0.1, 0.3, 1, 3, 10, 30, 100, 1e3, 1e4};
  private static final double[] HIDDEN_NOISES = {1e-4, 1e-2, 1, 10, 1e2, 1e3, 1e4, 1e5, 1e6};

  private static final int MOST_SUBSTEPS = 32;

  private final Rows rows;
  final FormulaRegression best;

  public FormulaFit(Problem problem) {
    rows = new Rows(problem);
    RandomStream random = new RandomStream(0, "starts");
    List<FormulaRegression> starts =
        Indices.list(
            rows.nodes.length > SparseDescent.MOST_DENSE ? 2 : STARTS,
            n -> start(() -> n == 0 ? 0.5 : random.uniform(0.1, 0.9)));
    FormulaRegression found =
        starts.stream()
            .filter(start -> Double.isFinite(start.misfit()))
            .map(start -> DESCENT.fitted(start.settled(2)))
            .min(Comparator.comparingDouble(FormulaRegression::cost))
            .orElseThrow(
                () ->
                    new InputException(
                        "The equations cannot be fitted: "
                            + Objects.requireNonNullElse(
                                starts.get(0).flow.undefined(), "they run away within one step")
                            + ". Give the states and the constants ranges"));
    best = DESCENT.sparse(withNoise(DESCENT.sparse(withSolver(withNoise(found)))));
  }

  /** Refuses a problem for which no fit could even start. */
  public static void require(Problem problem) {
    Rows.require(problem);
  }

  private FormulaRegression start(DoubleSupplier share) {
    int size = rows.problem.rows();
    boolean dense = rows.nodes.length <= SparseDescent.MOST_DENSE;
    double faint =
        0.01 * Math.min(1 / Math.max(1, rows.usualStep), rows.equations.weights().highest());
    double[][] weights =
        Dense.matrix(size, size, (i, j) -> dense && rows.problem.allows(i, j) ? faint : 0);
    double[][] constants = new double[rows.equations.unknowns().size()][size];
    for (int k = 0; k < constants.length; k++) {
      Equations.Range range = rows.equations.unknowns().get(k).range();
      Arrays.fill(constants[k], range.guess(share.getAsDouble()));
    }
    double[] scales =
        rows.equations.states().stream().mapToDouble(state -> state.hidden() ? 0 : 1).toArray();
    FormulaRegression first =
        new FormulaRegression(
            rows,
            new Formula.Values(weights, constants, 0, scales, rows.inputColumns),
            solver(rows.equations.map() ? Solver.Scheme.EULER : Solver.Scheme.RK4, 1),
            rows.guess());
    return rows.equations.map() ? first : slowed(first);
  }

  /**
   * A guess knows nothing of the unit of time. Its constants are moved by powers of ten until the
   * sampling can follow it, and what stiffness is left gets substeps.
   */
  private FormulaRegression slowed(FormulaRegression start) {
    FormulaRegression slowest = start;
    for (int k = 0; k < start.values.constants().length && start.flow.stiffness() > 1; k++) {
      for (double factor : new double[] {0.1, 10}) {
        double[][] constants = start.values.constants().clone();
        Equations.Range range = rows.equations.unknowns().get(k).range();
        constants[k] =
            Arrays.stream(constants[k]).map(value -> range.clip(factor * value)).toArray();
        FormulaRegression other = start.with(start.values.with(start.values.weights(), constants));
        slowest = other.flow.stiffness() < slowest.flow.stiffness() ? other : slowest;
      }
    }
    if (slowest.flow.stiffness() < 0.95 * start.flow.stiffness()) {
      return slowed(slowest);
    }
    double needed = Math.ceil(start.flow.stiffness() / FormulaRegression.STIFFEST);
    int substeps = (int) Math.min(MOST_SUBSTEPS, needed);
    return substeps <= 1 ? start : start.with(solver(Solver.Scheme.RK4, substeps));
  }

  private Solver solver(Solver.Scheme scheme, int substeps) {
    return new Solver(rows.problem.dynamics(), scheme, substeps);
  }

  private FormulaRegression withSolver(FormulaRegression start) {
    if (rows.equations.map()) {
      return start;
    }
    FormulaRegression fit = start;
    Solver finer = solver(Solver.Scheme.RK4, 4 * start.solver.substeps());
    for (Solver other : List.of(solver(Solver.Scheme.EULER, 1), finer)) {
      FormulaRegression next = DESCENT.descend(start.with(other), 4);
      fit = next.cost() < fit.cost() - WORTH ? next : fit;
    }
    return fit;
  }

  private FormulaRegression withNoise(FormulaRegression start) {
    int recorded = rows.readings.length;
    FormulaRegression fit =
        recorded == 1
            ? start
            : DESCENT.descend(
                start.with(start.values.withNoise(start.values.sensor(), balanced(start))), 4);
    double[] scales = fit.values.scales();
    if (recorded < scales.length) {
      fit =
          climb(
              fit,
              HIDDEN_NOISES,
              (values, level) ->
                  values.withNoise(
                      values.sensor(),
                      Dense.vector(scales.length, a -> a < recorded ? scales[a] : level)));
    }
    return climb(fit, SENSORS, (values, level) -> values.withNoise(level, values.scales()));
  }

  /** The scales at which the errors of all recorded states are as large as the first one's. */
  private double[] balanced(FormulaRegression fit) {
    double[] scales = fit.values.scales().clone();
    for (int a = 1; a < rows.readings.length; a++) {
      scales[a] *= squares(fit, a) / squares(fit, 0);
    }
    return scales;
  }

  private double squares(FormulaRegression fit, int state) {
    int from = state * rows.length;
    IntToDoubleFunction ofNode =
        i -> Arrays.stream(fit.errors(i), from, from + rows.length).map(e -> e * e).sum();
    return Arrays.stream(rows.nodes).mapToDouble(ofNode).sum() + Double.MIN_NORMAL;
  }

  /** Tries ever higher levels of some noise, until one is clearly worse than the last. */
  private static FormulaRegression climb(
      FormulaRegression start,
      double[] levels,
      BiFunction<Formula.Values, Double, Formula.Values> at) {
    FormulaRegression found = start;
    FormulaRegression last = start;
    for (int n = 0; n < levels.length; n++) {
      FormulaRegression next =
          DESCENT.descend(last.with(at.apply(last.values, levels[n])).settled(2), 2);
      found = next.cost() < Math.min(found.cost(), start.cost() - WORTH) ? next : found;
      if (!(next.cost() < last.cost() + 1) && (n > 0 || start.values.sensor() == 0)) {
        break;
      }
      last = next;
    }
    return found;
  }

  /** With the fitted model. An undirected pair has the mean of its two directions. */
  public Solver solver() {
    double[][] found = best.values.weights();
    double[][] weights =
        rows.problem.directed()
            ? found
            : Dense.matrix(found.length, found.length, (i, j) -> (found[i][j] + found[j][i]) / 2);
    return new Solver(
        new Formula(
            rows.equations,
            rows.equations.map() ? rows.usualStep : 1,
            best.values.with(weights, best.values.constants())),
        best.solver.scheme(),
        best.solver.substeps());
  }

  public double largestWeight() {
    return best.network().largest();
  }

  /** What was chosen, in sentences. */
  public List<String> assumptions() {
    List<String> said = new ArrayList<>();
    if (!rows.equations.map()) {
      said.add(
          best.solver.singleEulerStep()
              ? "One Euler step leads from each row to the next."
              : "Time runs on between the rows.");
    }
    if (best.values.sensor() > 0) {
      said.add(
          String.format(
              Locale.ROOT,
              "The readings have errors about %.2g times as large as the noise of one step.",
              Math.sqrt(best.values.sensor())));
    }
    if (rows.readings.length > 1) {
      List<String> columns = rows.problem.data().targets().get(0).variables();
      StringJoiner pairs = new StringJoiner(", ", "The column ", ", and so on for each node.");
      for (int a = 0; a < columns.size(); a++) {
        pairs.add(columns.get(rows.place(0, a)) + " is " + rows.equations.states().get(a).leaf());
      }
      said.add(pairs.toString());
    }
    for (Equations.Unknown unknown : rows.equations.unknowns()) {
      if (FormChecks.atEnd(best, unknown.leaf().index)) {
        String where = unknown.shared() ? "." : " for some nodes.";
        said.add(unknown.leaf() + " is at the end of its range" + where);
      }
    }
    return said;
  }
}
