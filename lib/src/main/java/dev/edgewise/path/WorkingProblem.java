package dev.edgewise.path;

import dev.edgewise.dynamics.Events;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.dynamics.Scaling;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.events.Baselines;
import dev.edgewise.events.DecayChoice;
import dev.edgewise.fit.BoundedFit;
import dev.edgewise.fit.Residuals;
import dev.edgewise.fit.Unknowns;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Chain;
import dev.edgewise.method.Method;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleSink;
import dev.edgewise.regression.Design;
import dev.edgewise.regression.SparseFit;
import dev.edgewise.series.Dataset;
import dev.edgewise.series.Readings;
import dev.edgewise.series.Series;
import dev.edgewise.series.Variables;
import dev.edgewise.solver.Solver;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The form in which a problem is solved: in standard {@link Units}, on the reconstructed path if
 * one is wanted, and with a bound on the weights that suits the data. Methods run on that form, and
 * their samples come back in the user's units. The same problem and options always give the same
 * form.
 */
public final class WorkingProblem {
  /** An automatic bound is this many times the largest weight of a first, unbounded fit. */
  private static final double HEADROOM = 2;

  private static final int SAMPLED = 200;

  private final Problem posed;
  private final @Nullable Variables variables;

  /** The posed problem, with a node for each variable where nodes have several. */
  private final Problem given;

  private final Units units;
  private final Problem problem;

  /** The same, but with its stand-in for a model that has no equations. */
  private final Problem equations;

  private final @Nullable SparseFit pilot;
  private final List<String> assumptions = new ArrayList<>();
  private final List<String> anomalies = new ArrayList<>();
  private final Map<String, double[]> noise = new LinkedHashMap<>();
  private final List<BitSet> outliers = new ArrayList<>();

  public WorkingProblem(Problem posed, PathOptions wanted) {
    this.posed = posed;
    variables = Variables.of(posed.data());
    given = variables == null ? posed : posed.withData(variables.expanded(posed.data()));
    Terms standIn = given.dynamics() instanceof FeatureGroups groups ? groups.standIn() : null;
    PathOptions options = standIn == null ? wanted : wanted.forStandIn();
    boolean open = options.bound() == PathOptions.Bound.FROM_DATA;
    units =
        new Units(
            standIn == null ? given : new Problem(Solver.euler(standIn), given.data(), true, 1),
            !open);
    Problem standard = units.standard();
    if (!options.reconstruct()) {
      pilot = null;
      problem =
          open
              ? new Problem(
                  standard.solver(), standard.data(), given.directed(), bound(roughFit(standard)))
              : settled(standard);
      equations = problem;
      return;
    }
    Reconstruction found =
        new Reconstruction(
            standard, Readings.counts(given.data()) ? options.keepingOutliers() : options);
    pilot = found.fit.sparse();
    assumptions.addAll(
        standIn == null
            ? Assumptions.ofModel(found, units)
            : Assumptions.ofGroups((FeatureGroups) given.dynamics()));
    assumptions.addAll(Assumptions.ofData(found, options));
    anomalies.addAll(Assumptions.anomalies(found));
    for (NodeNoise node : found.fit.hypothesis().noise()) {
      BitSet rows = (BitSet) node.outliers().clone();
      rows.or(found.recording.absurd[outliers.size()]);
      outliers.add(rows);
    }
    if (standIn == null) {
      noise.put("process_noise", Assumptions.deviations(found, units, NodeNoise::process));
      noise.put("measurement_noise", Assumptions.deviations(found, units, NodeNoise::measurement));
    }
    boolean binds =
        options.bound() == PathOptions.Bound.USUAL && pilot.surelyReached() > standard.maxWeight();
    equations =
        found.problem(
            open && found.cautious && standIn == null
                ? Math.max(bound(pilot.network()), bound(roughFit(found.problem(1))))
                : open || binds ? bound(pilot.network()) : standard.maxWeight());
    problem =
        standIn == null
            ? equations
            : new Problem(
                given.solver(),
                variables == null
                    ? equations.data()
                    : equations
                        .data()
                        .with(
                            Dataset.Role.ALLOWED,
                            variables.expanded((i, j) -> posed.allows(i, j) ? 1 : 0)),
                given.directed(),
                equations.maxWeight(),
                equations.linearised());
    if (binds) {
      assumptions.add(
          String.format(
              Locale.ROOT,
              "Some weights are above the usual limit of %.3g, so weights up to %.3g were allowed.",
              standard.maxWeight(),
              problem.maxWeight()));
    }
  }

  /** With the decay of a model of events learnt, if it is open. */
  private Problem settled(Problem standard) {
    if (!(standard.dynamics() instanceof Events events && Double.isNaN(events.decay()))) {
      return standard;
    }
    Problem chosen = DecayChoice.of(standard);
    double decay = ((Events) chosen.dynamics()).decay();
    assumptions.add(
        decay == 0
            ? "Events act on the next step alone."
            : String.format(
                Locale.ROOT,
                "The effect of an event fades by a factor of %.2f in each step. A weight is its"
                    + " effect over all steps.",
                decay));
    return chosen;
  }

