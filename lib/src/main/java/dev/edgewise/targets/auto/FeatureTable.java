package dev.edgewise.targets.auto;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family;
import dev.edgewise.model.likelihood.StepWeights;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The features of every node at every transition, in standard units. A series is padded with its
 * first value, so that short ones lose no rows to the lags.
 */
public final class FeatureTable {
  /** The highest power of a source's state. */
  static final int DEGREE = 3;

  /**
   * One column of a source's group.
   *
   * @param lag the steps from the source's state to the one that is predicted
   * @param degree of the polynomial in the source's state
   * @param partner what that is multiplied by
   */
  public record Feature(int lag, int degree, Partner partner) {
    Feature(int lag, int degree) {
      this(lag, degree, Partner.NONE);
    }

    /** For an edge that acts some steps later. */
    String name(int shift) {
      String what =
          partner == Partner.TARGET
              ? "product with the target at "
              : partner == Partner.INPUT
                  ? "product with the target's input at "
                  : degree > 1 ? "power " + degree + " at " : "";
      return what + "lag " + (lag + shift);
    }

    boolean alone() {
      return partner == Partner.NONE;
    }
  }

  /** What a source may interact with. */
  public enum Partner {
    NONE,
    TARGET,
    /** The sum of what the target gets from all its sources, as far as a linear fit tells. */
    INPUT
  }

  final Problem problem;
  final Transitions transitions;
  public final Surroundings surroundings;

  /** The length of each step, over that of a usual one. */
  final double[] steps;

  private final List<Feature> features = new ArrayList<>();
  private final int[] shapes;
  private final double[][] states;

  /** The same without the sensors' noise, if that was filtered out. */
  private final double[][] known;

  private final double[] means;
  private final double[] deviations;
  private final Polynomials[] polynomials;

  /** For each transition, the row that it starts from, and the first row of its series. */
  private final int[] rows;

  private final int[] firstRows;

  /** By node and feature. A product is held as the source's state. */
  private final double[][][] columns;

  private final Map<Long, double[][]> shifted = new ConcurrentHashMap<>();
  private final Map<Integer, CandidateGram> driven = new ConcurrentHashMap<>();
  private final Map<Integer, CandidateGram> grams = new ConcurrentHashMap<>();

  private @Nullable FeatureTable past;

  /** The problem is on a reconstructed path, and its model has feature groups. */
  public static FeatureTable of(Problem problem) {
    return problem.table(FeatureTable.class, own -> new FeatureTable(own, true));
  }

  private FeatureTable(Problem problem, boolean sameTime) {
    this.problem = problem;
    transitions = problem.transitions();
    Family.Delays delays = problem.family().delays();
    features.add(new Feature(1, 1));
    surroundings = transitions.surroundings();
    if (sameTime && (delays.sameTime() || surroundings.sameTime())) {
      features.add(new Feature(0, 1));
    }
    int straight = features.size();
    IntStream.rangeClosed(2, DEGREE).forEach(degree -> features.add(new Feature(1, degree)));
    int curved = features.size();
    IntStream.rangeClosed(2, surroundings.shifts().length == 0 ? delays.longest() : delays.window())
        .forEach(lag -> features.add(new Feature(lag, 1)));
    features.add(new Feature(1, 1, Partner.TARGET));
    features.add(new Feature(1, 1, Partner.INPUT));
    shapes = new int[] {straight, curved, features.size()};
    Dataset data = problem.data();
    Timeline timeline = transitions.timeline();
    rows = IntStream.range(0, timeline.length()).map(timeline::row).toArray();
    firstRows = new int[rows.length];
    Arrays.setAll(firstRows, t -> timeline.row(timeline.seriesStart(timeline.series(t))));
    steps =
        Arrays.stream(StepWeights.of(data.series(), 0))
            .map(weight -> 1 / (weight * weight))
            .toArray();
    means = data.means();
    deviations = data.deviations();
    states =
        Dense.rows(
            data.rows(),
            i -> Arrays.stream(data.column(i)).map(x -> (x - means[i]) / deviations[i]).toArray());
    known = surroundings.filtered().length == 0 ? states : surroundings.filtered();
    polynomials = new Polynomials[known.length];
    Arrays.setAll(polynomials, i -> new Polynomials(known[i], DEGREE));
    columns = new double[data.rows()][][];
    Arrays.setAll(columns, i -> delayed(i, 0));
  }

  /** Whether sources may act within a step. Nothing can be forecast from that. */
  public boolean sameTime() {
    return features.stream().anyMatch(feature -> feature.lag == 0);
  }

  /** The same table without such effects. */
  public synchronized FeatureTable ofThePast() {
    if (past == null) {
      past = !sameTime() ? this : new FeatureTable(problem, false);
    }
    return past;
  }

  /** A polynomial in a node's state, some steps before the end of each transition. */
  double[] column(int node, int lag, int degree) {
    double[] column = lagged((lag == 0 ? states : known)[node], lag);
    for (int t = 0; degree > 1 && t < column.length; t++) {
      column[t] = polynomials[node].at(degree, column[t]);
    }
    return column;
  }

  /** Values by row, some steps before the end of each transition. */
  public double[] lagged(double[] values, int lag) {
    double[] column = new double[rows.length];
    for (int t = 0; t < column.length; t++) {
      column[t] = values[Math.max(firstRows[t], rows[t] + 1 - lag)];
    }
    return column;
  }

