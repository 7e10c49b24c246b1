package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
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
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The kernel of a study with subjects or conditions. Its network is the population's: the mean over
 * all conditions, each by its number of subjects.
 */
final class LayerChain implements Kernel {
  private final Problem problem;
  private final Layers layers;
  private final List<LayerMoments> targets;
  private final LayerSampler sampler;
  private final long seed;
  private final int warmup;
  private final int stride;
  private final double[] shares;

  /**
   * By target, and then by place: its delays; and sums over the sweeps of its probability, log odds
   * and evidence.
   */
  private final double[][][] delays;

  private final double[][][] sums;
  private long step;

  /** The layers' own weights are part of a draw once in {@code stride} draws. */
  LayerChain(
      Problem problem,
      IntFunction<LayerRows> rowsOf,
      Chain chain,
      DrawSchedule schedule,
      int stride) {
    this.problem = problem;
    warmup = schedule.warmup();
    this.stride = stride * schedule.thin();
    layers = Layers.of(problem.data().series());
    int[] block = chain.targets(problem.rows()).all();
    seed = RandomStream.derive(chain.seed(), "block", block[0]);
    List<LayerRows> rows = Arrays.stream(block).mapToObj(rowsOf).toList();
    targets = LayerMoments.of(rows);
    sampler =
        new LayerSampler(
            targets,
            layers,
            problem.directed(),
            problem.directed()
                ? Arrays.stream(block)
                    .flatMap(i -> Arrays.stream(problem.candidates(i)).filter(j -> j != i))
                    .count()
                : problem.pairs());
    sampler.tilt(Sampling.knowledge(problem));
    shares =
        Dense.vector(layers.conditions().size(), c -> layers.size(c) / (double) layers.count());
    delays =
        IntStream.range(0, block.length)
            .mapToObj(n -> Dense.rows(targets.get(n).sources(), rows.get(n)::delays))
            .toArray(double[][][]::new);
    sums =
        targets.stream()
            .map(target -> new double[target.sources().length][3])
            .toArray(double[][][]::new);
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
  public void sweep(long next) {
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
  public double loss() {
    return sampler.loss();
  }

  @Override
  public Network draw(RandomStream random, Parameter.Builder rest) {
    Network.Builder network = new Network.Builder(problem.rows(), problem.columns(), 0);
    forEach(
        (n, place, edge) -> {
          int i = targets.get(n).target();
          int j = targets.get(n).sources()[place];
          double mean = weight(mean(edge));
          if (edge.present() && mean != 0 && problem.allows(i, j)) {
            network.add(i, j, mean);
            if (layers.population()) {
              rest.edge(Parameter.SPREAD, i, j, weight(mean(edge) + edge.spread(layers)) - mean);
            }
            for (int c = 1; c < shares.length; c++) {
              if (edge.mean(c) != edge.mean(0)) {
                rest.edge(
                    Parameter.DIFFERENCE,
                    new Membership("", layers.conditions().get(c)),
                    i,
                    j,
                    weight(edge.mean(c)) - weight(edge.mean(0)));
              }
            }
          }
          for (int l = 0;
              edge.present() && mean != 0 && (step - warmup) % stride == 0 && l < layers.count();
              l++) {
            rest.edge(Parameter.WEIGHT, layers.members().get(l), i, j, weight(edge.weights()[l]));
          }
        });
    return network.build();
  }

  @Override
  public SortedMap<String, Double> statistics() {
    return new TreeMap<>(Map.of("density", sampler.density()));
  }

  @Override
  public void finish(SampleSink sink, long sweeps, long draws) throws IOException {
    for (int n = 0; n < targets.size(); n++) {
      LayerMoments target = targets.get(n);
      int[] places =
          Indices.where(
              sums[n].length, place -> problem.allows(target.target(), target.sources()[place]));
      double[][] own = sums[n];
      double[][] lags = delays[n];
      sink.edgeParameter(
          EdgeParameters.CANDIDATES,
          target.target(),
          EdgeParameters.ALL,
          Arrays.stream(places).mapToDouble(place -> target.sources()[place]).toArray());
      for (int k = 0; k < 3; k++) {
        int kind = k;
        sink.edgeParameter(
            EdgeParameters.OF_CANDIDATES.get(k),
            target.target(),
            EdgeParameters.ALL,
            Arrays.stream(places)
                .mapToDouble(place -> own[place][kind] / (double) sweeps)
                .toArray());
      }
      sink.edgeParameter(
          EdgeParameters.LAGS,
          target.target(),
          EdgeParameters.ALL,
          Arrays.stream(places)
              .boxed()
              .flatMapToDouble(place -> Arrays.stream(lags[place]))
              .toArray());
    }
  }

  @Override
  public void exchange(Checkpoint state) throws IOException {
    sampler.exchange(state);
    state.exchange(Arrays.stream(sums).flatMap(Arrays::stream).toList());
  }
}
