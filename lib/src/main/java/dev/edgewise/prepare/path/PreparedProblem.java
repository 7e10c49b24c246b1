package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import dev.edgewise.prepare.units.InputEdges;
import dev.edgewise.prepare.units.Units;
import dev.edgewise.prepare.units.VariableSink;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.SparseFit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A problem under its {@link Preparation}, and the way back to the user's units. It never changes.
 */
public final class PreparedProblem {
  private final Standardised start;
  private final Preparation preparation;
  private final Units units;
  private final Problem problem;

  /** The same, but with its stand-in for a model that has no equations. */
  private final Problem equations;

  /** The preparation is that of this problem and these options. */
  public PreparedProblem(Problem posed, PathOptions options, Preparation preparation) {
    this.preparation = preparation;
    start = Standardised.of(posed, options);
    units = start.units();
    equations = preparation.applied(start.problem());
    problem = start.withOwnModel(equations);
  }

  public static PreparedProblem of(Problem posed, PathOptions options) {
    return new PreparedProblem(posed, options, Preparation.of(posed, options));
  }

  public Preparation preparation() {
    return preparation;
  }

  /** The problem as the user posed it. */
  public Problem posed() {
    return start.posed();
  }

  /** The same, with a node for each variable where nodes have several. */
  public Problem observed() {
    return start.observed();
  }

  /** Null unless nodes have several variables. */
  public @Nullable Variables variables() {
    return start.variables();
  }

  /** The problem that the methods see. */
  public Problem problem() {
    return problem;
  }

  /** The sparse fit about which the path was reconstructed; null if it was not. */
  public @Nullable SparseFit pilot() {
    return preparation.path() == null ? null : preparation.path().pilot();
  }

  /** A network in the user's units, in those of {@link #problem}. */
  public Network inward(Network network) {
    return unitless() ? network : units.inward(start.inputs().cropped(network));
  }

  /** Whether weights are in standard units already, as those of feature groups are. */
  public boolean unitless() {
    return start.options().standIn();
  }

  /** A state in a chain's output, in the user's units. */
  public double outward(int node, double state) {
    return variables() == null ? units.outward(node, state) : state;
  }

  /** A state of one subject in the user's units, in those of {@link #problem}. */
  public double inward(Membership member, int node, double state) {
    return units.inward(node, start.gains().inward(member, node, state));
  }

  /** The way back. */
  public double outward(Membership member, int node, double state) {
    return start.gains().outward(member, node, units.outward(node, state));
  }

  /** A drive of {@link #problem} in the user's units, given the network in those. */
  public double[] outward(double[] drive, Network network) {
    return units.outward(drive, network);
  }

  /** The user's units in one unit of a node's rate in {@link #problem}. */
  public double rateUnit(int node) {
    return units.rateUnit(node);
  }

  /** The name of the covariate that an input is, under equations. */
  public String covariate(int input) {
    return start.inputs().covariate(input);
  }

  /** The nodes that are outside causes. */
  public BitSet inputs() {
    return start.options().surroundings().inputsOf(posed().data().targets());
  }

  /** The chosen solver, for states in the user's units. */
  public Solver solver() {
    return units.outward(equations.solver());
  }

  /** The path in the user's units. Rates that vary are its drives. */
  public List<Series> path() {
    List<Series> known = observed().data().series();
    SparseFit pilot = pilot();
    if (pilot == null) {
      return known;
    }
    List<Series> standard = equations.withConstantUnknowns().data().series();
    Network fitted = units.outward(pilot.network());
    List<Series> path = new ArrayList<>();
    for (int s = 0; s < standard.size(); s++) {
      Series given = known.get(s);
      double[][] rates = standard.get(s).drives();
      double[][] drives =
          given.drives() != null || rates == null
              ? given.drives()
              : Dense.rows(rates.length, t -> units.outward(rates[t], fitted));
      path.add(
          standard.get(s).mapped((i, x) -> outward(given.membership(), i, x)).withDrives(drives));
    }
    return path;
  }

  /**
   * The network with which {@link #solver} predicts: an estimate itself, or the stand-in's weights
   * on its edges.
   */
  public Network predictor(Network estimate) {
    if (!unitless()) {
      return start.inputs().cropped(estimate);
    }
    Variables variables = variables();
    Network edges =
        variables == null
            ? estimate
            : variables.expanded((i, j) -> i == j ? 1 : estimate.get(i, j));
    return units.outward(SparseFit.prune(new Design(equations), edges).network());
  }

  /** The drive that suits a network best, both in the user's units. */
  public double[] rates(Network network) {
    return Preparer.of(problem).rates(equations, units, network);
  }

  /** Whether the problem's states are the logarithms of the user's. */
  public boolean logarithmic() {
    return units.logarithmic();
  }

  /** Runs a chain, whose output comes back in the user's units. */
  public void run(Method method, Chain chain, SampleSink sink) throws IOException {
    Variables variables = variables();
    if (variables != null) {
      VariableSink joined = new VariableSink(variables, posed(), problem, units, sink);
      method.run(problem, chain, joined);
      joined.finish();
      return;
    }
    Network warm = chain.warmStart();
    UnaryOperator<Sample> completed =
        start.inputs().count() == 0
            ? sample -> sample
            : new InputEdges(start.inputs(), new Design(problem), units, method.kind(), chain)
                ::addedTo;
    method.run(
        problem,
        chain.startingAt(warm == null ? null : inward(warm)),
        unitless() ? sink : new OutwardSink(units, problem.family().rateNames(), completed, sink));
  }

  /** Each node's deviation for one kind of noise, in the user's units; zero if none was fitted. */
  public double[] noise(String kind) {
    double[] none = new double[problem.rows()];
    return preparation.path() == null ? none : preparation.path().noise().getOrDefault(kind, none);
  }

  /**
   * Whether the sensor noise that was allowed for is just the rounding of the readings. Errors of
   * rounding follow a sawtooth, and so oppose each other more than independent ones do, which
   * leaves the intervals no narrower.
   */
  public boolean noiseIsRounding() {
    double step = Math.sqrt(12) * Quantiles.median(noise(Preparation.MEASUREMENT_NOISE));
    return step > 0 && Math.abs(step / Readings.resolution(observed().data()) - 1) < 0.25;
  }

  /**
   * Whether the data chose the solver beside sensor noise, which leaves the same trace in the
   * residuals as coarse steps do.
   */
  public boolean solverChosenUnderNoise() {
    return !start.options().pinnedSolver()
        && Arrays.stream(noise(Preparation.MEASUREMENT_NOISE)).anyMatch(deviation -> deviation > 0);
  }
}
