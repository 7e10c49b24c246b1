package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.hawkes.HawkesRate;
import dev.edgewise.targets.hawkes.HawkesTable;
import dev.edgewise.targets.hawkes.Intensity;
import dev.edgewise.targets.steps.EventLikelihood.Quadratic;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Samples the terms of every node's rate under the exact likelihood of events. A term comes and
 * goes by a Metropolis-Hastings move whose proposal is the prior times a parabola through zero and
 * the likelihood's peak, and then takes a random step. Terms that are alike trade places. Edges
 * share one prior, and the terms that are no edges another.
 */
final class HawkesChain extends Kernel {
  private static final int SWEEPS_PER_RESET = 8;

  /**
   * An absent term is visited in a share {@link #RARELY} of the sweeps if it adds less log
   * likelihood than this to the quick fit.
   */
  private static final double NOTABLE = 1.5;

  private static final double RARELY = 0.15;

  /** A term that adds this much is surely there, so its removal is proposed just as seldom. */
  private static final double FIRM = 30;

  /** A term that adds this much is never offered a trade with a similar one. */
  private static final double BEYOND_RIVALS = 100;

  private static final double SWAPS = 0.4;

  /** Edges replace some of a node's background only if that is at least this share of its rate. */
  private static final double ROOMY = 0.2;

  private static final int CURVE_POINTS = 40;
  private static final double CURVE_SCALES = 5;

  private final List<Row> rows;
  private final SpikeAndSlab edges;
  private final SpikeAndSlab others = new SpikeAndSlab(Hyperprior.vague(), -1, 1);

  HawkesChain(ChainSetup setup) {
    super(setup, SWEEPS_PER_RESET);
    HawkesTable table = HawkesTable.of(problem);
    double bound = problem.maxWeight();
    edges = new SpikeAndSlab(setup.hyperprior().withUnit(1 / Math.max(1, bound)), -bound, bound);
    rows = Arrays.stream(table.responding()).mapToObj(i -> new Row(table, i)).toList();
    edges.settle(present(true), possible(true), SWEEPS_PER_RESET);
    others.settle(present(false), possible(false), SWEEPS_PER_RESET);
  }

  private DoubleStream values(boolean ofEdges) {
    return rows.stream().flatMapToDouble(row -> row.values(ofEdges));
  }

  private double[] present(boolean ofEdges) {
    return values(ofEdges).filter(value -> value != 0).toArray();
  }

  /** Pairs that were screened out count as absent edges. */
  private long possible(boolean ofEdges) {
    return ofEdges ? problem.pairs() : values(false).count();
  }

  @Override
  void sweep(long step) {
    RandomStream random = new RandomStream(setup.chain().seed(), "points", step);
    rows.forEach(row -> row.sweep(step, random));
    edges.update(present(true), possible(true), random);
    others.update(present(false), possible(false), random);
  }

  @Override
  double loss() {
    return -2 * rows.stream().mapToDouble(Row::logLikelihood).sum();
  }

  @Override
  Network draw(RandomStream random, Parameter.Builder rest) {
    Network.Builder network = new Network.Builder(problem.rows(), problem.columns(), 0);
    for (Row row : rows) {
      rest.node("background", row.node, row.units[0] * row.background());
      for (int k : row.places) {
        double weight = row.units[k] * row.values[k];
        network.add(row.node, row.source(k), weight);
        row.sums[k][4] += weight == 0 ? 0 : 1;
        row.sums[k][5] += weight;
        row.sums[k][6] += weight * weight;
      }
    }
    return network.build();
  }

  @Override
  Map<String, Double> statistics() {
    return Map.of("density", edges.density());
  }

  @Override
  double[] watched() {
    return values(true).toArray();
  }

  @Override
  void finish(SampleSink sink, long sweeps, long draws) throws IOException {
    HawkesTable table = HawkesTable.of(problem);
    for (int i = 0; i < problem.rows(); i++) {
      if (table.terms(i).isEmpty()) {
        emitCandidates(sink, i);
      }
    }
    for (Row row : rows) {
      double[][] sums = row.sums;
      IntFunction<double[]> mean = n -> Dense.vector(row.places, k -> sums[k][n] / sums[k][0]);
      double[] lags = new double[row.places.length];
      emitCandidates(sink, row.node, Arrays.stream(row.places).map(row::source).toArray());
      emitMeans(sink, row.node, mean.apply(1), mean.apply(2), mean.apply(3), lags);
      for (int k : row.places) {
        double present = sums[k][4];
        if (2 * present >= (double) draws && table.events.of(row.source(k)).length > 0) {
          double[] curve = response(row.terms.get(k), sums[k][5] / present, sums[k][6] / present);
          sink.edgeParameter(EdgeParameters.EFFECT, row.node, row.source(k), curve);
        }
      }
    }
  }

