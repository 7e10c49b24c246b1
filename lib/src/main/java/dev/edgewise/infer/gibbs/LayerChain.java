package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.study.LayerEdge;
import dev.edgewise.targets.study.LayerMoments;
import dev.edgewise.targets.study.LayerRows;
import dev.edgewise.targets.study.LayerSampler;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * The kernel of a study with subjects or conditions. Its network is the population's: the mean over
 * all conditions, each by its number of subjects.
 */
final class LayerChain extends Kernel {
  /** The draws of each chain that have the layers' own weights. */
  private static final int WHOLE_DRAWS = 50;

  private final Layers layers;
  private final List<LayerMoments> targets;
  private final LayerSampler sampler;
  private final long seed;
  private final int stride;
  private final double[] shares;

  /**
   * By target, and then by place: its delays; and sums over the sweeps of its probability, log odds
   * and evidence.
   */
  private final double[][][] delays;

  private final double[][][] sums;
  private long step;

  LayerChain(ChainSetup setup, IntFunction<LayerRows> rowsOf) {
    super(setup, 1);
    stride = Math.max(1, setup.schedule().draws() / WHOLE_DRAWS) * setup.schedule().thin();
    layers = Layers.of(problem.data().series());
    int[] block = setup.targets();
    seed = setup.blockSeed();
    List<LayerRows> rows = Arrays.stream(block).mapToObj(rowsOf).toList();
    targets = LayerMoments.of(rows);
    long pairs =
        problem.directed()
            ? Arrays.stream(block)
                .flatMap(i -> Arrays.stream(problem.candidates(i)).filter(j -> j != i))
                .count()
            : problem.pairs();
    sampler = new LayerSampler(targets, layers, problem.directed(), pairs);
    sampler.tilt(known);
    shares =
        Dense.vector(layers.conditions().size(), c -> layers.size(c) / (double) layers.count());
    delays = new double[block.length][][];
    Arrays.setAll(delays, n -> Dense.rows(targets.get(n).sources(), rows.get(n)::delays));
    sums = new double[block.length][][];
    Arrays.setAll(sums, n -> new double[delays[n].length][3]);
  }

  private interface Visitor {
    void visit(int n, int place, LayerEdge edge);
  }

  private void forEach(Visitor visitor) {
    for (int n = 0; n < targets.size(); n++) {
      for (int place = 0; place < sums[n].length; place++) {
        visitor.visit(n, place, sampler.edges(n)[place]);
      }
    }
  }

  @Override
  void sweep(long next) {
    step = next;
    sampler.sweep(step <= Math.max(1, warmup), new RandomStream(seed, "layers", step));
    if (step > warmup) {
      forEach(
          (n, place, edge) -> {
            boolean forbidden = edge.present() && weight(mean(edge)) == 0;
            sums[n][place][0] += forbidden ? 0 : 1 / (1 + Math.exp(-edge.odds()));
            sums[n][place][1] += forbidden ? 0 : edge.odds();
            sums[n][place][2] += edge.evidence();
          });
    }
  }

  private double mean(LayerEdge edge) {
    return Dense.sum(shares.length, c -> shares[c] * edge.mean(c));
  }

  /** Of a coefficient. A model without negative weights takes one for none. */
  private double weight(double coefficient) {
    double allowed = problem.dynamics().signed() ? coefficient : Math.max(0, coefficient);
    return problem.family().weight(allowed);
  }

  @Override
  double loss() {
    return sampler.loss();
  }

  @Override
  Network draw(RandomStream random, Parameter.Builder rest) {
    Network.Builder network = new Network.Builder(problem.rows(), problem.columns(), 0);
    forEach(
        (n, place, edge) -> {
          int i = targets.get(n).target();
          int j = targets.get(n).sources()[place];
          double mean = weight(mean(edge));
          if (!edge.present() || mean == 0) {
            return;
          }
          if (problem.allows(i, j)) {
            network.add(i, j, mean);
            describeVariation(edge, i, j, rest);
          }
          for (int l = 0; (step - warmup) % stride == 0 && l < layers.count(); l++) {
            rest.edge(Parameter.WEIGHT, layers.members().get(l), i, j, weight(edge.weights()[l]));
          }
        });
    return network.build();
  }

  /** How an edge differs between subjects, and between conditions. */
  private void describeVariation(LayerEdge edge, int target, int source, Parameter.Builder rest) {
    if (layers.population()) {
      double spread = weight(mean(edge) + edge.spread(layers)) - weight(mean(edge));
      rest.edge(Parameter.SPREAD, target, source, spread);
    }
    for (int c = 1; c < shares.length; c++) {
      if (edge.mean(c) != edge.mean(0)) {
        Membership condition = new Membership("", layers.conditions().get(c));
        double difference = weight(edge.mean(c)) - weight(edge.mean(0));
        rest.edge(Parameter.DIFFERENCE, condition, target, source, difference);
      }
    }
  }

  @Override
  Map<String, Double> statistics() {
    return Map.of("density", sampler.density());
  }

  @Override
  void finish(SampleSink sink, long sweeps, long draws) throws IOException {
    for (int n = 0; n < targets.size(); n++) {
      int target = targets.get(n).target();
      int[] sources = targets.get(n).sources();
      int[] places = Indices.where(sources.length, place -> problem.allows(target, sources[place]));
      double[][] own = sums[n];
      double[][] lags = delays[n];
      IntFunction<double[]> mean =
          kind -> Dense.vector(places, place -> own[place][kind] / (double) sweeps);
      double[] joined =
          Arrays.stream(places).boxed().flatMapToDouble(at -> Arrays.stream(lags[at])).toArray();
      emitCandidates(sink, target, Arrays.stream(places).map(place -> sources[place]).toArray());
      emitMeans(sink, target, mean.apply(0), mean.apply(1), mean.apply(2), joined);
    }
  }

  @Override
  void exchange(Checkpoint state) throws IOException {
    sampler.exchange(state);
    state.exchange(Arrays.stream(sums).flatMap(Arrays::stream).toList());
  }
}
