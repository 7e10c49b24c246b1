package dev.edgewise.prepare.units;

import dev.edgewise.data.Network;
import dev.edgewise.data.Variables;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.ForwardingSink;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;

/**
 * Passes on a chain of {@link Variables} as one of their nodes. Two nodes are joined if any of
 * their variables are, and the size of the edge is the root of the summed squares of those effects.
 */
public final class VariableSink extends ForwardingSink {
  private final Variables variables;
  private final Problem given;
  private final Problem problem;
  private final Units units;

  /** The parameters of the variables' edges, by name, target and source. */
  private final Map<List<Object>, double[]> parameters = new HashMap<>();

  /** {@code given} is the problem of the nodes, and {@code problem} that of the variables. */
  public VariableSink(
      Variables variables, Problem given, Problem problem, Units units, SampleSink sink) {
    super(sink);
    this.variables = variables;
    this.given = given;
    this.problem = problem;
    this.units = units;
  }

  @Override
  public void sample(Sample sample) throws IOException {
    SortedMap<Long, Double> joined = new TreeMap<>();
    BinaryOperator<Double> join =
        (one, other) -> Math.copySign(Math.hypot(one, other), one + other);
    sample
        .network()
        .forEach(
            (i, j, weight) ->
                joined.merge(Network.key(variables.owner(i), variables.owner(j)), weight, join));
    Network network = Network.of(variables.nodes(), variables.nodes(), joined);
    sink.sample(
        new Sample(sample.step(), sample.loss(), sample.dataLoss(), network)
            .with(sample.parameters()));
  }

  @Override
  public void edgeParameter(String name, int target, int source, double... values) {
    parameters.put(List.of(name, target, source), values);
  }

  /** Emits the parameters of the nodes' edges. Call it once the chain has ended. */
  public void finish() throws IOException {
    for (int node = 0; node < variables.nodes(); node++) {
      int target = node;
      int[] sources = given.candidates(target);
      for (String name : EdgeParameters.OF_CANDIDATES) {
        sink.edgeParameter(
            name,
            target,
            EdgeParameters.ALL,
            Arrays.stream(sources)
                .boxed()
                .flatMapToDouble(source -> Arrays.stream(joined(name, pairs(name, target, source))))
                .toArray());
      }
      for (int source : sources) {
        double[] carriers =
            pairs(EdgeParameters.LAGS, target, source).stream()
                .mapToDouble(shares -> Arrays.stream(shares).sum())
                .toArray();
        int best = Dense.argMax(carriers.length, n -> carriers[n]);
        int from = variables.first(source) + best % variables.count(source);
        int to = variables.first(target) + best / variables.count(source);
        double[] effect = parameters.get(List.of(EdgeParameters.EFFECT, to, from));
        sink.edgeParameter(
            EdgeParameters.CARRIERS,
            target,
            source,
            pairs(EdgeParameters.PROBABILITY, target, source).stream()
                .mapToDouble(values -> values[0])
                .toArray());
        if (effect != null) {
          double[] outward = effect.clone();
          for (int n = 0; 3 * n < effect.length; n++) {
            outward[n] = units.outward(from, effect[n]);
          }
          sink.edgeParameter(EdgeParameters.EFFECT, target, source, outward);
        }
      }
    }
  }

  /**
   * A parameter of each pair of two nodes' variables. A pair that was no candidate has that of a
   * surely absent one.
   */
  private List<double[]> pairs(String name, int target, int source) {
    List<double[]> pairs = new ArrayList<>();
    for (int i = variables.first(target); i < variables.first(target + 1); i++) {
      double[] listed = parameters.get(List.of(EdgeParameters.CANDIDATES, i, EdgeParameters.ALL));
      int[] candidates =
          listed == null
              ? problem.candidates(i)
              : Arrays.stream(listed).mapToInt(j -> (int) j).toArray();
      double[] all = Objects.requireNonNull(parameters.get(List.of(name, i, EdgeParameters.ALL)));
      int each = all.length / Math.max(1, candidates.length);
      for (int j = variables.first(source); j < variables.first(source + 1); j++) {
        int place = Arrays.binarySearch(candidates, j);
        pairs.add(
            place < 0
                ? new double[Math.max(1, each)]
                : Arrays.copyOfRange(all, each * place, each * (place + 1)));
      }
    }
    return pairs;
  }

  private static double[] joined(String name, List<double[]> pairs) {
    DoubleBinaryOperator join =
        name.equals(EdgeParameters.PROBABILITY)
            ? (p, q) -> p + q - p * q
            : name.equals(EdgeParameters.LAGS) ? Double::sum : Math::max;
    return Dense.vector(
        pairs.get(0).length,
        n -> pairs.stream().mapToDouble(values -> values[n]).reduce(join).orElse(0));
  }
}
