package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.hawkes.HawkesRate;
import dev.edgewise.targets.hawkes.HawkesTable;
import dev.edgewise.targets.hawkes.Intensity;
import dev.edgewise.targets.steps.EventLikelihood;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Samples the terms of every node's rate under the exact likelihood of events. A term comes and
 * goes by a Metropolis-Hastings move whose proposal is the prior times a parabola through zero and
 * the likelihood's peak, and then takes a random step. Terms that are alike trade places. Edges
 * share one prior, and the terms that are no edges another.
 */
final class HawkesChain implements Kernel {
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

  /**
   * The state of one node. Every array has an entry for each term of its rate.
   *
   * @param values the coefficients
   * @param shares how much of the background each edge replaces as it grows, so that the node's
   *     mean rate stays put. Without that an edge could hardly come and go
   * @param information Fisher's, at the quick fit. It sets the length of a random step
   * @param rivals the pairs of terms that are alike, and may trade places
   * @param sums over the visits: their number, the probability, the log odds and the evidence. Then
   *     over the draws that have the edge: their number, the weight and its square
   */
  private record Row(
      int node,
      List<Hawkes.Term> terms,
      List<HawkesRate.Column> columns,
      double[] units,
      Intensity intensity,
      double[] values,
      double[] shares,
      double[] information,
      List<int[]> rivals,
      double[][] sums) {
    double background() {
      return values[0] - SeriesKernels.create().dot(shares, values);
    }

    /** Whether a term can have some value without making the background negative. */
    boolean allows(int k, double value) {
      return background() + (k == 0 ? 1 : -shares[k]) * (value - values[k]) >= 0;
    }
  }

  private final Problem problem;
  private final long seed;
  private final int warmup;
  private final List<Row> rows;
  private final SpikeAndSlab edges;
  private final SpikeAndSlab others;
  private final PairPrior known;

  HawkesChain(Problem problem, Hyperprior hyperprior, Chain chain, int warmup) {
    this.problem = problem;
    this.warmup = warmup;
    seed = chain.seed();
    HawkesTable table = HawkesTable.of(problem);
    edges =
        new SpikeAndSlab(
            hyperprior.withUnit(1 / Math.max(1, problem.maxWeight())),
            -problem.maxWeight(),
            problem.maxWeight());
    known = Sampling.knowledge(problem);
    others = new SpikeAndSlab(Hyperprior.vague(), -1, 1);
    rows = Arrays.stream(table.responding()).mapToObj(i -> row(table, i)).toList();
    edges.settle(present(true), possible(true), SWEEPS_PER_RESET);
    others.settle(present(false), possible(false), SWEEPS_PER_RESET);
  }

  private Row row(HawkesTable table, int node) {
    List<Hawkes.Term> terms = table.terms(node);
    List<HawkesRate.Column> plain = table.columns(node);
    double[] values = table.coefficients(node, null);
    double[] shares =
        Dense.vector(
            values.length,
            k ->
                terms.get(k).kind() == Hawkes.Kind.EDGE && values[0] > ROOMY
                    ? plain.get(k).area() / plain.get(0).area()
                    : 0);
    Row row =
        new Row(
            node,
            terms,
            Indices.list(
                values.length,
                k -> shares[k] == 0 ? plain.get(k) : plain.get(k).less(shares[k], plain.get(0))),
            terms.stream().mapToDouble(table.target(node)::unit).toArray(),
            new Intensity(table.target(node)),
            values,
            shares,
            new double[values.length],
            new ArrayList<>(),
            new double[values.length][7]);
    Arrays.setAll(
        values,
        k ->
            k == 0
                ? values[k]
                : Math.max(prior(row, k).lowest(), Math.min(prior(row, k).highest(), values[k])));
    values[0] += SeriesKernels.create().dot(shares, values);
    row.intensity.reset(row.columns, values);
    Arrays.setAll(row.information, k -> row.intensity.information(row.columns.get(k)));
    row.rivals.addAll(
        row.intensity.rivals(
            row.columns,
            k -> terms.get(k).gain() > NOTABLE && terms.get(k).gain() < BEYOND_RIVALS));
    return row;
  }

  private static boolean between(Row row, int k) {
    return row.terms.get(k).kind() == Hawkes.Kind.EDGE && row.terms.get(k).source() != row.node;
  }

  private SpikeAndSlab prior(Row row, int k) {
    return between(row, k) ? edges.tilted(known.get(row.node, row.terms.get(k).source())) : others;
  }

  private DoubleStream values(boolean ofEdges) {
    return rows.stream()
        .flatMapToDouble(
            row ->
                IntStream.range(1, row.values.length)
                    .filter(k -> between(row, k) == ofEdges)
                    .mapToDouble(k -> row.values[k]));
  }

  private double[] present(boolean ofEdges) {
    return values(ofEdges).filter(value -> value != 0).toArray();
  }

