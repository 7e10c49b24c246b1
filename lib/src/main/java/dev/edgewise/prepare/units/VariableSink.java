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
import java.util.stream.DoubleStream;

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
    Network.Visitor toNodes =
        (i, j, weight) ->
            joined.merge(Network.key(variables.owner(i), variables.owner(j)), weight, join);
    sample.network().forEach(toNodes);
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
    for (int target = 0; target < variables.nodes(); target++) {
      int[] sources = given.candidates(target);
      for (String name : EdgeParameters.OF_CANDIDATES) {
        DoubleStream.Builder all = DoubleStream.builder();
        for (int source : sources) {
          Arrays.stream(joined(name, pairs(name, target, source))).forEach(all);
        }
        sink.edgeParameter(name, target, EdgeParameters.ALL, all.build().toArray());
      }
      for (int source : sources) {
        double[][] lags = pairs(EdgeParameters.LAGS, target, source);
        int best = Dense.argMax(lags.length, n -> Arrays.stream(lags[n]).sum());
        int from = variables.first(source) + best % variables.count(source);
        int to = variables.first(target) + best / variables.count(source);
        double[] effect = parameters.get(List.of(EdgeParameters.EFFECT, to, from));
        double[] carriers = Dense.column(pairs(EdgeParameters.PROBABILITY, target, source), 0);
        sink.edgeParameter(EdgeParameters.CARRIERS, target, source, carriers);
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
  private double[][] pairs(String name, int target, int source) {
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
    return pairs.toArray(double[][]::new);
  }

  private static double[] joined(String name, double[][] pairs) {
    DoubleBinaryOperator join =
        name.equals(EdgeParameters.PROBABILITY)
            ? (p, q) -> p + q - p * q
            : name.equals(EdgeParameters.LAGS) ? Double::sum : Math::max;
    return Dense.vector(
        pairs[0].length, n -> Arrays.stream(Dense.column(pairs, n)).reduce(join).orElse(0));
  }
}
