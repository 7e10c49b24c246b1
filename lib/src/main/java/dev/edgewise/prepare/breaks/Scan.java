package dev.edgewise.prepare.breaks;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Scaling;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.prepare.units.Units;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.Shortlist;
import dev.edgewise.targets.terms.SparseFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * One quick sparse fit of some pieces of a recording, and where along them it stops being the same.
 * Each node is regressed on its sources, its own past, the inputs, a level for each piece and a
 * slow trend. Transitions are numbered through all the pieces.
 */
final class Scan {
  /** The fewest transitions on each side of a change. */
  static final int MARGIN = 20;

  /** Each node's sources are chosen on at most so many transitions, so many at a stretch. */
  private static final int SEARCHED = 3000;

  private static final int STRETCH = 100;

  private static final int TREND = 3;
  private static final int OWN_LAGS = 2;

  /** In robust deviations: a step that is left out of the fit. */
  private static final double WILD = 8;

  /** The chance that a given edge takes part in a change, and at most how many are expected to. */
  private static final double CHANGING = 0.02;

  private static final double EXPECTED = 3;

  /** The variance of a weight's change, in that of the noise over that of the source. */
  private static final double SLAB = 0.09;

  /** The z² from which an edge helps to date a change. */
  private static final double TELLING = 9;

  /** A date is sharp if its interval is within this share of the rows. */
  private static final double SHARP = 0.1;

  /** The likeliest transition of a change, its 90% interval, and twice its log likelihood ratio. */
  record Date(int at, int lower, int upper, double gain) {
    static Date of(int from, int to, IntToDoubleFunction gain) {
      double[] gains = IntStream.range(from, to).mapToDouble(gain).toArray();
      double most = Arrays.stream(gains).max().orElse(0);
      double[] mass = Arrays.stream(gains).map(each -> Math.exp((each - most) / 2)).toArray();
      int best = IntStream.range(0, mass.length).filter(n -> mass[n] == 1).findFirst().orElse(0);
      Arrays.parallelPrefix(mass, Double::sum);
      double total = mass.length == 0 ? 0 : mass[mass.length - 1];
      int lower = Indices.where(mass.length, n -> mass[n] < 0.05 * total).length;
      int upper = Indices.where(mass.length, n -> mass[n] < 0.95 * total).length;
      return new Date(
          from + best, from + Math.min(best, lower), from + Math.max(best, upper), most);
    }
  }

  private record Target(int node, double[] seen, int[] sources, Nuisance all, double[] residuals) {}

  private record Edge(Target target, int source, Scores scores) {}

  final Timeline timeline;
  final int length;

  /** By node, the transitions that are far larger than its others. */
  final BitSet[] wild;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final List<Series> pieces;
  private final Design design;
  private final List<Target> targets = new ArrayList<>();

  /** The columns after the first {@code nodes} are inputs. */
  Scan(Dataset data, int nodes, Terms model) {
    pieces = data.series();
    timeline = new Timeline(pieces, 0);
    length = timeline.length();
    boolean logarithmic = Scaling.of(model).logarithmic();
    Series.StateFunction valid = (i, x) -> logarithmic && i < nodes && x <= 0 ? Double.NaN : x;
    Dataset read = data.mapped(series -> withoutWildReadings(series.mapped(valid), nodes));
    Dataset filled =
        Dataset.of(data.targets().subList(0, nodes), read.series())
            .mapped(one -> filled(one, nodes));
    design = design(filled, model);
    Design searched = length <= SEARCHED ? design : design(spread(filled), model);
    Network fit = SparseFit.search(searched, Network.empty(nodes, nodes)).network();
    List<double[]> shared = shared(data, nodes);
    wild = new BitSet[nodes];
    for (int i = 0; i < nodes; i++) {
      int[] sources =
          Shortlist.union(fit.sources(i), model.selfLoops() ? new int[] {i} : new int[0]);
      targets.add(target(i, seen(read, i), shared, sources));
    }
  }

  /** The time at which a transition ends. */
  double time(int transition) {
    int piece = timeline.series(transition);
    return pieces.get(piece).times()[transition - timeline.seriesStart(piece) + 1];
  }

  Break dated(Break.Kind kind, String node, Date date) {
    return new Break(kind, node, time(date.at), time(date.lower), time(date.upper), Double.NaN);
  }

  boolean sharp(Date date) {
    return date.upper - date.lower < SHARP * length;
  }

  private static Design design(Dataset data, Terms model) {
    return new Design(
        new Units(new Problem(Solver.euler(model), data, true, Double.MAX_VALUE), false)
            .standard());
  }

