package dev.edgewise.targets.study;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A Gibbs sampler over the edges of a study, one target's {@link MixedModel} at a time. Each layer
 * has its own noise at each target. The other end of an undirected edge adds its likelihood along
 * that edge.
 */
public final class LayerSampler {
  /** The rows' worth of belief that a layer's noise is like the others'. */
  private static final double NOISE_FREEDOM = 4;

  /** The share of the response's size that a weight which matters explains. */
  private static final double USUAL_EFFECT = 0.3;

  /** The share of the response that rounding leaves unexplained at best. */
  private static final double ROUNDING = 1e-11;

  private static final int QUICK_SWEEPS = 20;

  private final List<LayerMoments> targets;
  private final Layers layers;
  private final boolean directed;
  private final long possible;
  private final LayerEdge[][] edges;
  private final List<LayerEdge> distinct = new ArrayList<>();
  private final LayerPrior prior;
  private final MixedModel model;

  /** By target: the variance of each layer's noise, and that of a usual layer. */
  private final double[][] noise;

  private final double[] usualNoise;
  private final double[] losses;
  private boolean choosing = true;

  /**
   * An undirected network needs all its targets. Of {@code possible} edges the moments may hold
   * only some.
   */
  public LayerSampler(List<LayerMoments> targets, Layers layers, boolean directed, long possible) {
    this.targets = targets;
    this.layers = layers;
    this.directed = directed;
    this.possible = possible;
    model = new MixedModel(layers);
    prior = new LayerPrior(layers, USUAL_EFFECT * usual(this::unit));
    edges = new LayerEdge[targets.size()][];
    for (int n = 0; n < edges.length; n++) {
      LayerMoments target = targets.get(n);
      edges[n] = new LayerEdge[target.sources().length];
      for (int place = 0; place < edges[n].length; place++) {
        int source = target.sources()[place];
        if (!directed && source < n) {
          edges[n][place] = edges[source][place(source, n)];
        } else {
          edges[n][place] =
              new LayerEdge(Arrays.binarySearch(target.certain(), source) >= 0, layers);
          Arrays.setAll(edges[n][place].spreads, prior::centre);
          distinct.add(edges[n][place]);
        }
      }
    }
    noise = new double[edges.length][layers.count()];
    usualNoise = new double[edges.length];
    losses = new double[edges.length];
  }

  private int place(int target, int source) {
    return Arrays.binarySearch(targets.get(target).sources(), source);
  }

  private double[] response(int n) {
    return targets.get(n).product(targets.get(n).sources().length, targets.get(n).sources().length);
  }

  /** The weight at which a column is as large as the response. */
  private double unit(int n, int place) {
    double size = Arrays.stream(targets.get(n).product(place, place)).sum();
    return Math.sqrt(Arrays.stream(response(n)).sum() / size);
  }

  /** What all layers together know of one weight. */
  private double information(int n, int place) {
    return Dense.sum(layers.count(), l -> targets.get(n).product(place, place)[l] / noise[n][l]);
  }

  /** The median of some positive size, by target and place; 1 if there is none. */
  private double usual(Network.Entries size) {
    DoubleStream.Builder sizes = DoubleStream.builder();
    forEachPlace((n, place) -> sizes.add(size.get(n, place)));
    double median =
        Quantiles.median(sizes.build().filter(each -> each > 0 && Double.isFinite(each)).toArray());
    return Double.isNaN(median) ? 1 : median;
  }

  private void forEachPlace(BiConsumer<Integer, Integer> action) {
    for (int n = 0; n < targets.size(); n++) {
      for (int place = 0; place < targets.get(n).sources().length; place++) {
        action.accept(n, place);
      }
    }
  }

  private double entry(Network.Entries entries, int n, int place) {
    return entries.get(targets.get(n).target(), targets.get(n).sources()[place]);
  }

  /** By the place of their sources. The array is shared. */
  public LayerEdge[] edges(int target) {
    return edges[target];
  }

  /** The variance of a target's noise, by layer. The array is shared. */
  public double[] noise(int target) {
    return noise[target];
  }