  private static double bound(Network rough) {
    return rough.size() > 0 ? HEADROOM * rough.largest() : 1;
  }

  private static Network roughFit(Problem standard) {
    Problem open =
        new Problem(
            Solver.euler(standard.dynamics()),
            standard.data(),
            standard.directed(),
            Double.MAX_VALUE);
    if (open.dimensions().large()) {
      // Only some targets are looked at, so the largest weight of the others gets more room.
      return SparseFit.search(
              new Design(open),
              Network.empty(open.rows(), open.columns()),
              IntStream.range(0, SAMPLED)
                  .map(n -> (int) ((long) n * open.rows() / SAMPLED))
                  .toArray())
          .network()
          .times((i, j) -> HEADROOM);
    }
    Unknowns unknowns = new Unknowns(open);
    return unknowns.network(
        new BoundedFit(open, unknowns, new Residuals(new Design(open), unknowns), null)
            .minimise(30)
            .point());
  }

  /** The problem as the user posed it. */
  public Problem given() {
    return posed;
  }

  /** The same, with a node for each variable where nodes have several. */
  public Problem observed() {
    return given;
  }

  /** Null unless nodes have several variables. */
  public @Nullable Variables variables() {
    return variables;
  }

  /** The problem that the methods see. */
  public Problem problem() {
    return problem;
  }

  /** The sparse fit about which the path was reconstructed; null if it was not. */
  public @Nullable SparseFit pilot() {
    return pilot;
  }

  /** What was chosen from the data, in plain sentences. */
  public List<String> assumptions() {
    return assumptions;
  }

  /** The outliers and jumps that were found, in plain sentences. */
  public List<String> anomalies() {
    return anomalies;
  }

  /**
   * The rows of a column of {@link #observed}, counted through all series, whose readings were set
   * aside.
   */
  public BitSet outliers(int column) {
    return outliers.isEmpty() ? new BitSet() : outliers.get(column);
  }

  /**
   * The deviations of each node's noise in the user's units, by name; none without a
   * reconstruction.
   */
  public Map<String, double[]> noise() {
    return noise;
  }

  /** A network in the user's units, in those of {@link #problem}. */
  public Network inward(Network network) {
    return unitless() ? network : units.inward(network);
  }

  /** Whether weights are in standard units already, as those of feature groups are. */
  public boolean unitless() {
    return given.dynamics() instanceof FeatureGroups;
  }

  /** A state in a chain's output, in the user's units. */
  public double outward(int node, double state) {
    return variables == null ? units.outward(node, state) : state;
  }

  /** The chosen solver, for states in the user's units. */
  public Solver solver() {
    return Scaling.of(given.dynamics()).logarithmic()
        ? new Solver(given.dynamics(), problem.solver().scheme(), problem.solver().substeps())
        : equations.solver();
  }

  /** The path in the user's units. Rates that vary are its drives. */
  public List<Series> path() {
    if (pilot == null) {
      return given.data().series();
    }
    List<Series> known = given.data().series();
    List<Series> path = equations.withConstantUnknowns().data().series();
    Network fitted = units.outward(pilot.network());
    return IntStream.range(0, path.size())
        .mapToObj(
            s ->
                path.get(s)
                    .mapped(units::outward)
                    .withDrives(
                        known.get(s).drives() != null || path.get(s).drives() == null
                            ? known.get(s).drives()
                            : Arrays.stream(path.get(s).drives())
                                .map(drive -> units.outward(drive, fitted))
                                .toArray(double[][]::new)))
        .toList();
  }

  /**
   * The network with which {@link #solver} predicts: an estimate itself, or the stand-in's weights
   * on its edges.
   */
  public Network predictor(Network estimate) {
    return unitless()
        ? units.outward(
            SparseFit.prune(
                    new Design(equations),
                    variables == null
                        ? estimate
                        : variables.expanded((i, j) -> i == j ? 1 : estimate.get(i, j)))
                .network())
        : estimate;
  }

  /** The drive that suits a network best, both in the user's units. */
  public double[] rates(Network network) {
    if (problem.dynamics() instanceof Events) {
      return Baselines.rates(problem, network);
    }
    if (!equations.estimatesOffsets() || !(equations.dynamics() instanceof Terms)) {
      return equations.uncoupledOffsets();
    }
    return units.outward(new Design(equations).rates(units.inward(network)).mean(), network);
  }

  public void run(Method method, Chain chain, SampleSink sink) throws IOException {
    if (variables != null) {
      VariableSink joined = new VariableSink(variables, posed, problem, units, sink);
      method.run(problem, chain, joined);
      joined.finish();
      return;
    }
    Network start = chain.warmStart();
    method.run(
        problem,
        chain.startingAt(start == null ? null : inward(start)),
        unitless() ? sink : new OutwardSink(units, sink));
  }
}