  /** About {@link #SEARCHED} rows, in stretches from all along the pieces. */
  private static Dataset spread(Dataset data) {
    int stride = (int) ((long) STRETCH * data.transitions(0) / SEARCHED);
    List<Series> stretches = new ArrayList<>();
    for (Series series : data.series()) {
      for (int from = 0; from < series.length() - 1; from += stride) {
        stretches.add(series.slice(from, Math.min(series.length(), from + STRETCH)));
      }
    }
    return data.withSeries(stretches);
  }

  /** As a source, one such reading would outweigh all others, and so seem to change an edge. */
  private static Series withoutWildReadings(Series series, int nodes) {
    double[][] states = Dense.copy(series.states());
    for (int i = 0; i < nodes; i++) {
      double[] steps = Readings.changes(Readings.carriedOn(series.column(i)));
      double bar = wildBar(steps, 0);
      for (int t = 1; t < steps.length; t++) {
        if (steps[t - 1] * steps[t] < 0
            && Math.min(Math.abs(steps[t - 1]), Math.abs(steps[t])) > bar) {
          states[t][i] = Double.NaN;
        }
      }
    }
    return series.withStates(states);
  }

  /** Where most steps are nil, as with rare events, the others are not wild. */
  private static double wildBar(double[] steps, double centre) {
    double bar = WILD * Quantiles.robustDeviation(steps, centre);
    return Arrays.stream(steps).filter(step -> Math.abs(step - centre) > bar).count()
            < 0.1 * steps.length
        ? bar
        : Double.POSITIVE_INFINITY;
  }

  private static Series filled(Series series, int nodes) {
    double[][] columns = Dense.rows(nodes, i -> Readings.carriedOn(series.column(i)));
    return series.withStates(new SimpleMatrix(columns).transpose().toArray2());
  }

  private double[] byTransition(IntToDoubleFunction value) {
    return Dense.vector(length, value);
  }

  private List<double[]> shared(Dataset data, int nodes) {
    List<double[]> columns = new ArrayList<>();
    columns.addAll(
        Indices.list(pieces.size(), s -> byTransition(t -> timeline.series(t) == s ? 1 : 0)));
    columns.addAll(
        Indices.list(
            TREND, n -> byTransition(t -> Baseline.polynomial(n + 1, 2.0 * t / length - 1))));
    for (int input = nodes; input < data.rows(); input++) {
      double[] values = data.column(input);
      columns.add(byTransition(t -> values[timeline.row(t)]));
      columns.add(byTransition(t -> values[timeline.row(t) + 1]));
    }
    return columns;
  }

  /** One where a node's step was read, free and not wild; else zero. */
  private double[] seen(Dataset data, int node) {
    double[] column = data.column(node);
    BitSet held = data.held(node);
    double[] response = design.response(node);
    double centre = Quantiles.median(response);
    double bar = wildBar(response, centre);
    wild[node] = new BitSet();
    double[] seen = new double[length];
    for (int t = 0; t < length; t++) {
      int row = timeline.row(t);
      wild[node].set(t, Math.abs(response[t] - centre) > bar);
      boolean read = !Double.isNaN(column[row] + column[row + 1]);
      seen[t] = read && !held.get(row + 1) && !wild[node].get(t) ? 1 : 0;
    }
    return seen;
  }

  private Target target(int node, double[] seen, List<double[]> shared, int[] sources) {
    double[] response = Columns.product(design.response(node), seen);
    List<double[]> own = new ArrayList<>(shared);
    IntStream.rangeClosed(1, OWN_LAGS)
        .forEach(lag -> own.add(Timeline.rotated(response, length - lag)));
    Arrays.stream(sources).forEach(j -> own.add(design.regressor(node, j)));
    Nuisance all =
        new Nuisance(Dense.rows(own.size(), k -> Columns.product(own.get(k), seen)), length);
    return new Target(node, seen, sources, all, all.removeFrom(response));
  }

  double[] residuals(int node) {
    return targets.get(node).residuals;
  }

  /**
   * How much the size of a usual node's error says of the next one's. Where that is much, the model
   * fits some states worse than others, and its weights will seem to change with them.
   */
  double clustering() {
    return Quantiles.median(targets.stream().mapToDouble(this::clustering).toArray());
  }

  private double clustering(Target target) {
    return Timeline.persistence(centred(target, byTransition(t -> Math.abs(target.residuals[t]))));
  }

  private double[] centred(Target target, double[] values) {
    return new Nuisance(new double[][] {target.seen.clone()}, length).removeFrom(values);
  }