  public double density() {
    return prior.edges.density();
  }

  /** The sum of squares that was left when the noise was last drawn. */
  public double loss() {
    return Arrays.stream(losses).sum();
  }

  /** Adds what is known of each pair to its edge's prior log odds. */
  public void tilt(Network.Entries known) {
    forEachPlace((n, place) -> edges[n][place].tilt = entry(known, n, place));
  }

  /** From now on the edges are those of a network. */
  public void holdTo(Network network) {
    choosing = false;
    forEachPlace(
        (n, place) ->
            edges[n][place].present =
                edges[n][place].certain || entry(network::get, n, place) != 0);
  }

  /** A short run, which is the same each time. */
  public void settle() {
    IntStream.range(0, QUICK_SWEEPS)
        .forEach(step -> sweep(true, new RandomStream(0, "quick layers", step)));
  }

  /** The first target's weights, by place and layer, over a short run. */
  double[][] meanWeights() {
    settle();
    double[][] means = new double[edges[0].length][layers.count()];
    for (int step = 0; step < QUICK_SWEEPS; step++) {
      sweep(true, new RandomStream(0, "mean layers", step));
      for (int place = 0; place < means.length; place++) {
        SeriesKernels.create().add(means[place], 1.0 / QUICK_SWEEPS, edges[0][place].weights);
      }
    }
    return means;
  }

  /** While it is {@code warming}, it also tunes the priors' fixed scales. */
  public void sweep(boolean warming, RandomStream random) {
    IntStream.range(0, edges.length).forEach(n -> drawNoise(n, warming, random));
    if (warming) {
      prior.setFloor(usual(this::information));
    }
    IntStream.range(0, edges.length).forEach(n -> visit(n, random));
    prior.update(distinct.stream().filter(LayerEdge::present).toList(), possible, random);
  }

  /** By layer: the product of a column, or of the response, with what the weights leave. */
  private double[] withResiduals(int n, int column) {
    LayerMoments target = targets.get(n);
    double[] sums = target.product(edges[n].length, column).clone();
    for (int place = 0; place < edges[n].length; place++) {
      double[] weights = edges[n][place].weights;
      double[] products = target.product(place, column);
      for (int l = 0; edges[n][place].present && l < sums.length; l++) {
        sums[l] -= weights[l] * products[l];
      }
    }
    return sums;
  }

  private void drawNoise(int n, boolean warming, RandomStream random) {
    double[] freedom = targets.get(n).freedom();
    double[] squares = withResiduals(n, edges[n].length);
    for (int place = 0; place < edges[n].length; place++) {
      if (edges[n][place].present) {
        double[] weights = edges[n][place].weights;
        double[] products = withResiduals(n, place);
        Arrays.setAll(squares, l -> squares[l] - weights[l] * products[l]);
      }
    }
    Arrays.setAll(squares, l -> Math.max(squares[l], ROUNDING * response(n)[l]));
    losses[n] = Arrays.stream(squares).sum();
    if (warming) {
      double median =
          Quantiles.median(
              IntStream.range(0, squares.length)
                  .filter(l -> freedom[l] > 0 && squares[l] > 0)
                  .mapToDouble(l -> squares[l] / freedom[l])
                  .toArray());
      usualNoise[n] = median > 0 ? median : 1;
    }
    Arrays.setAll(
        noise[n],
        l ->
            targets.get(n).inflation()
                * (squares[l] + NOISE_FREEDOM * usualNoise[n])
                / (2 * random.gamma((freedom[l] + NOISE_FREEDOM) / 2)));
  }