  /** Some lags, then the mean change of the target's rate at each, then its mean square. */
  private static double[] response(Hawkes.Term term, double mean, double square) {
    int size = 2 + CURVE_POINTS;
    double[] curve = new double[3 * size];
    // The first two points are at lag zero and at the delay, where there is no change yet.
    curve[1] = term.delay();
    for (int n = 2; n < size; n++) {
      curve[n] = term.delay() + CURVE_SCALES * term.scale() * (n - 2) / CURVE_POINTS;
      double height = Math.exp((term.delay() - curve[n]) / term.scale()) / term.scale();
      curve[size + n] = mean * height;
      curve[2 * size + n] = square * height * height;
    }
    return curve;
  }

  @Override
  void exchange(Checkpoint state) throws IOException {
    edges.exchange(state);
    others.exchange(state);
    for (Row row : rows) {
      state.exchange(row.values);
      state.exchange(Arrays.asList(row.sums));
    }
  }

  private static Quadratic parabola(Intensity.Peak peak) {
    double curvature =
        peak.gain() > 0.1 ? 2 * peak.gain() / (peak.value() * peak.value()) : peak.information();
    return new Quadratic(curvature * peak.value(), curvature);
  }

  /** The state of one node and its moves. The coefficients are by term of its rate. */
  private final class Row {
    final int node;
    final List<Hawkes.Term> terms;
    final List<HawkesRate.Column> columns;
    final Intensity intensity;
    final double[] units;
    final double[] values;

    /**
     * How much of the background each edge replaces as it grows, so that the node's mean rate stays
     * put. Without that an edge could hardly come and go.
     */
    final double[] shares;

    /** Fisher's, at the quick fit. It sets the length of a random step. */
    final double[] information;

    /** The pairs of terms that are alike, and may trade places. */
    final List<int[]> rivals;

    /** The terms that are edges, by source. */
    final int[] places;

    /**
     * Over the visits: their number, the probability, the log odds and the evidence. Then over the
     * draws that have the edge: their number, the weight and its square.
     */
    final double[][] sums;

    Row(HawkesTable table, int node) {
      this.node = node;
      terms = table.terms(node);
      values = table.coefficients(node, null);
      int size = values.length;
      List<HawkesRate.Column> plain = table.columns(node);
      HawkesRate.Column constant = plain.get(0);
      boolean roomy = values[0] > ROOMY;
      shares =
          Dense.vector(size, k -> edge(k) && roomy ? plain.get(k).area() / constant.area() : 0);
      columns =
          Indices.list(
              size, k -> shares[k] == 0 ? plain.get(k) : plain.get(k).less(shares[k], constant));
      units = terms.stream().mapToDouble(table.target(node)::unit).toArray();
      Arrays.setAll(values, k -> k == 0 ? values[k] : prior(k).clip(values[k]));
      values[0] += SeriesKernels.create().dot(shares, values);
      intensity = new Intensity(table.target(node));
      intensity.reset(columns, values);
      information = columns.stream().mapToDouble(intensity::information).toArray();
      rivals = intensity.rivals(columns, k -> gain(k) > NOTABLE && gain(k) < BEYOND_RIVALS);
      places =
          IntStream.range(0, size)
              .filter(this::edge)
              .boxed()
              .sorted(Comparator.comparingInt(this::source))
              .mapToInt(k -> k)
              .toArray();
      sums = new double[size][7];
    }

    int source(int k) {
      return terms.get(k).source();
    }

    double gain(int k) {
      return terms.get(k).gain();
    }

    boolean edge(int k) {
      return terms.get(k).kind() == Hawkes.Kind.EDGE;
    }

    boolean between(int k) {
      return edge(k) && source(k) != node;
    }

    SpikeAndSlab prior(int k) {
      return between(k) ? edges.tilted(known.get(node, source(k))) : others;
    }

    double lowest(int k) {
      return Math.max(prior(k).lowest(), terms.get(k).lowest());
    }

    DoubleStream values(boolean ofEdges) {
      return IntStream.range(1, values.length)
          .filter(k -> between(k) == ofEdges)
          .mapToDouble(k -> values[k]);
    }

