package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.prepare.path.PreparedProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * Turns the draws of one problem into simulations from one {@link Origin}. It serves one thread.
 */
public final class Forecaster {
  /** A future has blown up once a node is this many times its {@link #reach} from its mean. */
  static final double BLOWN = 1000;

  final ForecastFamily family;
  final PreparedProblem prepared;
  final Problem posed;
  final boolean periodic;
  final double step;

  /** The run's series that had the weights of the forecast, and whether each has its own levels. */
  final List<Series> fitted;

  final boolean levelsBySeries;

  /** The rows that the levels at the origin were fitted to. */
  final int levelRows;

  /**
   * The run's transition whose levels are like those at the origin, and whether the origin is from
   * other data.
   */
  final int likeTransition;

  final boolean foreign;
  final double[] means;
  final double[] deviations;

  /** The value of a node that is off: zero, or the least of any node if that is lower. */
  final double off;

  private final Dataset data;
  private final Origin origin;
  private final BitSet inputs;
  private final List<DoubleSummaryStatistics> ranges;
  private final Simulation.Maker simulations;

  public Forecaster(PreparedProblem prepared, Origin given) {
    this.prepared = prepared;
    posed = prepared.posed();
    periodic = posed.dynamics().periodic();
    Problem problem = prepared.problem();
    family = ForecastFamily.of(problem);
    UnaryOperator<Series> inSteps = one -> family.inSteps(problem, one);
    origin =
        new Origin(
            given.series().stream().map(inSteps).toList(), given.member(), given.lastOfRun());
    step = origin.step();
    data = readings(prepared).mapped(inSteps);
    inputs = prepared.inputs();
    Membership layer = layer(data, origin.member());
    fitted = data.series().stream().filter(one -> one.membership().equals(layer)).toList();
    levelsBySeries = levelsBySeries(problem);
    double[] overall = data.means();
    Dataset alike = data.withSeries(fitted);
    means = Dense.vector(data.rows(), i -> alike.finite(i).average().orElse(overall[i]));
    deviations = alike.deviations();
    ranges = Indices.list(data.rows(), i -> data.finite(i).summaryStatistics());
    int[] responding = Indices.where(data.rows(), i -> !inputs.get(i));
    off = Arrays.stream(responding).mapToDouble(i -> range(i).getMin()).reduce(0, Math::min);
    int own = -1;
    int latest = -1;
    for (int s = 0; s < data.series().size(); s++) {
      if (data.series().get(s).membership().equals(layer)) {
        latest = s;
        own = Arrays.deepEquals(data.series().get(s).states(), origin.last().states()) ? s : own;
      }
    }
    int like = own >= 0 ? own : latest;
    levelRows = data.withSeries(levelsBySeries ? origin.series() : fitted).transitions(0);
    foreign = own < 0;
    likeTransition =
        data.withSeries(data.series().subList(0, like + 1))
                .transitions(problem.linearised() == null ? problem.solver().history() : 0)
            - 1;
    simulations = family.simulations(this, given.last());
  }

  private static boolean levelsBySeries(Problem problem) {
    return problem.linearised() != null && problem.transitions().baseline().bySeries();
  }

  /**
   * A run's data in the user's units, with a node for each variable, and without the readings that
   * were set aside.
   */
  public static Dataset readings(PreparedProblem prepared) {
    Dataset data = (prepared.variables() == null ? prepared.posed() : prepared.observed()).data();
    Preparation.Path path = prepared.preparation().path();
    if (path == null || path.outliers().stream().allMatch(BitSet::isEmpty)) {
      return data;
    }
    List<Series> kept = new ArrayList<>();
    int first = 0;
    for (Series series : data.series()) {
      double[][] states = Dense.copy(series.states());
      for (int i = 0; i < path.outliers().size(); i++) {
        int node = i;
        path.outliers().get(i).get(first, first + states.length).stream()
            .forEach(t -> states[t][node] = Double.NaN);
      }
      kept.add(series.withStates(states));
      first += states.length;
    }
    return data.withSeries(kept);
  }