  /** A target's products over its noise, with what the other ends of its edges say. */
  private double[][][] likelihood(int n) {
    LayerMoments target = targets.get(n);
    int count = edges[n].length;
    double[] precisions = Arrays.stream(noise[n]).map(variance -> 1 / variance).toArray();
    double[][][] products = new double[count + 1][][];
    for (int a = 0; a <= count; a++) {
      double[][] row = target.products()[a];
      products[a] = Dense.rows(row.length, b -> Columns.product(row[b], precisions));
    }
    Arrays.fill(products[count][count], 0);
    for (int place = 0; place < count; place++) {
      SeriesKernels.create().add(products[count][place], 1, target.bias()[place]);
      int far = target.sources()[place];
      if (!directed && far != n) {
        int back = place(far, n);
        double[] sizes = targets.get(far).product(back, back);
        double[] scores = withResiduals(far, back);
        for (int l = 0; l < sizes.length; l++) {
          products[place][place][l] += sizes[l] / noise[far][l];
          products[count][place][l] +=
              (scores[l] + sizes[l] * edges[n][place].weights[l]) / noise[far][l]
                  + targets.get(far).bias()[back][l];
        }
      }
    }
    return products;
  }

  private void visit(int n, RandomStream random) {
    double[][][] products = likelihood(n);
    DoubleSupplier evidence = () -> model.evidence(products, edges[n], prior);
    double now = evidence.getAsDouble();
    for (int place : random.permutation(edges[n].length)) {
      LayerEdge edge = edges[n][place];
      if (choosing && !edge.certain) {
        now = choose(edge, now, evidence, random);
      }
      if (edge.present) {
        now = reshape(edge, now, evidence, random);
      } else {
        Arrays.fill(edge.weights, 0);
      }
    }
    // The last proposal may have been refused, and the draw needs the factors of what was kept.
    model.evidence(products, edges[n], prior);
    model.draw(random);
  }

  /** Draws whether an edge is present, and returns the evidence of the outcome. */
  private double choose(LayerEdge edge, double now, DoubleSupplier evidence, RandomStream random) {
    boolean was = edge.present;
    if (!was) {
      prior.imagine(edge, random);
    }
    edge.present = !was;
    double other = evidence.getAsDouble();
    edge.evidence = was ? now - other : other - now;
    edge.odds = edge.evidence + prior.edges.logOdds() + edge.tilt;
    edge.present = random.uniform() * (1 + Math.exp(-edge.odds)) < 1;
    return edge.present == was ? now : other;
  }

  /** Moves an edge's spreads, and its difference under one condition. */
  private double reshape(
      LayerEdge edge, double before, DoubleSupplier evidence, RandomStream random) {
    double now = before;
    for (int level = 0; level < LayerPrior.levels(layers); level++) {
      double old = edge.spreads[level];
      edge.spreads[level] +=
          random.gaussian()
              * (random.uniform() < 0.5 ? 0.8 : 2 / Math.sqrt(layers.subjects().size()));
      double other = evidence.getAsDouble();
      double gain =
          other - now + prior.logDensity(level, edge.spreads[level]) - prior.logDensity(level, old);
      boolean taken = random.logUniform() < gain;
      now = taken ? other : now;
      edge.spreads[level] = taken ? edge.spreads[level] : old;
    }
    if (edge.differs.length > 1) {
      int condition = 1 + random.below(edge.differs.length - 1);
      edge.differs[condition] ^= true;
      double other = evidence.getAsDouble();
      boolean taken =
          random.logUniform()
              < other - now + (edge.differs[condition] ? 1 : -1) * prior.differing.logOdds();
      now = taken ? other : now;
      edge.differs[condition] ^= !taken;
    }
    return now;
  }

  /**
   * The log Bayes factor of one more column, at the likeliest of some usual spreads. Its products
   * are by layer, and over the noise.
   */
  public double evidence(double[] sizes, double[] scores) {
    LayerEdge edge = new LayerEdge(false, layers);
    edge.present = true;
    double[][][] products = {{sizes}, {scores, new double[sizes.length]}};
    double best = Double.NEGATIVE_INFINITY;
    for (double step : new double[] {-0.5, 0, 0.5}) {
      Arrays.setAll(edge.spreads, level -> prior.centre(level) + step);
      best = Math.max(best, model.evidence(products, new LayerEdge[] {edge}, prior));
    }
    return best;
  }

  public void exchange(Checkpoint state) throws IOException {
    prior.exchange(state);
    state.exchange(usualNoise);
    for (LayerEdge edge : distinct) {
      edge.exchange(state);
    }
  }
}