  /** A step in a node's level. What its other terms could mimic of the step does not count. */
  Date level(int node) {
    Target target = targets.get(node);
    double[] counts = target.seen.clone();
    Arrays.parallelPrefix(counts, Double::sum);
    double[] mimicked = new double[length];
    for (double[] basis : target.all.added()) {
      double sum = 0;
      for (int t = 0; t < length; t++) {
        sum += basis[t];
        mimicked[t] += sum * sum;
      }
    }
    Scores scores = new Scores(target.seen, target.residuals, length);
    double noise = kernels.dot(target.residuals, target.residuals) / counts[length - 1];
    return Date.of(
        MARGIN,
        length - MARGIN,
        t -> {
          double lasting = scores.between(0, t, 1 - mimicked[t - 1] / counts[t - 1]);
          double jump =
              wild[node].get(t)
                  ? Double.POSITIVE_INFINITY
                  : Math.pow(target.residuals[t], 2) / noise;
          // A sensor that steps also jumps. That counts for no more than what lasts.
          return lasting + Math.min(lasting, jump);
        });
  }

  /** A step in the size of a node's errors. */
  Date scale(int node) {
    Target target = targets.get(node);
    double floor = 0.01 * Quantiles.robustDeviation(target.residuals, 0) + Double.MIN_NORMAL;
    double[] sizes =
        byTransition(t -> target.seen[t] * Math.log(Math.abs(target.residuals[t]) + floor));
    Scores scores = new Scores(target.seen, centred(target, sizes), length);
    return Date.of(MARGIN, length - MARGIN, t -> scores.between(0, t));
  }

  /** The part of a source's regressor that the target's other terms do not have. */
  private Scores scores(Target target, int source, int cuts) {
    int place = Arrays.binarySearch(target.sources, source);
    double[] part =
        place < 0
            ? target.all.removeFrom(
                Columns.product(design.regressor(target.node, source), target.seen))
            : target.all.alone(target.all.added().length - target.sources.length + place);
    return new Scores(part, target.residuals, cuts);
  }

  private Stream<Edge> edges(int cuts) {
    return targets.stream()
        .flatMap(
            target ->
                IntStream.range(0, targets.size())
                    .filter(j -> j != target.node)
                    .mapToObj(j -> new Edge(target, j, scores(target, j, cuts))));
  }

  /** What one edge adds to the log odds that a few differ in some share of the rows. */
  private DoubleUnaryOperator logOdds(double share) {
    double chance = Math.min(CHANGING, EXPECTED / Math.pow(targets.size(), 2));
    double shrinkage = 1 - 1 / (1 + SLAB * length * share * (1 - share));
    double odds = Math.log(chance) + Math.log1p(-shrinkage) / 2;
    return square -> {
      double changed = odds + shrinkage * square / 2;
      return changed > 30 ? changed : Math.log(1 - chance + Math.exp(changed));
    };
  }

  /** The log odds that the wiring before a transition is not that after it. */
  double differs(int at) {
    DoubleUnaryOperator logOdds = logOdds((double) at / length);
    return edges(length)
        .mapToDouble(edge -> logOdds.applyAsDouble(edge.scores.between(0, at)))
        .sum();
  }

  /**
   * One end of the stretch whose wiring differs most clearly from the rest, if its log odds reach a
   * bar; else null.
   */
  @Nullable Date wiring(double bar) {
    List<Edge> edges = edges(Scores.BINS).toList();
    int least = (int) Math.ceil((double) MARGIN * Scores.BINS / length);
    int[] best = {};
    double most = bar;
    for (int from = least; from <= Scores.BINS - least; from++) {
      for (int to = from + least; to <= Scores.BINS; to++) {
        DoubleUnaryOperator logOdds = logOdds((double) (to - from) / Scores.BINS);
        // A second date must be paid for.
        double sum = to < Scores.BINS ? -Math.log(Scores.BINS) : 0;
        for (Edge edge : edges) {
          sum += logOdds.applyAsDouble(edge.scores.between(from, to));
        }
        best = sum > most ? new int[] {from, to} : best;
        most = Math.max(most, sum);
      }
    }
    if (best.length == 0) {
      return null;
    }
    int from = best[0];
    int to = best[1];
    List<Scores> telling =
        edges.stream()
            .filter(edge -> edge.scores.between(from, to) > TELLING)
            .map(edge -> scores(edge.target, edge.source, length))
            .toList();
    int end = (int) ((long) to * length / Scores.BINS);
    return Date.of(
        MARGIN / 2,
        end - MARGIN / 2,
        t -> telling.stream().mapToDouble(scores -> scores.gain(t, end)).sum());
  }
}