  /** A subject's own layer under a condition; failing that, its last. */
  private static Membership layer(Dataset data, Membership wanted) {
    List<Membership> own =
        Layers.of(data.series()).members().stream()
            .filter(member -> member.subject().equals(wanted.subject()))
            .toList();
    return own.contains(wanted) ? wanted : own.get(own.size() - 1);
  }

  /** From the end of one of a run's own series, with some member's weights. */
  public static Origin origin(PreparedProblem prepared, int series, Membership member) {
    List<Series> all = readings(prepared).series();
    Series last = all.get(series);
    boolean bySeries = levelsBySeries(prepared.problem());
    List<Series> alike =
        all.subList(0, series + 1).stream()
            .filter(one -> one.membership().equals(last.membership()))
            .filter(one -> !bySeries || one.label().equals(last.label()))
            .filter(one -> !bySeries || one.levelsSince() == last.levelsSince())
            .toList();
    return new Origin(alike, member, series == all.size() - 1);
  }

  /** Whether the parameters of some subject matter to it. */
  public boolean needs(Membership owner) {
    return owner.subject().isEmpty() || owner.subject().equals(origin.member().subject());
  }

  public Simulation of(Sample draw, long seed) {
    return simulations.of(
        data.layers() == 1 ? draw : ofMember(draw), new RandomStream(seed, "start"));
  }

  /**
   * With the weights of the forecast's layer. Under a condition that a subject never had, the
   * population's difference is added.
   */
  private Sample ofMember(Sample draw) {
    Membership layer = fitted.get(0).membership();
    SortedMap<Long, Double> weights = new TreeMap<>();
    // Under equations all subjects respond alike to an input.
    draw.network()
        .times((i, j) -> j < prepared.problem().columns() || !inputs.get(j) ? 0 : 1)
        .forEach((i, j, weight) -> weights.put(Network.key(i, j), weight));
    for (Parameter parameter : draw.parameters()) {
      int[] sources = parameter.sources();
      String condition = parameter.owner().condition();
      int sign =
          switch (parameter.name()) {
            case Parameter.WEIGHT -> parameter.owner().equals(layer) ? 1 : 0;
            case Parameter.DIFFERENCE ->
                Boolean.compare(
                    condition.equals(origin.member().condition()),
                    condition.equals(layer.condition()));
            default -> 0;
          };
      for (int n = 0; sign != 0 && sources != null && n < sources.length; n++) {
        long key = Network.key(parameter.targets()[n], sources[n]);
        weights.merge(key, sign * parameter.values()[n], Double::sum);
      }
    }
    Network network = Network.of(data.rows(), data.columns(), weights);
    return new Sample(draw.step(), draw.loss(), draw.dataLoss(), network);
  }

  /** Whether the run has effects within a step, which a simulation leaves to the noise. */
  public boolean sameTime() {
    return family.sameTime(prepared.problem());
  }

  public Origin origin() {
    return origin;
  }

  public List<Node> nodes() {
    return data.targets();
  }

  public List<Node> sources() {
    return data.sources();
  }

  public BitSet inputs() {
    return inputs;
  }

  /** The values that a node had in the run's data. */
  public DoubleSummaryStatistics range(int node) {
    return ranges.get(node);
  }

  /** How far a node is known to get from its mean. A phase has no limit. */
  double reach(int node, Scenario scenario) {
    double most = range(node).getMax();
    double reach = Math.max(most - range(node).getMin(), Math.abs(most)) + deviations[node];
    double push = scenario.plain() ? 0 : Math.abs(scenario.pushes().getOrDefault(node, 0.0));
    return periodic ? Double.MAX_VALUE / 1e6 : reach + push;
  }

  boolean blown(int node, double value, Scenario scenario) {
    return !(Math.abs(value - means[node]) <= BLOWN * reach(node, scenario));
  }

  /** What a change of a node is measured against. */
  double scale(int node) {
    return periodic ? 1 : deviations[node];
  }

  Scenario usualPush(int node) {
    double amount = inputs.get(node) ? deviations[node] : family.push(this, node);
    return new Scenario(Map.of(), Map.of(node, amount), Set.of(), Map.of());
  }

  Scenario usualHold(int node) {
    double value = inputs.get(node) ? means[node] + deviations[node] : family.hold(this, node);
    return new Scenario(Map.of(node, value), Map.of(), Set.of(), Map.of());
  }
}