    double background() {
      return values[0] - SeriesKernels.create().dot(shares, values);
    }

    double logLikelihood() {
      return intensity.logRates()
          - Dense.sum(values.length, k -> values[k] * columns.get(k).area());
    }

    /** Whether a term can have some value without making the background negative. */
    boolean allows(int k, double value) {
      return background() + (k == 0 ? 1 : -shares[k]) * (value - values[k]) >= 0;
    }

    void sweep(long step, RandomStream random) {
      if (resumable(step - 1)) {
        intensity.reset(columns, values);
      }
      for (int k = 1; k < values.length; k++) {
        boolean firm = gain(k) > FIRM;
        double rate = step == warmup + 1 || (gain(k) > NOTABLE && !firm) ? 1 : RARELY;
        boolean due = random.uniform() < rate;
        if (due || (!firm && values[k] != 0)) {
          visit(k, firm ? 1 : rate, due && step > warmup, random);
        }
        for (int tries = 0; tries < 2 && values[k] != 0; tries++) {
          SpikeAndSlab prior = prior(k);
          walk(k, prior.precision(false), prior.centre(false), lowest(k), prior.highest(), random);
        }
      }
      for (int[] pair : rivals) {
        if ((values[pair[0]] == 0) != (values[pair[1]] == 0) && random.uniform() < SWAPS) {
          int present = values[pair[0]] == 0 ? 1 : 0;
          swap(pair[present], pair[1 - present], random);
        }
      }
      // The background has a flat prior.
      walk(0, 0, 0, 0, Double.POSITIVE_INFINITY, random);
    }

    void visit(int k, double rate, boolean counted, RandomStream random) {
      double now = values[k];
      Intensity.Peak peak = peak(k);
      Quadratic offer = parabola(peak);
      double next = propose(k, offer, rate, random);
      if (next != now
          && allows(k, next)
          && random.logUniform() < rise(k, next - now) - offer.height(next) + offer.height(now)) {
        move(k, next);
      }
      if (counted) {
        double mass = prior(k).logMass(offer.information(), offer.slope(), false);
        sums[k][0]++;
        sums[k][1] -= Math.expm1(-mass);
        sums[k][2] += mass + Math.log(Double.MIN_NORMAL - Math.expm1(-mass));
        sums[k][3] += 2 * peak.gain();
      }
    }

    Intensity.Peak peak(int k) {
      return intensity.peak(
          columns.get(k), values[k], terms.get(k).start(), lowest(k), prior(k).highest());
    }

    double propose(int k, Quadratic offer, double rate, RandomStream random) {
      SpikeAndSlab prior = prior(k);
      return prior.draw(
          offer.information(), offer.slope(), lowest(k), prior.highest(), false, rate, random);
    }

    /** What a change of one coefficient would add to the log likelihood. */
    double rise(int k, double change) {
      return intensity.gain(columns.get(k), 0, change);
    }

    /** Offers the place of a term that is present to one that is absent. */
    void swap(int present, int absent, RandomStream random) {
      double was = values[present];
      move(present, 0);
      Quadratic offer = parabola(peak(absent));
      double next = propose(absent, offer, Double.MIN_NORMAL, random);
      boolean taken =
          next != 0
              && allows(absent, next)
              && random.logUniform()
                  < logWeight(absent, offer, next)
                      - logWeight(present, parabola(peak(present)), was);
      move(taken ? absent : present, taken ? next : was);
    }

    /** The posterior of a value of an absent term, over the chance that it is proposed. */
    double logWeight(int k, Quadratic offer, double value) {
      double odds = prior(k).logOdds(offer.information(), offer.slope(), lowest(k));
      return odds + rise(k, value) - offer.height(value);
    }

    /** A random step under a normal prior that is cut off at two bounds. */
    void walk(
        int k,
        double precision,
        double centre,
        double lowest,
        double highest,
        RandomStream random) {
      double now = values[k];
      double next = now + 2 * random.gaussian() / Math.sqrt(information[k] + precision);
      if (next >= lowest && next <= highest && allows(k, next)) {
        double before = -precision * Math.pow(now - centre, 2) / 2;
        double after = -precision * Math.pow(next - centre, 2) / 2;
        if (random.logUniform() < rise(k, next - now) + after - before) {
          move(k, next);
        }
      }
    }

    void move(int k, double value) {
      intensity.add(columns.get(k), value - values[k]);
      values[k] = value;
    }
  }
}
