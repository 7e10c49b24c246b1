package dev.edgewise.targets.formula;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Problem;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The best sparse fit of some equations: damped Gauss-Newton steps from several starts, and then
 * the solver and the noise that suit the readings.
 */
public final class FormulaFit {
  private static final int STARTS = 4;
  private static final int MOST_STEPS = 40;

  /** Up to so many nodes a start has all edges, and beyond that none. */
  private static final int MOST_DENSE = 30;

  /** In the log likelihood: what a step must gain, and what a richer model must. */
  private static final double PROGRESS = 0.02;

  private static final double WORTH = 4;
  private static final double[] SENSORS = {0.1, 0.3, 1, 3, 10, 30, 100, 1e3, 1e4};
  private static final double[] HIDDEN_NOISES = {1e-4, 1e-2, 1, 10, 1e2, 1e3, 1e4, 1e5, 1e6};

  /**
   * Beyond this stiffness a Runge-Kutta step no longer follows the equations: at 2.8 it takes the
   * fastest decay for none at all, which a fit would exploit.
   */
  private static final double STIFFEST = 2;

  private static final int MOST_SUBSTEPS = 32;

  private final Rows rows;
  final FormulaRegression best;

  public FormulaFit(Problem problem) {
    rows = new Rows(problem);
    RandomStream random = new RandomStream(0, "starts");
    List<FormulaRegression> starts =
        IntStream.range(0, rows.nodes.length > MOST_DENSE ? 2 : STARTS)
            .mapToObj(n -> start(() -> n == 0 ? 0.5 : random.uniform(0.1, 0.9)))
            .toList();
    FormulaRegression found =
        starts.stream()
            .filter(start -> Double.isFinite(start.misfit()))
            .map(start -> sparse(descend(start.settled(2), MOST_STEPS)))
            .min(Comparator.comparingDouble(FormulaRegression::cost))
            .orElseThrow(
                () ->
                    new InputException(
                        "The equations cannot be fitted: "
                            + Objects.requireNonNullElse(
                                starts.get(0).flow.undefined(), "they run away within one step")
                            + ". Give the states and the constants ranges"));
    best = sparse(withNoise(sparse(withSolver(withNoise(found)))));
  }

  /** Refuses a problem for which no fit could even start. */
  public static void require(Problem problem) {
    Rows.require(problem);
  }

  private FormulaRegression start(DoubleSupplier share) {
    int size = rows.problem.rows();
    boolean dense = rows.nodes.length <= MOST_DENSE;
    double[][] weights =
        IntStream.range(0, size)
            .mapToObj(
                i ->
                    IntStream.range(0, size)
                        .mapToDouble(
                            j ->
                                dense && rows.problem.allows(i, j)
                                    ? 0.01
                                        * Math.min(
                                            1 / Math.max(1, rows.usualStep),
                                            rows.equations.weights().highest())
                                    : 0)
                        .toArray())
            .toArray(double[][]::new);
    double[][] constants = new double[rows.equations.unknowns().size()][size];
    IntStream.range(0, constants.length)
        .forEach(
            k ->
                Arrays.fill(
                    constants[k],
                    rows.equations.unknowns().get(k).range().guess(share.getAsDouble())));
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
    int substeps = (int) Math.min(MOST_SUBSTEPS, Math.ceil(start.flow.stiffness() / STIFFEST));
    return substeps <= 1
        ? start
        : new FormulaRegression(
            rows, start.values, solver(Solver.Scheme.RK4, substeps), start.flow.start);
  }

  private Solver solver(Solver.Scheme scheme, int substeps) {
    return new Solver(rows.problem.dynamics(), scheme, substeps);
  }

  private static FormulaRegression descend(FormulaRegression start, int steps) {
    FormulaRegression fit = start;
    double damping = steps < MOST_STEPS ? 1e-7 : 1e-4;
    for (int step = 0; step < steps && damping < 1e3; step++) {
      FormulaRegression next = fit.with(new JointStep(fit, damping).taken()).settled(1);
      boolean followed = next.solver.singleEulerStep() || next.flow.stiffness() <= STIFFEST;
      double gain = followed ? fit.misfit() - next.misfit() : Double.NEGATIVE_INFINITY;
      damping = gain > 0 ? Math.max(1e-10, damping / 10) : damping * 30;
      fit = gain > 0 ? next : fit;
      if (Math.abs(gain) < PROGRESS) {
        break;
      }
    }
    return fit;
  }

