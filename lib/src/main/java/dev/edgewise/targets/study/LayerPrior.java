package dev.edgewise.targets.study;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Layers;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.prior.EdgePrior;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * What the edges of a study have in common, all of it learnt:
 *
 * <pre>
 * edge ~ Bernoulli(density),   difference ~ Bernoulli(share),   μ, δ ~ N(0, slab²)
 * log τ, log ω ~ centre + 0.6·Student(4)
 * </pre>
 *
 * <p>The slab is kept above a floor of a few standard errors. A narrower one could not be told from
 * no edge, and the probabilities would then say nothing.
 */
final class LayerPrior {
  private static final double SCATTER = 0.6;
  private static final double FREEDOM = 4;

  /**
   * Before the data, a spread is this share of a usual weight, give or take a factor of e to this
   * power.
   */
  private static final double USUAL_SPREAD = 0.3;

  private static final double SPREAD_DOUBT = 1.5;

  /** Few edges are expected to differ: the share is Beta(1, this). */
  private static final double ALIKE = 3;

  private static final double FLOOR_ERRORS = 3;
  private static final double WIDE = 100;
  private static final int METROPOLIS_STEPS = 3;

  private final Layers layers;
  private final double unit;
  private final double[] centres = new double[2];
  final EdgePrior edges = new EdgePrior(0.1, 1, 1);

  /** Whether an edge differs under a condition. */
  final EdgePrior differing = new EdgePrior(0.1, 1, ALIKE);

  private double slab;
  private double floor;

  /** The unit is the size of a weight that would matter. */
  LayerPrior(Layers layers, double unit) {
    this.layers = layers;
    this.unit = unit;
    slab = unit;
    Arrays.fill(centres, Math.log(USUAL_SPREAD * unit));
  }

  /** How many of τ and ω a study has. */
  static int levels(Layers layers) {
    return !layers.population() ? 0 : layers.repeated() ? 2 : 1;
  }

  double slabVariance(boolean certain) {
    return Math.pow(certain ? WIDE * Math.max(unit, slab) : slab, 2);
  }

  double centre(int level) {
    return centres[level];
  }

  /** The log density of the logarithm of a spread. */
  double logDensity(int level, double spread) {
    return student(spread - centres[level]);
  }

  private static double student(double distance) {
    return -(FREEDOM + 1) / 2 * Math.log1p(Math.pow(distance / SCATTER, 2) / FREEDOM);
  }

  /** Gives an absent edge what it would have if it were present. */
  void imagine(LayerEdge edge, RandomStream random) {
    for (int level = 0; level < centres.length; level++) {
      double distance =
          SCATTER * random.gaussian() / Math.sqrt(2 * random.gamma(FREEDOM / 2) / FREEDOM);
      edge.spreads[level] = centres[level] + Math.min(8, distance);
    }
    for (int c = 1; c < edge.differs.length; c++) {
      edge.differs[c] = random.uniform() < differing.density();
    }
  }

  /** From the information that all rows together have of a usual weight. */
  void setFloor(double information) {
    double between = layers.population() ? Math.exp(2 * centres[0]) / layers.subjects().size() : 0;
    floor = Math.min(WIDE * unit, FLOOR_ERRORS * Math.sqrt(1 / information + between));
  }

  /** Given the edges that are present, each once, among so many that may come and go. */
  void update(List<LayerEdge> present, long possible, RandomStream random) {
    List<LayerEdge> optional = present.stream().filter(edge -> !edge.certain).toList();
    edges.update(optional.size(), (double) possible, random);
    double[] differences =
        present.stream()
            .flatMapToDouble(edge -> Arrays.stream(edge.differences))
            .filter(each -> each != 0)
            .toArray();
    differing.update(
        differences.length, present.size() * (layers.conditions().size() - 1.0), random);
    double squares =
        DoubleStream.concat(
                Arrays.stream(differences), optional.stream().mapToDouble(edge -> edge.baseline))
            .map(x -> x * x)
            .sum();
    int count = differences.length + optional.size();
    DoubleUnaryOperator ofSlab =
        log ->
            log < Math.log(floor)
                ? Double.NEGATIVE_INFINITY
                : -count * log - squares / 2 * Math.exp(-2 * log) - surprise(log, unit);
    slab = Math.exp(moved(Math.log(Math.max(slab, floor)), ofSlab, count, random));
    for (int n = 0; n < levels(layers); n++) {
      int level = n;
      DoubleUnaryOperator ofCentre =
          centre ->
              present.stream().mapToDouble(edge -> student(edge.spreads[level] - centre)).sum()
                  - surprise(centre, USUAL_SPREAD * unit);
      centres[level] = moved(centres[level], ofCentre, present.size(), random);
    }
  }

  /** Minus the log prior density of the logarithm of a size. */
  private static double surprise(double log, double usual) {
    return Math.pow((log - Math.log(usual)) / SPREAD_DOUBT, 2) / 2;
  }

  /** By Metropolis's rule, for a number that so many edges speak of. */
  private static double moved(
      double from, DoubleUnaryOperator logDensity, int count, RandomStream random) {
    double at = from;
    for (int step = 0; step < METROPOLIS_STEPS; step++) {
      double other = at + 1.5 * random.gaussian() / Math.sqrt(1 + count);
      double gain = logDensity.applyAsDouble(other) - logDensity.applyAsDouble(at);
      at = random.logUniform() < gain ? other : at;
    }
    return at;
  }

  void exchange(Checkpoint state) throws IOException {
    state.exchange(centres);
    edges.exchange(state);
    differing.exchange(state);
    slab = state.exchange(slab);
    floor = state.exchange(floor);
  }
}