  /** Pairs that were screened out count as absent edges. */
  private int possible(boolean ofEdges) {
    return (int) (ofEdges ? problem.pairs() : values(false).count());
  }

  @Override
  public void sweep(long step) {
    RandomStream random = new RandomStream(seed, "points", step);
    for (Row row : rows) {
      if (resumable(step - 1)) {
        row.intensity.reset(row.columns, row.values);
      }
      for (int k = 1; k < row.values.length; k++) {
        double gain = row.terms.get(k).gain();
        boolean firm = gain > FIRM;
        double rate = step == warmup + 1 || (gain > NOTABLE && !firm) ? 1 : RARELY;
        boolean due = random.uniform() < rate;
        if (due || (!firm && row.values[k] != 0)) {
          visit(row, k, firm ? 1 : rate, due && step > warmup, random);
        }
        for (int tries = 0; tries < 2 && row.values[k] != 0; tries++) {
          SpikeAndSlab prior = prior(row, k);
          walk(
              row,
              k,
              prior.precision(false),
              lowest(row, k),
              prior.highest(),
              value -> -prior.precision(false) * Math.pow(value - prior.centre(false), 2) / 2,
              random);
        }
      }
      for (int[] pair : row.rivals) {
        if ((row.values[pair[0]] == 0) != (row.values[pair[1]] == 0) && random.uniform() < SWAPS) {
          int present = row.values[pair[0]] == 0 ? 1 : 0;
          swap(row, pair[present], pair[1 - present], random);
        }
      }
      walk(row, 0, 0, 0, Double.POSITIVE_INFINITY, value -> 0, random);
    }
    edges.update(present(true), possible(true), random);
    others.update(present(false), possible(false), random);
  }

  private void visit(Row row, int k, double rate, boolean counted, RandomStream random) {
    SpikeAndSlab prior = prior(row, k);
    HawkesRate.Column column = row.columns.get(k);
    double now = row.values[k];
    Intensity.Peak peak = peak(row, k);
    EventLikelihood.Quadratic parabola = parabola(peak);
    double curvature = parabola.information();
    double next =
        prior.draw(
            curvature, parabola.slope(), lowest(row, k), prior.highest(), false, rate, random);
    if (next != now
        && row.allows(k, next)
        && random.logUniform()
            < row.intensity.gain(column, 0, next - now)
                - parabola.height(next)
                + parabola.height(now)) {
      move(row, k, next);
    }
    if (counted) {
      double mass = prior.logMass(curvature, parabola.slope(), false);
      SeriesKernels.create()
          .add(
              row.sums[k],
              1,
              new double[] {
                1,
                -Math.expm1(-mass),
                mass + Math.log(Double.MIN_NORMAL - Math.expm1(-mass)),
                2 * peak.gain(),
                0,
                0,
                0
              });
    }
  }

  private Intensity.Peak peak(Row row, int k) {
    return row.intensity.peak(
        row.columns.get(k),
        row.values[k],
        row.terms.get(k).start(),
        lowest(row, k),
        prior(row, k).highest());
  }

  private static EventLikelihood.Quadratic parabola(Intensity.Peak peak) {
    double curvature =
        peak.gain() > 0.1 ? 2 * peak.gain() / (peak.value() * peak.value()) : peak.information();
    return new EventLikelihood.Quadratic(curvature * peak.value(), curvature);
  }

  /** Offers the place of a term that is present to one that is absent. */
  private void swap(Row row, int present, int absent, RandomStream random) {
    double was = row.values[present];
    move(row, present, 0);
    EventLikelihood.Quadratic offer = parabola(peak(row, absent));
    double next =
        prior(row, absent)
            .draw(
                offer.information(),
                offer.slope(),
                lowest(row, absent),
                prior(row, absent).highest(),
                false,
                Double.MIN_NORMAL,
                random);
    boolean taken =
        next != 0
            && row.allows(absent, next)
            && random.logUniform()
                < logWeight(row, absent, offer, next)
                    - logWeight(row, present, parabola(peak(row, present)), was);
    move(row, taken ? absent : present, taken ? next : was);
  }

  /** The posterior of a value of an absent term, over the chance that it is proposed. */
  private double logWeight(Row row, int k, EventLikelihood.Quadratic proposal, double value) {
    return prior(row, k).logOdds(proposal.information(), proposal.slope(), lowest(row, k))
        + row.intensity.gain(row.columns.get(k), 0, value)
        - proposal.height(value);
  }

  private double lowest(Row row, int k) {
    return Math.max(prior(row, k).lowest(), row.terms.get(k).lowest());
  }