  /** A target's {@link Partner#INPUT}, standardised; zeros if it has no sources. */
  double[] input(int target) {
    double[] sum = rawInput(target);
    double deviation = Dataset.deviation(sum);
    return Arrays.stream(sum).map(x -> x / deviation).toArray();
  }

  private Network pilot() {
    return Objects.requireNonNull(Objects.requireNonNull(problem.linearised()).pilot()).network();
  }

  private double[] rawInput(int target) {
    double[] sum = new double[length()];
    for (int source : pilot().sources(target)) {
      double weight = source == target ? 0 : pilot().get(target, source) * deviations[source];
      SeriesKernels.create().add(sum, weight, columns[source][0]);
    }
    return sum;
  }

  /** What each source's last state adds to that input of each target. */
  Network inputWeights() {
    double[] sizes = Dense.vector(nodes(), i -> Dataset.deviation(rawInput(i)));
    return pilot().times((i, j) -> i == j ? 0 : deviations[j] / sizes[i]);
  }

  /** The polynomial of some degree in a node's standard state. */
  double power(int node, int degree, double state) {
    return polynomials[node].at(degree, state);
  }

  /** A state of the problem, in standard units. */
  public double standardised(int node, double state) {
    return (state - means[node]) / deviations[node];
  }

  /** The other variables of a variable's node; none where each node has only one. */
  int[] siblings(int variable) {
    List<Node> all = problem.data().targets();
    List<String> names = all.get(variable).variables();
    int first = variable - names.indexOf(all.get(variable).name());
    return IntStream.range(first, first + names.size()).filter(j -> j != variable).toArray();
  }

  /** A source's columns, for an edge that acts some steps later. */
  double[][] group(int source, int shift) {
    return shift == 0
        ? columns[source]
        : shifted.computeIfAbsent(Network.key(source, shift), key -> delayed(source, shift));
  }

  /** The same, worked out afresh. */
  double[][] delayed(int source, int shift) {
    return features.stream()
        .map(feature -> column(source, feature.lag + shift, feature.degree))
        .toArray(double[][]::new);
  }

  /** A node's readings in standard units, by row. The array is shared. */
  public double[] readings(int node) {
    return states[node];
  }

  public List<Feature> features() {
    return features;
  }

  /** The features that are a source's state itself, the earliest first. */
  public int[] straightLags() {
    return IntStream.range(0, features.size())
        .filter(k -> features.get(k).alone() && features.get(k).degree == 1)
        .boxed()
        .sorted(Comparator.comparing(k -> features.get(k).lag))
        .mapToInt(k -> k)
        .toArray();
  }

  /**
   * The sign of the earliest of their coefficients that is at least half the largest. Later lags
   * often undo part of the first.
   */
  public static int sign(double[] coefficients) {
    double largest = Arrays.stream(coefficients).map(Math::abs).max().orElse(0);
    DoubleStream strong =
        Arrays.stream(coefficients).filter(value -> 2 * Math.abs(value) >= largest);
    return strong.findFirst().orElse(1) < 0 ? -1 : 1;
  }

  /** How many of the leading features an edge has if it is straight, curved, or anything at all. */
  public int[] shapes() {
    return shapes;
  }

  public int nodes() {
    return states.length;
  }

  public int length() {
    return rows.length;
  }

  /** Whether a node was seen at both ends of a transition. */
  public boolean complete(int node, int transition) {
    return transitions.observed(node, transition)
        && (rows[transition] == firstRows[transition]
            || transitions.observed(node, transition - 1));
  }

  /** Evenly spaced states across nearly all of a node's range, in standard units. */
  public double[] grid(int node, int points) {
    double low = Quantiles.of(states[node], 0.01);
    double high = Quantiles.of(states[node], 0.99);
    return Dense.vector(points, n -> low + (high - low) * n / (points - 1));
  }

  /** A standard state in the units of the problem. */
  public double unstandardised(int node, double state) {
    return means[node] + deviations[node] * state;
  }

  /** Each feature of a source that stays at one state, with the target at its mean. */
  public double[] at(int source, double state) {
    return features.stream()
        .mapToDouble(
            feature -> !feature.alone() ? 0 : polynomials[source].at(feature.degree, state))
        .toArray();
  }

  /** The covariance of a source's features. A product is taken to be unrelated to the others. */
  public double[][] covariance(int source) {
    SeriesKernels kernels = SeriesKernels.create();
    return Dense.matrix(
        features.size(),
        features.size(),
        (a, b) ->
            a != b && !(features.get(a).alone() && features.get(b).alone())
                ? 0
                : kernels.dot(columns[source][a], columns[source][b]) / length());
  }

  /** Of all a target's candidates, without the drivers. */
  CandidateGram undriven(int target) {
    IntFunction<CandidateGram> made =
        i -> new CandidateGram(new TargetRegression(this, i), problem.candidates(i));
    return problem.dimensions().large()
        ? made.apply(target)
        : grams.computeIfAbsent(target, made::apply);
  }

  /** The same with the problem's own draw of them. */
  CandidateGram gram(int target) {
    return surroundings.drivers().length == 0
        ? undriven(target)
        : driven.computeIfAbsent(target, i -> undriven(i).driven(surroundings.drivers()));
  }

  public TargetRegression regression(int target) {
    return problem.dimensions().large()
        ? new TargetRegression(this, target)
        : gram(target).regression;
  }
}