  /** The edges are chosen again until they stay the same. */
  private FormulaRegression sparse(FormulaRegression start) {
    FormulaRegression fit = start;
    for (int round = 0; round < STARTS; round++) {
      FormulaRegression before = fit;
      double[][] weights =
          IntStream.range(0, rows.problem.rows())
              .mapToObj(i -> SourceChoice.of(before, i))
              .toArray(double[][]::new);
      FormulaRegression next =
          descend(before.with(before.values.with(weights, before.values.constants())), MOST_STEPS);
      fit = next.cost() < before.cost() ? next : before;
      if (!(next.cost() < before.cost() - 1)) {
        break;
      }
    }
    return fit;
  }

  private FormulaRegression withSolver(FormulaRegression start) {
    FormulaRegression fit = start;
    for (Solver other :
        rows.equations.map()
            ? List.<Solver>of()
            : List.of(
                solver(Solver.Scheme.EULER, 1),
                solver(Solver.Scheme.RK4, 4 * start.solver.substeps()))) {
      FormulaRegression next =
          descend(new FormulaRegression(rows, start.values, other, start.flow.start), 4);
      fit = next.cost() < fit.cost() - WORTH ? next : fit;
    }
    return fit;
  }

  private FormulaRegression withNoise(FormulaRegression start) {
    int recorded = rows.readings.length;
    FormulaRegression fit =
        recorded == 1
            ? start
            : descend(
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
                      IntStream.range(0, scales.length)
                          .mapToDouble(a -> a < recorded ? scales[a] : level)
                          .toArray()));
    }
    return climb(fit, SENSORS, (values, level) -> values.withNoise(level, values.scales()));
  }

  /** The scales at which the errors of all recorded states are as large as the first one's. */
  private double[] balanced(FormulaRegression fit) {
    IntToDoubleFunction size =
        state ->
            Arrays.stream(rows.nodes)
                    .mapToDouble(
                        i ->
                            Arrays.stream(
                                    fit.errors(i), state * rows.length, (state + 1) * rows.length)
                                .map(error -> error * error)
                                .sum())
                    .sum()
                + Double.MIN_NORMAL;
    return IntStream.range(0, fit.values.scales().length)
        .mapToDouble(
            a ->
                fit.values.scales()[a]
                    * (a < rows.readings.length
                        ? size.applyAsDouble(a) / size.applyAsDouble(0)
                        : 1))
        .toArray();
  }

  /** Tries ever higher levels of some noise, until one is clearly worse than the last. */
  private static FormulaRegression climb(
      FormulaRegression start,
      double[] levels,
      BiFunction<Formula.Values, Double, Formula.Values> at) {
    FormulaRegression found = start;
    FormulaRegression last = start;
    for (int n = 0; n < levels.length; n++) {
      FormulaRegression next = descend(last.with(at.apply(last.values, levels[n])).settled(2), 2);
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
        IntStream.range(0, found.length)
            .mapToObj(
                i ->
                    IntStream.range(0, found.length)
                        .mapToDouble(
                            j ->
                                rows.problem.directed()
                                    ? found[i][j]
                                    : (found[i][j] + found[j][i]) / 2)
                        .toArray())
            .toArray(double[][]::new);
    return new Solver(
        new Formula(
            rows.equations,
            rows.equations.map() ? rows.usualStep : 1,
            best.values.with(weights, best.values.constants())),
        best.solver.scheme(),
        best.solver.substeps());
  }

  public double largestWeight() {
    return Arrays.stream(best.values.weights())
        .flatMapToDouble(Arrays::stream)
        .map(Math::abs)
        .max()
        .orElse(0);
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
      said.add(
          IntStream.range(0, columns.size())
              .mapToObj(
                  a ->
                      columns.get(rows.place(0, a))
                          + " is "
                          + rows.equations.states().get(a).leaf())
              .collect(Collectors.joining(", ", "The column ", ", and so on for each node.")));
    }
    rows.equations.unknowns().stream()
        .filter(unknown -> FormChecks.atEnd(best, unknown))
        .forEach(
            unknown ->
                said.add(
                    unknown.leaf()
                        + " is at the end of its range"
                        + (unknown.shared() ? "." : " for some nodes.")));
    return said;
  }
}