  private void walk(
      Row row,
      int k,
      double precision,
      double lowest,
      double highest,
      DoubleUnaryOperator logPrior,
      RandomStream random) {
    double now = row.values[k];
    double next = now + 2 * random.gaussian() / Math.sqrt(row.information[k] + precision);
    if (next >= lowest
        && next <= highest
        && row.allows(k, next)
        && random.logUniform()
            < row.intensity.gain(row.columns.get(k), 0, next - now)
                + logPrior.applyAsDouble(next)
                - logPrior.applyAsDouble(now)) {
      move(row, k, next);
    }
  }

  private static void move(Row row, int k, double value) {
    row.intensity.add(row.columns.get(k), value - row.values[k]);
    row.values[k] = value;
  }

  @Override
  public double loss() {
    return -2
        * rows.stream()
            .mapToDouble(
                row ->
                    row.intensity.logRates()
                        - Dense.sum(
                            row.values.length, k -> row.values[k] * row.columns.get(k).area()))
            .sum();
  }

  /** The places of a node's edges, by source. */
  private static int[] places(Row row) {
    return IntStream.range(0, row.values.length)
        .filter(k -> row.terms.get(k).kind() == Hawkes.Kind.EDGE)
        .boxed()
        .sorted(Comparator.comparingInt(k -> row.terms.get(k).source()))
        .mapToInt(k -> k)
        .toArray();
  }

  @Override
  public Network draw(RandomStream random, Parameter.Builder rest) {
    Network.Builder network = new Network.Builder(problem.rows(), problem.columns(), 0);
    for (Row row : rows) {
      rest.node("background", row.node, row.units[0] * row.background());
      for (int k : places(row)) {
        double weight = row.units[k] * row.values[k];
        network.add(row.node, row.terms.get(k).source(), weight);
        SeriesKernels.create()
            .add(
                row.sums[k],
                1,
                new double[] {0, 0, 0, 0, weight == 0 ? 0 : 1, weight, weight * weight});
      }
    }
    return network.build();
  }

  @Override
  public SortedMap<String, Double> statistics() {
    return new TreeMap<>(Map.of("density", edges.density()));
  }

  @Override
  public double[] watched() {
    return values(true).toArray();
  }

  @Override
  public boolean resumable(long step) {
    return step % SWEEPS_PER_RESET == 0;
  }

  @Override
  public void finish(SampleSink sink, long sweeps, long draws) throws IOException {
    HawkesTable table = HawkesTable.of(problem);
    for (int i = 0; i < problem.rows(); i++) {
      if (table.terms(i).isEmpty()) {
        sink.edgeParameter(EdgeParameters.CANDIDATES, i, EdgeParameters.ALL);
      }
    }
    for (Row row : rows) {
      int[] places = places(row);
      sink.edgeParameter(
          EdgeParameters.CANDIDATES,
          row.node,
          EdgeParameters.ALL,
          Arrays.stream(places).mapToDouble(k -> row.terms.get(k).source()).toArray());
      for (int n = 0; n < EdgeParameters.OF_CANDIDATES.size(); n++) {
        int kind = n + 1;
        sink.edgeParameter(
            EdgeParameters.OF_CANDIDATES.get(n),
            row.node,
            EdgeParameters.ALL,
            Arrays.stream(places)
                .mapToDouble(k -> kind > 3 ? 0 : row.sums[k][kind] / row.sums[k][0])
                .toArray());
      }
      for (int k : places) {
        if (2 * row.sums[k][4] >= (double) draws
            && table.events.of(row.terms.get(k).source()).length > 0) {
          sink.edgeParameter(
              EdgeParameters.EFFECT,
              row.node,
              row.terms.get(k).source(),
              response(
                  row.terms.get(k),
                  row.sums[k][5] / row.sums[k][4],
                  row.sums[k][6] / row.sums[k][4]));
        }
      }
    }
  }

  /** Some lags, then the mean change of the target's rate at each, then its mean square. */
  private static double[] response(Hawkes.Term term, double mean, double square) {
    double[] lags =
        DoubleStream.concat(
                DoubleStream.of(0, term.delay()),
                IntStream.range(0, CURVE_POINTS)
                    .mapToDouble(
                        n -> term.delay() + CURVE_SCALES * term.scale() * n / CURVE_POINTS))
            .toArray();
    double[] shape =
        Dense.vector(
            lags.length,
            n -> n < 2 ? 0 : Math.exp((term.delay() - lags[n]) / term.scale()) / term.scale());
    return Stream.of(
            Arrays.stream(lags),
            Arrays.stream(shape).map(height -> mean * height),
            Arrays.stream(shape).map(height -> square * height * height))
        .flatMapToDouble(part -> part)
        .toArray();
  }

  @Override
  public void exchange(Checkpoint state) throws IOException {
    edges.exchange(state);
    others.exchange(state);
    for (Row row : rows) {
      state.exchange(row.values);
      state.exchange(Arrays.asList(row.sums));
    }
  }
}
